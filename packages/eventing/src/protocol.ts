// The messages of WS-Eventing, August 2004.
import {
  defaultFaultAction,
  EndpointAddress,
  Fault,
  FaultError,
  type Message,
  MessageBody,
  type MessageVersion,
} from "@indigojs/core";
import { XmlElement, XmlName, type XmlWriter } from "@indigojs/xml";

export const WSE = "http://schemas.xmlsoap.org/ws/2004/08/eventing";
export const PUSH: string = `${WSE}/DeliveryModes/Push`;

/** WS-Eventing has no filter on actions of its own. These are the Devices Profile's, of 2006 and of 2009. */
export const ACTION_DIALECTS: readonly [string, string] = [
  "http://schemas.xmlsoap.org/ws/2006/02/devprof/Action",
  "http://docs.oasis-open.org/ws-dd/ns/dpws/2009/01/Action",
];

/**
 * The namespace of the `Identifier` by which a source knows a subscription. WS-Addressing 1.0 adds an attribute to a
 * reference parameter, which the schema of `wse:Identifier` forbids, and peers that validate then refuse it.
 */
export function identifierNamespace({ addressing }: MessageVersion): string {
  return addressing === "1.0" ? "urn:indigo:eventing" : WSE;
}

/** An element of WS-Eventing: its name, and its text, its endpoint reference or its children. */
export type Part = readonly [
  name: string,
  content: string | EndpointAddress | readonly Part[] | undefined,
  attribute?: readonly [XmlName, string],
];

/** A body of one element. A part with no content is left out. */
export function bodyOf(part: Part): MessageBody {
  return MessageBody.from((writer, version) => writePart(writer, part, version));
}

function writePart(writer: XmlWriter, [name, content, attribute]: Part, version: MessageVersion): void {
  if (content === undefined) return;
  writer.startElement(new XmlName(name, WSE, "wse"));
  if (attribute) writer.attribute(...attribute);
  if (typeof content === "string") writer.text(content);
  else if (content instanceof EndpointAddress) content.writeContent(writer, version.addressing);
  else for (const child of content) writePart(writer, child, version);
  writer.endElement();
}

/** The body's element, when it has this name. */
export function bodyElement(message: Message, name: string): XmlElement | undefined {
  const [element] = message.body.elements();
  return element?.is(name, WSE) ? element : undefined;
}

export function childText(parent: XmlElement | undefined, name: string): string | undefined {
  return parent?.element(name, WSE)?.text.trim();
}

export function childAddress(parent: XmlElement | undefined, name: string): EndpointAddress | undefined {
  const element = parent?.element(name, WSE);
  return element && EndpointAddress.read(element.reader());
}

/** Whether a filter's URI selects an action: it is the action, or a prefix of whole path segments. */
export function selects(filter: string, action: string): boolean {
  return action === filter || action.startsWith(filter.endsWith("/") ? filter : `${filter}/`);
}

const FAULT_CODES = {
  DeliveryModeRequestedUnavailable: "Sender",
  InvalidExpirationTime: "Sender",
  FilteringRequestedUnavailable: "Sender",
  InvalidMessage: "Sender",
  EventSourceUnableToProcess: "Receiver",
  UnableToRenew: "Receiver",
} as const;

/** One of WS-Eventing's faults. `supported` lists, under one name, what would have been taken. */
export function eventingFault(
  { version }: Message,
  subcode: keyof typeof FAULT_CODES,
  reason: string,
  supported?: readonly [name: string, ...values: string[]],
): FaultError {
  const [name = "", ...values] = supported ?? [];
  const fault = new Fault(reason, {
    code: FAULT_CODES[subcode],
    subcodes: [{ localName: subcode, namespace: WSE }],
    detail: values.map((value) => new XmlElement(name, WSE, { prefix: "wse", children: [value] })),
  });
  return new FaultError(fault, { action: defaultFaultAction(version, "addressing") });
}
