import type { Message } from "@indigojs/core";
import { ACTIVITY_NAMESPACE, TRACE_CONTEXT_NAMESPACE } from "@indigojs/core/diagnostics";

/** The trace that a message belongs to, as 32 hex digits: from its `traceparent`, or else from its `ActivityId`. */
export function traceIdOf({ headers }: Message): string | undefined {
  if (headers.size === 0) return undefined;
  const text = (name: string, namespace: string): string =>
    headers.findAll(name, namespace)[0]?.element.text.trim().toLowerCase() ?? "";
  return [
    text("traceparent", TRACE_CONTEXT_NAMESPACE).split("-")[1] ?? "",
    text("ActivityId", ACTIVITY_NAMESPACE).replace(/[-{}]/g, ""),
  ].find((id) => /^(?!0+$)[0-9a-f]{32}$/.test(id));
}
