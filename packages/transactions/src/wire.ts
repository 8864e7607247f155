// The messages of WS-Coordination 1.1 and WS-AtomicTransaction 1.1. Version 1.2 of each has the same namespace.
import { ADDRESSING_NAMESPACES, EndpointAddress, FaultError, Message, MessageHeader, uniqueId } from "@indigojs/core";
import { XmlElement, type XmlNode } from "@indigojs/xml";

export const WSCOOR = "http://docs.oasis-open.org/ws-tx/wscoor/2006/06";
export const WSAT = "http://docs.oasis-open.org/ws-tx/wsat/2006/06";
const WSA = ADDRESSING_NAMESPACES["1.0"];
const INDIGO = "urn:indigo:transactions";
const MAX_REFERENCE_LENGTH = 8192;

export const REGISTER: string = `${WSCOOR}/Register`;

/** What a coordinator tells a participant. */
export type Order = "Prepare" | "Commit" | "Rollback";
/** What a participant tells its coordinator. */
export type Vote = "Prepared" | "ReadOnly" | "Aborted" | "Committed";

const NOTIFICATIONS: readonly (Order | Vote)[] = [
  "Prepare",
  "Commit",
  "Rollback",
  "Prepared",
  "ReadOnly",
  "Aborted",
  "Committed",
];

/** A transaction, as it flows with a call. */
export interface CoordinationContext {
  readonly id: string;
  readonly expiresMs: number | undefined;
  readonly registration: EndpointAddress;
}

/** A request to take part. */
interface Registration {
  /** Volatile participants are prepared first, and are not remembered through a crash. */
  readonly volatile: boolean;
  readonly participant: EndpointAddress;
}

const coor = (name: string, ...children: XmlNode[]): XmlElement =>
  new XmlElement(name, WSCOOR, { prefix: "wscoor", children });

/** One of the faults of WS-Coordination 1.1, section 4. */
export function coordinationFault(
  localName: "InvalidParameters" | "InvalidProtocol" | "CannotRegisterParticipant",
  reason: string,
): FaultError {
  return new FaultError(reason, { subcodes: [{ localName, namespace: WSCOOR }], action: `${WSCOOR}/fault` });
}

/** The fault of WS-AtomicTransaction 1.1 for a sender whose transaction's outcome cannot be told. */
export function unknownTransactionFault(): FaultError {
  return new FaultError("The coordinator has no knowledge of the transaction.", {
    subcodes: [{ localName: "UnknownTransaction", namespace: WSAT }],
    action: `${WSAT}/fault`,
  });
}

function reference(name: string, { uri, referenceParameters }: EndpointAddress): XmlElement {
  const wsa = (localName: string, children: readonly XmlNode[]) =>
    new XmlElement(localName, WSA, { prefix: "a", children });
  return coor(
    name,
    wsa("Address", [uri]),
    ...(referenceParameters.length > 0 ? [wsa("ReferenceParameters", referenceParameters)] : []),
  );
}

function child(parent: XmlElement | undefined, name: string): XmlElement {
  const found = parent?.element(name, WSCOOR);
  if (found) return found;
  throw coordinationFault("InvalidParameters", `The WS-Coordination message has no <${name}>.`);
}

function referenceIn(parent: XmlElement | undefined, name: string): EndpointAddress {
  const element = child(parent, name);
  if (!element.element("Address", WSA) || `${element}`.length > MAX_REFERENCE_LENGTH)
    throw coordinationFault(
      "InvalidParameters",
      `<${name}> must have an <Address>, and at most ${MAX_REFERENCE_LENGTH} characters.`,
    );
  return EndpointAddress.read(element.reader());
}

/** A manager's address with a secret, which whoever is given it sends back as a header. */
export function addressWith(uri: string, secret: string): EndpointAddress {
  return new EndpointAddress(uri, {
    referenceParameters: [new XmlElement("Enlistment", INDIGO, { prefix: "ix", children: [secret] })],
  });
}

export function secretIn(message: Message): string {
  const header = message.headers.find("Enlistment", INDIGO);
  if (header) header.understood = true;
  return header?.element.text.trim() ?? "";
}

export function contextHeader({ id, expiresMs, registration }: CoordinationContext): MessageHeader {
  const expires = expiresMs === undefined ? [] : [coor("Expires", `${Math.min(Math.ceil(expiresMs), 2 ** 32 - 1)}`)];
  return new MessageHeader(
    coor(
      "CoordinationContext",
      coor("Identifier", id),
      ...expires,
      coor("CoordinationType", WSAT),
      reference("RegistrationService", registration),
    ),
    { mustUnderstand: true },
  );
}

export function contextHeaderIn({ headers }: Message): MessageHeader | undefined {
  return headers.find("CoordinationContext", WSCOOR);
}

export function readContext({ element }: MessageHeader): CoordinationContext {
  const type = child(element, "CoordinationType").text.trim();
  if (type !== WSAT) throw coordinationFault("InvalidProtocol", `The coordination type must be ${WSAT}.`);
  const id = child(element, "Identifier").text.trim();
  const expires = element.element("Expires", WSCOOR)?.text.trim();
  if (!/^[^\s\p{Cc}]{1,256}$/u.test(id) || !/^\+?\d{1,10}$/.test(expires ?? "0"))
    throw coordinationFault(
      "InvalidParameters",
      "<Identifier> must be a URI of at most 256 characters, and <Expires> a number of milliseconds.",
    );
  return {
    id,
    expiresMs: expires === undefined ? undefined : Number(expires),
    registration: referenceIn(element, "RegistrationService"),
  };
}

export function register(participant: EndpointAddress): Message {
  const body = coor(
    "Register",
    coor("ProtocolIdentifier", `${WSAT}/Durable2PC`),
    reference("ParticipantProtocolService", participant),
  );
  const message = new Message({ action: REGISTER, body });
  message.headers.messageId = uniqueId();
  message.headers.replyTo = EndpointAddress.anonymous;
  return message;
}

export function readRegister({ body }: Message): Registration {
  const [element] = body.elements();
  const protocol = child(element, "ProtocolIdentifier").text.trim();
  const volatile = protocol === `${WSAT}/Volatile2PC`;
  if (!volatile && protocol !== `${WSAT}/Durable2PC`)
    throw coordinationFault(
      "InvalidProtocol",
      "This coordinator takes Durable2PC and Volatile2PC. Only the code that began a transaction completes it.",
    );
  return { volatile, participant: referenceIn(element, "ParticipantProtocolService") };
}

export function registerResponse(request: Message, coordinator: EndpointAddress): Message {
  return request.createReply({
    action: `${REGISTER}Response`,
    body: coor("RegisterResponse", reference("CoordinatorProtocolService", coordinator)),
  });
}

export function readRegisterResponse(reply: Message | undefined): EndpointAddress {
  return referenceIn(reply?.body.elements()[0], "CoordinatorProtocolService");
}

/** Those that expect an answer say where it goes in `From` (WS-AtomicTransaction 1.1, section 8). */
export function notification(name: Order | Vote, from: EndpointAddress): Message {
  const message = new Message({ action: `${WSAT}/${name}`, body: new XmlElement(name, WSAT, { prefix: "wsat" }) });
  message.headers.replyTo = EndpointAddress.none;
  if (name !== "Aborted" && name !== "Committed" && name !== "ReadOnly") message.headers.from = from;
  return message;
}

export function readNotification({ headers, body }: Message): Order | Vote | undefined {
  const name = NOTIFICATIONS.find((each) => headers.action === `${WSAT}/${each}`);
  if (name && (body.firstElement?.localName !== name || body.firstElement.namespace !== WSAT))
    throw coordinationFault("InvalidParameters", `The body of this action must be <${name}>.`);
  return name;
}

/** An endpoint reference as text, for the log. */
export function saveAddress(address: EndpointAddress): string {
  return `${reference("Service", address)}`;
}

export function loadAddress(text: string): EndpointAddress {
  return EndpointAddress.read(XmlElement.parse(text).reader());
}
