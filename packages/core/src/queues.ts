// The receive context that a queued transport attaches to each message.
export * from "./capabilities/receive-context.ts";
