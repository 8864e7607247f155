// The hooks for tracing, and the marking of sensitive values that logs must not show.
export * from "./capabilities/tracing.ts";
export * from "./message/sensitive.ts";
