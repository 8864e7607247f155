// Logs are scanned, and not parsed: they have no root, may end in mid-record, and hold hundreds of thousands of messages.
// Text here is UTF-8 read as Latin-1, which is quick and keeps a record a mere slice of what was read.

/** What one process logged of one message. Its texts are still escaped as in the file. */
export interface LogRecord {
  readonly raw: string;
  time: number;
  sent: boolean;
  /** It was logged at the top of a stack, where no protocol's messages or retransmissions show. */
  upper: boolean;
  /** It was logged between two protocols. */
  middle: boolean;
  process: string;
  processId: string;
  computer: string;
  side: string;
  address: string;
  session: string;
  exchange: string;
  /** The thread, in WCF's logs. */
  thread: string;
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
  fault: string | undefined;
}

type Origin = Pick<
  LogRecord,
  | "sent"
  | "upper"
  | "middle"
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
  /^<\w+ Time="([^"]*)"((?: (?:Source|Type|Process\w+|Computer|Side|Address|Session)="[^"]*")*)(?: Exchange="([^"]*)")?( Action="[^"]*")?(?: TraceId="([^"]*)")? xmlns="[^"]*"$/;
const FIELD =
  /<(?:[\w.-]+:)?(Action|SOAPAction|MessageID|RelatesTo|To|Sequence|Identifier|MessageNumber|AcknowledgementRange|ActivityId|traceparent|HttpResponse|Method|QueryString|StatusCode|Body)(\s[^<>]*|\/)?>([^<]*)/g;
const ELEMENT = /<(?:[\w.-]+:)?([^\s<>/!]+)/y;
const IDENTIFIER = /<(?:[\w.-]+:)?Identifier(?:\s[^<>]*)?>([^<]+)/g;
const REASON = /<(?:[\w.-]+:)?(?:faultstring|Text)(?:\s[^<>]*)?>([^<]*)/;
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
  const [, second = text, fraction = "", zone = ""] = /^([^.]*)(\.\d+)(.*)$/.exec(text) ?? [];
  if (lastSecond.text !== second + zone) lastSecond = { text: second + zone, time: Date.parse(second + zone) };
  return text === "" ? Number.NaN : lastSecond.time + Number(fraction) * 1000;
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
    upper: source.startsWith("Service"),
    middle: source.startsWith("Protocol"),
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
): [origin: Origin, time: string, exchange: string, traceId: string] {
  const [, time, before, exchange = "", after = "", traceId = ""] = START_TAG.exec(tag) ?? [];
  const same = time === undefined ? tag.replace(/\s+/g, " ") : before + after;
  let origin = origins.get(same);
  if (origin === undefined) {
    origin = originOf(same);
    origins.set(same, origin);
  }
  if (time !== undefined) return [origin, time, exchange, traceId];
  return [origin, attribute(same, " Time"), attribute(same, " Exchange"), attribute(same, " TraceId")];
}

function readHeaders(record: LogRecord, from: number): void {
  const { raw } = record;
  let inSequence = false;
  let traceId = "";
  FIELD.lastIndex = from;
  for (let match = FIELD.exec(raw); match; match = FIELD.exec(raw)) {
    const [, name, attributes = "", content = ""] = match;
    const text = content.trim();
    if (name === "Body") {
      record.bodyAt = FIELD.lastIndex;
      break;
    }
    if (name === "Action") record.action ||= text;
    else if (name === "SOAPAction") record.action ||= text.replace(/^(?:"|&quot;)|(?:"|&quot;)$/g, "");
    else if (name === "MessageID") record.messageId ||= text;
    else if (name === "RelatesTo") record.relatesTo ||= text;
    else if (name === "To") record.address ||= text.endsWith("/anonymous") ? "" : text;
    else if (name === "MessageNumber") record.number ||= text;
    else if (name === "HttpResponse") record.reply = true;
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
}

function readBody(record: LogRecord): void {
  ELEMENT.lastIndex = record.bodyAt;
  if (record.bodyAt < record.raw.length) record.element = ELEMENT.exec(record.raw)?.[1] ?? "";
  if (record.element === "Fault") record.fault = REASON.exec(record.raw.slice(record.bodyAt))?.[1]?.trim() ?? "";
  // An encrypted fault shows only in its action.
  else if (record.action.endsWith("/fault")) record.fault = "";
  if (!isProtocol(record.action)) return;
  for (const [, id = ""] of record.raw.slice(record.bodyAt).matchAll(IDENTIFIER)) {
    record.contexts ??= [];
    record.contexts.push(id.trim());
  }
}

function readRecord(
  whole: string,
  tag: string,
  defaultProcess: string,
  origins: Map<string, Origin>,
): LogRecord | "other" | undefined {
  const wrapped = tag === "E2ETraceEvent";
  const start = wrapped ? whole.search(/<Message(?:Log)?TraceRecord\s/) : 0;
  if (start < 0) return "other";
  const system = whole.slice(0, start);
  const raw = wrapped ? whole.slice(start, whole.lastIndexOf("TraceRecord>") + "TraceRecord>".length) : whole;
  const tagEnd = raw.indexOf(">");
  const [origin, time, exchange, traceId] = readStartTag(raw.slice(0, tagEnd), origins);
  const record: LogRecord = {
    raw,
    time: parseTime(time),
    sent: origin.sent,
    upper: origin.upper,
    middle: origin.middle,
    process: origin.process || attribute(system, "ProcessName") || defaultProcess,
    processId: origin.processId || attribute(system, "ProcessID"),
    computer: wrapped ? (/<Computer>([^<]*)/.exec(system)?.[1]?.trim() ?? "") : origin.computer,
    side: origin.side,
    address: origin.address,
    session: origin.session,
    exchange,
    thread: wrapped ? attribute(system, "ThreadID") : "",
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
    fault: undefined,
  };
  readHeaders(record, tagEnd);
  readBody(record);
  if (wrapped) {
    record.traceId ||= traceIdFrom(attribute(system, "ActivityID"));
    if (Number.isNaN(record.time)) record.time = parseTime(attribute(system, "SystemTime"));
  }
  record.reply ||=
    record.side !== "" && record.exchange !== ""
      ? record.sent === (record.side === "service")
      : record.relatesTo !== "" || record.fault !== undefined || record.action.endsWith("Response");
  return Number.isNaN(record.time) ? undefined : record;
}

/** Finds the whole records in a piece of a log. */
export function scan(text: string, defaultProcess: string): Scanned {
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
    const record = readRecord(text.slice(open.index, end), tag, defaultProcess, origins);
    if (record === "other") found.otherEvents++;
    else if (record) found.records.push(record);
    else found.damaged++;
    position = end;
  }
  // The piece may end within the name of a start tag.
  return { ...found, rest: text.slice(Math.max(position, text.length - 32)) };
}
