import { AsyncLocalStorage } from "node:async_hooks";
import { type Message, MessageHeader, uniqueId } from "@indigojs/core";
import { ACTIVITY_NAMESPACE, TRACE_CONTEXT_NAMESPACE } from "@indigojs/core/diagnostics";
import { httpHeaders, receivedHttpHeaders } from "@indigojs/transport-http";
import { isXmlName, XmlName } from "@indigojs/xml";
import type { Context, SpanContext } from "@opentelemetry/api";
import { otel } from "../otel.cjs";

/** What travels with a message. */
export interface Correlation {
  readonly context: Context;
  /** WCF's id of the activity, a GUID. */
  readonly activityId: string;
}

/** The activity of the call that is being served. Unlike OpenTelemetry's context, it flows with no SDK. */
export const currentActivity: AsyncLocalStorage<string> = new AsyncLocalStorage();

const ACTIVITY_ID = new XmlName("ActivityId", ACTIVITY_NAMESPACE);
const CORRELATION_ID = new XmlName("CorrelationId");
const TRACEPARENT = /^(?!ff)([0-9a-f]{2})-([0-9a-f]{32})-([0-9a-f]{16})-([0-9a-f]{2})(-.*)?$/;
const GUID = /^(?![0-]+$)[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** Returns a random GUID. One from `randomUUID()` is a string in twenty pieces, which costs more to write. */
export function newGuid(): string {
  return uniqueId().slice("urn:uuid:".length);
}

/** The GUID with the digits of a trace's id, or a new one when nothing is being traced. */
export function activityOf(span: SpanContext): string {
  return otel().isSpanContextValid(span)
    ? span.traceId.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-")
    : newGuid();
}

/** WCF's header, whose `CorrelationId` is new for each message and joins the logs of its sender and its receiver. */
export function activityHeader(activityId: string): MessageHeader {
  const correlationId = newGuid();
  return new MessageHeader(ACTIVITY_ID, (writer) => {
    writer.attribute(CORRELATION_ID, correlationId);
    writer.text(activityId);
  });
}

/** Gives a message its activity, in place of any that it had. */
export function setActivity({ headers }: Message, activityId: string): void {
  headers.remove("ActivityId", ACTIVITY_NAMESPACE);
  headers.add(activityHeader(activityId));
}

/** Writes the context into SOAP headers, which every transport carries, and for HTTP into its own headers too. */
export function inject(message: Message, { context, activityId }: Correlation): void {
  if (context === otel().ROOT_CONTEXT && message.headers.size === 0 && otel().propagation.fields().length === 0) {
    message.headers.add(activityHeader(activityId));
    return;
  }
  const fields: Record<string, string> = {};
  otel().propagation.inject(context, fields);
  const span = otel().trace.getSpanContext(context);
  if (span && otel().isSpanContextValid(span)) {
    fields.traceparent = `00-${span.traceId}-${span.spanId}-0${span.traceFlags & otel().TraceFlags.SAMPLED}`;
    const state = span.traceState?.serialize();
    if (state) fields.tracestate = state;
  }
  for (const name of ["traceparent", "tracestate"]) message.headers.remove(name, TRACE_CONTEXT_NAMESPACE);
  for (const [name, value] of Object.entries(fields)) {
    if (!isXmlName(name)) continue;
    message.headers.remove(name, TRACE_CONTEXT_NAMESPACE);
    message.headers.add(new MessageHeader(new XmlName(name, TRACE_CONTEXT_NAMESPACE), value));
  }
  setActivity(message, activityId);
  message.properties.set(httpHeaders, { ...message.properties.get(httpHeaders), ...fields });
}

function parentIn({ traceparent = "", tracestate }: Record<string, string>): SpanContext | undefined {
  const [, version, traceId = "", spanId = "", flags = "", rest] = TRACEPARENT.exec(traceparent) ?? [];
  const parent = { traceId, spanId, traceFlags: Number.parseInt(flags, 16), isRemote: true };
  if (!otel().isSpanContextValid(parent) || (version === "00" && rest !== undefined)) return undefined;
  return tracestate ? { ...parent, traceState: otel().createTraceState(tracestate) } : parent;
}

function guid(text: string | undefined): string | undefined {
  if (text === undefined || GUID.test(text)) return text;
  return GUID.exec(text.trim().toLowerCase().replace(/[{}]/g, ""))?.[0];
}

/** Returns the activity of a received message, or a new one. Returns `undefined` if it must come from a trace's id. */
export function plainActivityOf(message: Message): string | undefined {
  let text: string | undefined;
  for (const header of message.headers) {
    if (header.namespace === TRACE_CONTEXT_NAMESPACE) return undefined;
    if (header.localName === "ActivityId" && header.namespace === ACTIVITY_NAMESPACE && header.isForUs)
      text ??= header.element.text;
  }
  return guid(text) ?? (message.properties.get(receivedHttpHeaders)?.traceparent ? undefined : newGuid());
}

/** Reads what a message carries. SOAP headers win over HTTP's, and whatever is malformed is passed over. */
export function extract(message: Message): { context: Context; activityId: string | undefined } {
  const fields: Record<string, string> = Object.create(null);
  const http = message.properties.get(receivedHttpHeaders);
  for (const name of http ? ["traceparent", "tracestate", ...otel().propagation.fields()] : [])
    if (typeof http?.[name] === "string") fields[name] = http[name];
  for (const header of message.headers)
    if (header.namespace === TRACE_CONTEXT_NAMESPACE) fields[header.localName] = header.element.text.trim();
  const activity = message.headers.findAll("ActivityId", ACTIVITY_NAMESPACE)[0]?.element;

  const activityId = guid(activity?.text);
  let context = otel().propagation.extract(otel().ROOT_CONTEXT, fields);
  let parent = parentIn(fields) ?? otel().trace.getSpanContext(context);
  if (parent === undefined && activityId !== undefined) {
    // A caller that knows only WCF's header still gets one trace, with the digits of its activity.
    const spanId = (guid(activity?.attribute("CorrelationId")) ?? newGuid()).replaceAll("-", "").slice(0, 16);
    parent = { traceId: activityId.replaceAll("-", ""), spanId, traceFlags: otel().TraceFlags.SAMPLED, isRemote: true };
  }
  if (parent) context = otel().trace.setSpanContext(context, parent);
  return { context, activityId };
}
