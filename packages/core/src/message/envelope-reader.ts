import {
  expectText,
  formatName,
  IndigoError,
  LimitError,
  type NamespaceScope,
  type XmlLimits,
  type XmlReader,
} from "@indigojs/xml";
import { ProtocolError } from "../errors.ts";
import { anonymousUri, EndpointAddress } from "./address.ts";
import { FaultBody, MessageBody, ReceivedBody } from "./body.ts";
import { declarationsLength } from "./copy-cost.ts";
import { readDirectly } from "./direct-header.ts";
import { Fault, type FaultError } from "./fault.ts";
import { isOurRole, MessageHeader } from "./header.ts";
import type { MessageHeaders } from "./headers.ts";
import { Message } from "./message.ts";
import { addressingFault } from "./standard-faults.ts";
import { ADDRESSING_NAMESPACES, type MessageVersion, SOAP_NAMESPACES } from "./version.ts";

/** Thrown for a message that can be answered but not processed. The listener sends back {@link reply}. */
export class InvalidMessageError extends IndigoError {
  /** The fault to answer with. */
  readonly reply: Message;

  constructor(request: Message, cause: FaultError) {
    super("INVALID_MESSAGE", cause.message, { cause });
    this.reply = request.createFault(cause);
    // The headers are not to be trusted, so the answer goes back the way that the message came.
    this.reply.headers.to = undefined;
  }
}

/** The limits on a received envelope. */
export interface EnvelopeLimits {
  /**
   * The maximum number of headers and reference parameters in a message. Every 1,024 characters of namespace
   * declarations in scope count as one more. Default 1,024.
   */
  readonly maxHeaders?: number | undefined;
}

/** Lifts every limit, to read XML that this process wrote or that an encoder has already checked. */
export const NO_LIMITS: XmlLimits & EnvelopeLimits = Object.freeze({
  maxDepth: Infinity,
  maxAttributes: Infinity,
  maxElements: Infinity,
  maxTreeNodes: Infinity,
  maxHeaders: Infinity,
});

/**
 * Reads a SOAP envelope up to its body, which is left unparsed.
 *
 * @param open Returns a new reader over the whole document. It is called again only when the body is read twice.
 */
export function readEnvelope(open: () => XmlReader, version: MessageVersion, limits?: EnvelopeLimits): Message {
  const reader = open();
  const soap = SOAP_NAMESPACES[version.soap];
  const message = new Message({ version });
  message.source = open;
  if (!reader.isStart("Envelope", soap)) throw notAnEnvelope(reader, message);
  reader.next();
  let problem: FaultError | undefined;
  if (reader.moveToElement() && reader.isStart("Header", soap)) {
    problem = readHeaders(reader, open, message, limits?.maxHeaders ?? 1024);
    reader.moveToElement();
  }
  if (!reader.isStart("Body", soap)) throw new ProtocolError("The SOAP envelope has no <Body> after its header.");
  if (problem) throw new InvalidMessageError(message, problem);
  reader.next();
  if (reader.moveToElement() && !reader.isStart("Fault", soap)) {
    message.body = new ReceivedBody(reader, () => seekBody(open(), soap));
    return message;
  }
  message.body = reader.kind === "start" ? new FaultBody(Fault.read(reader)) : MessageBody.empty;
  while (reader.kind !== "eof") reader.next();
  return message;
}

function notAnEnvelope(reader: XmlReader, message: Message): Error {
  const found = formatName(reader);
  if (reader.localName !== "Envelope")
    return new ProtocolError(`A SOAP envelope was expected, but the root is ${found}.`);
  return new ProtocolError(
    `A SOAP ${message.version.soap} envelope was expected, but the root is ${found}. Use the same SOAP version on both sides.`,
  );
}

function seekBody(reader: XmlReader, soap: string): XmlReader {
  reader.next();
  while (reader.moveToElement() && !reader.isStart("Body", soap)) reader.skip();
  reader.next();
  reader.moveToElement();
  return reader;
}

const FIELDS: ReadonlyMap<string, keyof MessageHeaders> = new Map([
  ["Action", "action"],
  ["To", "to"],
  ["MessageID", "messageId"],
  ["RelatesTo", "relatesTo"],
  ["ReplyTo", "replyTo"],
  ["FaultTo", "faultTo"],
  ["From", "from"],
]);

for (const text of ["Envelope", "Header", "Body", "mustUnderstand", "Address", ...FIELDS.keys()]) expectText(text);
for (const namespace of Object.values({ ...SOAP_NAMESPACES, ...ADDRESSING_NAMESPACES })) expectText(namespace);

// Each header that is read directly may be read again from the envelope's start, so only the first few are.
const DIRECT_HEADERS = 16;

function readHeaders(
  reader: XmlReader,
  open: () => XmlReader,
  { headers, version }: Message,
  maxHeaders: number,
): FaultError | undefined {
  // With no addressing, Mono and old WCF clients still send Action and To, in WCF's "none" namespace.
  const wsa = ADDRESSING_NAMESPACES[version.addressing];
  let problem: FaultError | undefined;
  reader.next();
  let count = 0;
  for (let index = 0; reader.moveToElement(); index++) {
    checkHeaderCount(++count, maxHeaders);
    const name = reader.localName;
    const field = reader.namespace === wsa ? FIELDS.get(name) : undefined;
    if (field === undefined || !isPlainAddressing(reader, version)) {
      count += surcharge(reader.scope);
      checkHeaderCount(count, maxHeaders);
      const direct = index < DIRECT_HEADERS ? readDirectly(reader, version.soap, open, index) : undefined;
      headers.add(direct ?? MessageHeader.read(reader, version.soap));
    } else if (headers[field] !== undefined) {
      problem ??= addressingFault(version, "InvalidCardinality", `The ${name} header occurs more than once.`, name);
      reader.skip();
    } else if (field === "replyTo" || field === "faultTo" || field === "from") {
      const address = EndpointAddress.read(reader);
      headers[field] = address;
      // Each becomes a header of the reply.
      for (const { scope } of address.referenceParameters) {
        count += 1 + surcharge(scope);
        checkHeaderCount(count, maxHeaders);
      }
    } else {
      headers[field as "action"] = reader.readText().trim();
    }
  }
  reader.next();
  if (headers.to === anonymousUri(version.addressing)) headers.to = undefined;
  return problem;
}

function surcharge(scope: NamespaceScope): number {
  return Math.floor(declarationsLength(scope) / 1024);
}

function checkHeaderCount(count: number, maxHeaders: number): void {
  if (count > maxHeaders) throw new LimitError("The number of SOAP headers", "maxHeaders", maxHeaders);
}

// A header for another role, or a relationship other than "reply", is an ordinary header.
function isPlainAddressing(reader: XmlReader, { soap }: MessageVersion): boolean {
  if (reader.attributes.length === 0) return true;
  const relationship = reader.attribute("RelationshipType");
  if (relationship !== undefined && !/(?:^|[/:])reply$/i.test(relationship.trim())) return false;
  return isOurRole(reader.attribute(soap === "1.1" ? "actor" : "role", SOAP_NAMESPACES[soap]));
}
