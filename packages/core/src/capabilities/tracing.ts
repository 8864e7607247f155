/** The namespace of the SOAP headers `traceparent` and `tracestate`, as used by OpenTelemetry for WCF and CoreWCF. */
export const TRACE_CONTEXT_NAMESPACE = "https://www.w3.org/TR/trace-context/";

/** The namespace of WCF's `ActivityId` header. */
export const ACTIVITY_NAMESPACE = "http://schemas.microsoft.com/2004/09/ServiceModel/Diagnostics";
