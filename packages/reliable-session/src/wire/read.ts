import { EndpointAddress, type Fault, type Message, ProtocolError } from "@indigojs/core";
import type { XmlElement } from "@indigojs/xml";
import type { Range } from "../window/ranges.ts";
import type { Acknowledgement, Packet, SequenceFault, SequenceHeader } from "./packet.ts";
import { isIdentifier, LONGEST_IDENTIFIER, SEQUENCE_HEADERS } from "./sequence-header.ts";
import { BODIES, NET_NAMESPACE, type Vocabulary } from "./vocabulary.ts";

const KINDS = new Map(Object.entries(BODIES).map(([kind, name]) => [name as string, kind as keyof typeof BODIES]));

/** Reads what a message says to the protocol, and takes the protocol's headers off it. Bad input is a `ProtocolError`. */
export function readPacket(message: Message, { namespace }: Vocabulary): Packet {
  const { headers } = message;
  const packet: Packet = {
    sequence: undefined,
    ack: undefined,
    ackRequested: undefined,
    control: undefined,
    payload: undefined,
    messageId: headers.messageId,
    relatesTo: headers.relatesTo,
  };
  let faultHeader: XmlElement | undefined;
  for (const header of headers) {
    if (header.namespace !== namespace || !header.isForUs) continue;
    const { localName } = header;
    if (localName === "Sequence") {
      if (packet.sequence) throw new ProtocolError("The message has more than one Sequence header.");
      const direct = SEQUENCE_HEADERS.get(namespace);
      packet.sequence = (direct && header.valueAs(direct)) ?? readSequence(header.element);
    } else if (localName === "SequenceAcknowledgement") packet.ack ??= readAcknowledgement(header.element);
    else if (localName === "AckRequested") packet.ackRequested ??= identifier(header.element);
    else if (localName === "SequenceFault") faultHeader = header.element;
    else continue;
    headers.remove(localName, namespace);
  }
  const { action } = headers;
  // Nearly every action is the application's, and one character tells so faster than startsWith.
  const own =
    action?.[namespace.length] === "/" && action.startsWith(namespace) ? action.slice(namespace.length + 1) : undefined;
  const kind = own === undefined ? undefined : KINDS.get(own);
  if (kind) packet.control = readControl(kind, message);
  else if (packet.sequence) packet.payload = own === undefined ? message : undefined;
  else if (message.fault) packet.control = readFault(message.fault, faultHeader, namespace);
  else if (own === undefined) packet.payload = message;
  return packet;
}

function readSequence(element: XmlElement): SequenceHeader {
  const number = wholeNumber(child(element, "MessageNumber").text, "MessageNumber", 1);
  return { id: identifier(element), number, last: element.element("LastMessage") !== undefined };
}

function child(parent: XmlElement, localName: string): XmlElement {
  const found = parent.element(localName);
  if (found === undefined) throw new ProtocolError(`<${parent.localName}> has no <${localName}>.`);
  return found;
}

function identifier(parent: XmlElement): string {
  const id = child(parent, "Identifier").text.trim();
  if (!isIdentifier(id)) {
    throw new ProtocolError(
      `The <Identifier> of <${parent.localName}> must be a URI of at most ${LONGEST_IDENTIFIER} characters.`,
    );
  }
  return id;
}

// A number past 2^53 loses digits, but is then so far past any window that they do not matter.
function wholeNumber(text: string | undefined, what: string, least: number): number {
  if (text !== undefined && /^\s*\+?\d{1,20}\s*$/.test(text) && Number(text) >= least) return Number(text);
  throw new ProtocolError(`${what} must be a whole number from ${least}, not ${JSON.stringify(text?.slice(0, 40))}.`);
}

function readAcknowledgement(element: XmlElement): Acknowledgement {
  const ranges: Range[] = [];
  let final = false;
  let bufferRemaining: number | undefined;
  let missing: number[] | undefined;
  for (const part of element.children) {
    if (typeof part === "string") continue;
    if (part.localName === "AcknowledgementRange") {
      const lower = wholeNumber(part.attribute("Lower"), "Lower", 0);
      const upper = wholeNumber(part.attribute("Upper"), "Upper", lower);
      // February 2005 has no <None>, and says it with the range 0 to 0.
      if (upper > 0) ranges.push([Math.max(lower, 1), upper]);
    } else if (part.localName === "Final") final = true;
    else if (part.is("BufferRemaining", NET_NAMESPACE)) bufferRemaining = wholeNumber(part.text, "BufferRemaining", 0);
    else if (part.localName === "Nack") {
      missing ??= [];
      missing.push(wholeNumber(part.text, "Nack", 0));
    }
  }
  return {
    id: identifier(element),
    ranges: ranges.length > 1 ? merged(ranges) : ranges,
    final,
    bufferRemaining,
    missing,
  };
}

function merged(ranges: Range[]): Range[] {
  const result: [number, number][] = [];
  for (const [lower, upper] of ranges.sort((a, b) => a[0] - b[0])) {
    const previous = result.at(-1);
    if (previous && lower <= previous[1] + 1) previous[1] = Math.max(previous[1], upper);
    else result.push([lower, upper]);
  }
  return result;
}

function readControl(kind: keyof typeof BODIES, message: Message): Packet["control"] {
  const [body] = message.body.elements();
  if (body?.localName !== BODIES[kind])
    throw new ProtocolError(`The body of a ${BODIES[kind]} must be <${BODIES[kind]}>.`);
  const acksTo = (parent: XmlElement): EndpointAddress => EndpointAddress.read(child(parent, "AcksTo").reader());
  if (kind === "create") {
    const offer = body.element("Offer");
    return { kind, acksTo: acksTo(body), offer: offer && identifier(offer), expires: body.element("Expires")?.text };
  }
  if (kind === "created") {
    const accept = body.element("Accept");
    return { kind, id: identifier(body), accept: accept && acksTo(accept) };
  }
  const last = body.element("LastMsgNumber");
  return { kind, id: identifier(body), last: last && wholeNumber(last.text, "LastMsgNumber", 0) };
}

function readFault(fault: Fault, header: XmlElement | undefined, namespace: string): Packet["control"] {
  // SOAP 1.1 has no subcodes, so there a header holds the code and the detail.
  const named = header?.element("FaultCode")?.text.trim().replace(/^.*:/, "");
  const code = named ?? fault.subcodes.find((subcode) => subcode.namespace === namespace)?.localName;
  if (code === undefined) return { kind: "other-fault", fault };
  const details = [...fault.detail, ...(header?.elements() ?? [])];
  const id = [...details, ...details.flatMap((detail) => detail.elements())]
    .find((e) => e.localName === "Identifier")
    ?.text.trim();
  const busy = fault.hasSubcode("ConnectionLimitReached", NET_NAMESPACE);
  return {
    kind: "fault",
    code,
    id: isIdentifier(id) ? id : undefined,
    reason: fault.reason,
    busy,
  } satisfies SequenceFault;
}
