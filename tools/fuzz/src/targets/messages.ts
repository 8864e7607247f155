// Valid messages with every kind of value, and the formats that read them.

import { Fault } from "@indigojs/core";
import {
  complexType,
  dataContract,
  EndpointAddress,
  Message,
  type MessageFormat,
  messageContract,
  operation,
  sampleOf,
  serviceContract,
  t,
  XmlElement,
} from "indigojs";

const Shape = dataContract({ name: "Shape", members: { Name: t.string.nullable() }, isReference: true });
const Circle = dataContract({ name: "Circle", extends: Shape, members: { Radius: t.float }, isReference: true });
const Scalars = dataContract({
  name: "Scalars",
  members: {
    A: t.boolean,
    B: t.long,
    C: t.decimal,
    D: t.dateTime,
    E: t.duration,
    F: t.guid,
    G: t.char,
    H: t.dateTimeOffset,
  },
});
const Collections = dataContract({
  name: "Collections",
  members: {
    Numbers: t.list(t.int),
    Doubles: t.list(t.double),
    Stock: t.map(t.string, t.bytes.nullable()),
    Color: t.enum({ name: "Color", values: ["Red", "Blue"] }),
    Access: t.flags({ name: "Access", values: { Read: 1, Write: 8 } }).optional(),
  },
});
const Schema = complexType({
  name: "Schema",
  namespace: "urn:s",
  members: {
    id: t.unsignedLong.attribute(),
    Line: t.restrict(t.string, { maxLength: 8 }).repeated({ min: 1 }),
    payment: t.choice({ Card: t.date, Cash: t.time }),
  },
});
const Letter = messageContract({ name: "Letter", headers: { Stamp: t.int }, body: { Data: t.stream } });

const { operations } = serviceContract({
  name: "IAll",
  operations: {
    Scalars: operation({ input: { value: Scalars } }),
    Collections: operation({ input: { value: Collections } }),
    Shapes: operation({ input: { shapes: t.list(t.known(Shape, Circle)), anything: t.anyType } }),
    Schema: operation({ input: { value: Schema } }),
    Encoded: operation({ style: "rpc", use: "encoded", input: { value: Collections, shape: Shape } }),
    Post: operation({ input: Letter, oneWay: true }),
  },
});

export const FORMATS: ReadonlyMap<string | undefined, MessageFormat> = new Map(
  operations.map(({ key, request }) => [key, request]),
);

export async function messages(): Promise<Message[]> {
  const circle = { $type: "Circle", Name: null, Radius: 1.5 };
  const own: Record<string, unknown> = {
    Shapes: { shapes: [circle, circle], anything: "text" },
    Post: { Stamp: 1, Data: Buffer.alloc(1100, "-\r\n") },
  };
  const typed = [...FORMATS].map(async ([key = "", format]) => {
    const value = own[key] ?? sampleOf(format);
    const message = format.toMessage(format.buffer ? await format.buffer(value) : value);
    message.headers.action = key;
    return message;
  });
  const element = XmlElement.parse('<a xmlns="urn:a" xmlns:q="urn:q" q:k="v"><b>é</b><q:c/></a>');
  const untyped = new Message({ action: "urn:a", to: "urn:to", headers: [element], body: element });
  untyped.headers.messageId = "urn:uuid:8eac4d32-865f-4ad0-b699-a61f18db5ceb";
  untyped.headers.replyTo = new EndpointAddress("urn:back", { referenceParameters: [element] });
  const fault = new Fault("No", { subcodes: [{ localName: "Code", namespace: "urn:c" }], detail: [element] });
  return [...(await Promise.all(typed)), untyped, new Message({ action: "urn:f", body: fault })];
}
