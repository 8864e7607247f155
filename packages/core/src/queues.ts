// What a queue gives with each message.
export * from "./capabilities/receive-context.ts";
