export { isSensitive, markSensitive } from "./sensitive.ts";
export { ACTIVITY_NAMESPACE, TRACE_CONTEXT_NAMESPACE, traceIdOf } from "./trace-id.ts";
