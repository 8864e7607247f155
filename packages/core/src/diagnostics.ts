// What logs and traces know of messages.
export * from "./capabilities/tracing.ts";
export * from "./message/sensitive.ts";
