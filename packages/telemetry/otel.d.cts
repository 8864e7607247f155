export function otel(): typeof import("@opentelemetry/api");
