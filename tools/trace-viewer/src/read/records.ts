// Logs are scanned, and not parsed: they have no root, may end in mid-record, and hold hundreds of thousands of messages.
// Text here is UTF-8 read as Latin-1, which is quick and keeps a record a mere slice of what was read.

/** The depth of a record that was logged just above the encoder. The top of a stack is 0. */
export const TRANSPORT = 1000;

/** What one process logged of one message. Its texts are still escaped as in the file. */
export interface LogRecord {
  readonly raw: string;
  /** Its place in the order of reading. */
  id: number;
  /** The file that it was read from. A file that is truncated becomes a new source. */
  readonly source: Source;
  /** Indigo numbers the records of each writer from 1. In WCF's logs these are `""` and 0. */
  readonly writer: string;
  readonly serial: number;
  /** On the clock of its process. */
  time: number;
  sent: boolean;
  /** From 0 at the top of a stack, where no protocol's messages or retransmissions show, to {@link TRANSPORT}. */
  depth: number;
  process: string;
  processId: string;
  computer: string;
  side: string;
  address: string;
  session: string;
  exchange: string;
  /** In WCF's logs, the thread and its activity. */
  thread: string;
  activity: string;
  action: string;
  messageId: string;
  relatesTo: string;
  correlationId: string;
  traceId: string;
  sequence: string;
  number: string;
  acknowledged: string;
  /** The sequences and security contexts that it names. */
  contexts: string[] | undefined;
  /** The name of the body's first element, or with no envelope the HTTP method or status. */
  element: string;
  /** Where the body's content begins in `raw`. */
  bodyAt: number;
  reply: boolean;
  /** A fault's reason, which is `""` when the record does not have it. */
  fault: string | undefined;
}

/** A file, from its start to its end or its truncation. */
export interface Source {
  /** The name for a process that its records do not name. */
  readonly name: string;
}

type Origin = Pick<
  LogRecord,
  | "sent"
  | "depth"
  | "fault"
  | "reply"
  | "process"
  | "processId"
  | "computer"
  | "side"
  | "address"
  | "session"
  | "action"
>;

/** What a scan found. */
interface Scanned {
  readonly records: LogRecord[];
  /** WCF's trace events that are not messages. */
  otherEvents: number;
  damaged: number;
  /** The start of a record that is not whole yet. */
  rest: string;
}

const OPEN = /<(MessageTraceRecord|E2ETraceEvent|MessageLogTraceRecord)[\s>]/g;
const START_TAG =
  /^<\w+ Time="([^"]*)"((?: (?:Source|Type|Process\w+|Computer|Side|Layer|Address|Session)="[^"]*")*)(?: Exchange="([^"]*)")?((?: (?:Action|Fault)="[^"]*")*)(?: TraceId="([^"]*)")?(?: Record="(\w+):(\d+)")? xmlns="[^"]*"$/;
const FIELD =
  /<(?:[\w.-]+:)?(Action|SOAPAction|MessageID|RelatesTo|To|Sequence|Identifier|MessageNumber|AcknowledgementRange|ActivityId|traceparent|Addressing|HttpResponse|Method|QueryString|StatusCode|Body)(\s[^<>]*|\/)?>([^<]*)/g;
const ELEMENT = /[^<]*<(?:[\w.-]+:)?([^\s<>/!]+)/y;
const IDENTIFIER = /<(?:[\w.-]+:)?Identifier(?:\s[^<>]*)?>([^<]+)/g;
const REASON = /<(?:[\w.-]+:)?(?:faultstring|Text)(?:\s[^<>]*)?>([^<]*)/;
const FAULT_ACTION = /\/fault$|\wFault$/;
const PROTOCOL = /^http:\/\/(?:schemas\.xmlsoap\.org\/ws\/[\d/]+\/(?:rm|trust)|docs\.oasis-open\.org\/ws-[rs]x)\//;

/** Whether an action is one of reliable messaging or of WS-Trust. */
export function isProtocol(action: string): boolean {
  return PROTOCOL.test(action);
}

function attribute(text: string, name: string): string {
  const at = text.indexOf(`${name}=`) + name.length + 1;
  const end = at > name.length ? text.indexOf(text[at] ?? "", at + 1) : -1;
  return end < 0 ? "" : text.slice(at + 1, end);
}

let lastSecond = { text: "", time: 0 };

function parseTime(text: string): number {
  const dot = text.indexOf(".");
  if (dot < 0) return Date.parse(text);
  let end = dot + 1;
  while (text.charCodeAt(end) >= 48 && text.charCodeAt(end) <= 57) end++;
  const second = text.slice(0, dot) + text.slice(end);
  if (lastSecond.text !== second) lastSecond = { text: second, time: Date.parse(second) };
  return lastSecond.time + Number(text.slice(dot, end)) * 1000;
}

function traceIdFrom(guid: string): string {
  const id = guid.replace(/[-{}\s]/g, "").toLowerCase();
  return /^0*$/.test(id) ? "" : id;
}

function originOf(attributes: string): Origin {
  const value = (name: string): string => attribute(attributes, ` ${name}`);
  const source = value("Source");
  return {
    sent: source.includes("Send") || source.includes("Write"),
    depth: source.startsWith("Service") ? 0 : source.startsWith("Protocol") ? Number(value("Layer")) || 1 : TRANSPORT,
    fault: value("Fault") === "true" ? "" : undefined,
    reply: source.endsWith("Reply"),
    process: value("ProcessName"),
    processId: value("ProcessID"),
    computer: value("Computer"),
    side: value("Side"),
    address: value("Address"),
    session: value("Session"),
    action: value("Action"),
  };
}

/** Most of a start tag is the same from record to record, so each form of it is read once, and its strings are shared. */
function readStartTag(
  tag: string,
  origins: Map<string, Origin>,
): [origin: Origin, time: string, exchange: string, traceId: string, writer: string, serial: string] {
  const [, time, before, exchange = "", after = "", traceId = "", writer = "", serial = ""] = START_TAG.exec(tag) ?? [];
  const same = time === undefined ? tag.replace(/\s+/g, " ") : before + after;
  let origin = origins.get(same);
  if (origin === undefined) {
    origin = originOf(same);
    origins.set(same, origin);
  }
  if (time !== undefined) return [origin, time, exchange, traceId, writer, serial];
  const [, id = "", number = ""] = /^(\w+):(\d+)$/.exec(attribute(same, " Record")) ?? [];
  return [origin, attribute(same, " Time"), attribute(same, " Exchange"), attribute(same, " TraceId"), id, number];
}

function readHeaders(record: LogRecord, from: number): void {
  const { raw } = record;
  let inSequence = false;
  let traceId = "";
  let unaddressed = false;
  FIELD.lastIndex = from;
  for (let match = FIELD.exec(raw); match; match = FIELD.exec(raw)) {
    const [, name, attributes = "", content = ""] = match;
    const text = content.trim();
    if (name === "Body") {
      record.bodyAt = FIELD.lastIndex - content.length;
      break;
    }
    if (name === "Action") record.action ||= text;
    else if (name === "SOAPAction") record.action ||= text.replace(/^(?:"|&quot;)|(?:"|&quot;)$/g, "");
    else if (name === "MessageID") record.messageId ||= text;
    else if (name === "RelatesTo") record.relatesTo ||= text;
    else if (name === "To") record.address ||= text.endsWith("/anonymous") ? "" : text;
    else if (name === "MessageNumber") record.number ||= text;
    else if (name === "HttpResponse") record.reply = true;
    else if (name === "Addressing") unaddressed = record.side === "";
    // WCF logs the requests for its help page and its WSDL too.
    else if (name === "Method" || name === "StatusCode") record.element ||= text;
    else if (name === "QueryString" && text) record.element += ` ?${text}`;
    else if (name === "traceparent") traceId = text.slice(3, 35);
    else if (name === "ActivityId") {
      record.correlationId = attribute(attributes, "CorrelationId");
      if (record.traceId === "") traceId ||= traceIdFrom(text);
    } else if (name === "AcknowledgementRange") {
      const [lower, upper] = [attribute(attributes, "Lower"), attribute(attributes, "Upper")];
      record.acknowledged += `${record.acknowledged && ", "}${lower === upper ? lower : `${lower}-${upper}`}`;
    } else if (name === "Identifier") {
      if (inSequence) record.sequence = text;
      record.contexts ??= [];
      record.contexts.push(text);
    }
    inSequence = name === "Sequence" || (inSequence && name === "MessageNumber");
  }
  record.traceId ||= traceId;
  // Without WS-Addressing, WCF writes the addressing of what it sends ahead of the envelope. Only a reply has no To.
  record.reply ||= unaddressed && record.sent && record.address === "";
}

/** Whether the record does not show if the body is a fault. */
export function isHidden({ element, bodyAt, raw }: LogRecord): boolean {
  return element === "EncryptedData" || bodyAt === raw.length;
}

/** Whether it is a request for a help page or a WSDL, which WCF logs too. */
export function asksForDocument({ element, bodyAt, raw }: LogRecord): boolean {
  return bodyAt === raw.length && /^(?:GET|HEAD)\b/.test(element);
}

function isAnswer({ side, exchange, sent, reply, relatesTo }: LogRecord): boolean {
  return side !== "" && exchange !== "" ? sent === (side === "service") : reply || relatesTo !== "";
}

function readBody(record: LogRecord): void {
  ELEMENT.lastIndex = record.bodyAt;
  if (record.bodyAt < record.raw.length) record.element = ELEMENT.exec(record.raw)?.[1] ?? "";
  if (record.element === "Fault") record.fault = REASON.exec(record.raw.slice(record.bodyAt))?.[1]?.trim() ?? "";
  // With the body encrypted or left out, only the action shows a fault. That of a declared one ends in its type and "Fault".
  else if (
    isHidden(record) &&
    FAULT_ACTION.test(record.action) &&
    (isAnswer(record) || record.action.endsWith("/fault"))
  )
    record.fault = "";
  if (!isProtocol(record.action)) return;
  for (const [, id = ""] of record.raw.slice(record.bodyAt).matchAll(IDENTIFIER)) {
    record.contexts ??= [];
    record.contexts.push(id.trim());
  }
}

function readRecord(
  whole: string,
  tag: string,
  source: Source,
  origins: Map<string, Origin>,
): LogRecord | "other" | undefined {
  const wrapped = tag === "E2ETraceEvent";
  const start = wrapped ? whole.search(/<Message(?:Log)?TraceRecord\s/) : 0;
  if (start < 0) return "other";
  const system = whole.slice(0, start);
  const raw = wrapped ? whole.slice(start, whole.lastIndexOf("TraceRecord>") + "TraceRecord>".length) : whole;
  const tagEnd = raw.indexOf(">");
  const [origin, time, exchange, traceId, writer, serial] = readStartTag(raw.slice(0, tagEnd), origins);
  const record: LogRecord = {
    raw,
    id: 0,
    source,
    writer,
    serial: Number(serial),
    time: parseTime(time),
    sent: origin.sent,
    depth: origin.depth,
    process: origin.process || attribute(system, "ProcessName") || source.name,
    processId: origin.processId || attribute(system, "ProcessID"),
    computer: wrapped ? (/<Computer>([^<]*)/.exec(system)?.[1]?.trim() ?? "") : origin.computer,
    side: origin.side,
    address: origin.address,
    session: origin.session,
    exchange,
    thread: wrapped ? attribute(system, "ThreadID") : "",
    activity: wrapped ? traceIdFrom(attribute(system, "ActivityID")) : "",
    action: origin.action,
    messageId: "",
    relatesTo: "",
    correlationId: "",
    traceId,
    sequence: "",
    number: "",
    acknowledged: "",
    contexts: undefined,
    element: "",
    bodyAt: raw.length,
    reply: origin.reply,
    fault: origin.fault,
  };
  readHeaders(record, tagEnd);
  readBody(record);
  if (wrapped) {
    record.traceId ||= record.activity;
    if (Number.isNaN(record.time)) record.time = parseTime(attribute(system, "SystemTime"));
  }
  // Mono logs no action for a message without WS-Addressing.
  const looksLikeReply = record.fault !== undefined || (record.action || record.element).endsWith("Response");
  record.reply = isAnswer(record) || (exchange === "" && looksLikeReply);
  return Number.isNaN(record.time) ? undefined : record;
}

/** Whether the start of a file shows it to be a log. */
export function hasRecord(text: string): boolean {
  OPEN.lastIndex = 0;
  return OPEN.test(text);
}

/** Finds the whole records in a piece of a log. */
export function scan(text: string, source: Source): Scanned {
  const found: Scanned = { records: [], otherEvents: 0, damaged: 0, rest: "" };
  const origins = new Map<string, Origin>();
  let position = 0;
  let lineEnd = 0;
  for (;;) {
    OPEN.lastIndex = position;
    const open = OPEN.exec(text);
    if (open === null) break;
    const tag = open[1] as string;
    const close = `</${tag}>`;
    let end = -1;
    // Indigo writes a record on one line, so a message with elements of the same name cannot pass for other records.
    if (tag === "MessageTraceRecord") {
      if (lineEnd >= 0 && lineEnd <= open.index) lineEnd = text.indexOf("\n", open.index);
      const last = text[lineEnd - 1] === "\r" ? lineEnd - 1 : lineEnd;
      if (lineEnd >= 0 && text.endsWith(close, last)) end = last;
    }
    if (end < 0) {
      const closeAt = text.indexOf(close, open.index);
      if (closeAt < 0 || (tag === "MessageTraceRecord" && lineEnd < 0 && !text.endsWith(close)))
        return { ...found, rest: text.slice(open.index) };
      const again = text.slice(0, closeAt).indexOf(`<${tag}`, open.index + 1);
      if (again >= 0) {
        found.damaged++;
        position = again;
        continue;
      }
      end = closeAt + close.length;
    }
    const record = readRecord(text.slice(open.index, end), tag, source, origins);
    if (record === "other") found.otherEvents++;
    else if (record) found.records.push(record);
    else found.damaged++;
    position = end;
  }
  // The piece may end within the name of a start tag.
  return { ...found, rest: text.slice(Math.max(position, text.length - 32)) };
}
