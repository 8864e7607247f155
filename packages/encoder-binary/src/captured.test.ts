import { Message, MessageBody, messageVersion } from "@indigojs/core";
import { TextXmlWriter, XmlElement, XmlName } from "@indigojs/xml";
import fc from "fast-check";
import { expect, it } from "vitest";
import { BinaryMessageEncoder } from "./encoder.ts";
import { BinaryXmlReader, BinaryXmlWriter } from "./index.ts";

const encoderOf = (session) => new BinaryMessageEncoder(messageVersion(), {}, { session });

// Some names are static, and some are so long that a few fill a session's dictionary.
const name = fc
  .tuple(
    fc.constantFrom("Body", "Id", "Größe", "x".repeat(700), "y".repeat(900), "z".repeat(800)),
    fc.constantFrom("", "urn:one", "urn:two"),
  )
  .map(([localName, namespace]) => new XmlName(localName, namespace, namespace === "urn:two" ? "two" : undefined));
const value = fc.oneof(
  fc.string({ unit: "grapheme", size: "medium" }).map((text) => (writer) => writer.text(text)),
  fc.constant((writer) => writer.text("é".repeat(300))),
  fc.integer().map((number) => (writer) => writer.int(number)),
  fc.double().map((number) => (writer) => writer.double(number)),
  fc.uint8Array({ size: "medium" }).map((bytes) => (writer) => writer.bytes(bytes)),
  fc.nat().map((time) => (writer) => writer.instant(time)),
  fc.tuple(name, fc.array(fc.integer())).map(
    ([item, values]) =>
      (writer) =>
        writer.array(item, "int", values),
  ),
);
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      name,
      fc.option(name),
      fc.oneof(
        { maxDepth: 3 },
        value.map((write) => [write]),
        fc.array(tie("element"), { maxLength: 4 }),
      ),
    )
    .map(([tag, attribute, content]) => (writer) => {
      writer.startElement(tag);
      if (attribute) writer.attribute(attribute, "v".repeat(content.length * 200));
      for (const write of content) write(writer);
      writer.endElement();
    }),
}));
const body = element.map((write) => MessageBody.from(write));

it.each([true, false])("sends a captured body as it would the original, with session %s", (session) => {
  const capturer = encoderOf(false);
  fc.assert(
    fc.property(fc.array(body, { maxLength: 4 }), (bodies) => {
      const [direct, later] = [encoderOf(session), encoderOf(session)];
      const captured = bodies.map((body) => capturer.capture(body));
      const read = (encoder) => {
        const peer = encoderOf(session);
        return (body) => `${peer.decode(encoder.encode(new Message({ body })).bytes)}`;
      };
      expect(captured.map(read(later))).toEqual(bodies.map(read(direct)));
    }),
  );
});

it("gives any other writer what the peer would read", () => {
  const encoder = encoderOf(false);
  fc.assert(
    fc.property(body, (body) => {
      const received = encoder.decode(encoder.encode(new Message({ body })).bytes);
      const reread = XmlElement.parse(`${encoder.capture(body).elements()[0]}`);
      const outline = ({ localName, namespace, attributes, children }) => [
        [localName, namespace, attributes.map(({ localName, namespace, value }) => [localName, namespace, value])],
        children.map((child) => (typeof child === "string" ? child : outline(child))),
      ];
      expect(outline(reread)).toEqual(outline(received.body.elements()[0]));
    }),
  );
});

it("keeps a name out of a default namespace that stands around it", () => {
  const writer = new BinaryXmlWriter();
  writer.startElement(new XmlName("Outer", "urn:outer"));
  encoderOf(false).capture(MessageBody.xml("<plain/>")).write(writer);
  writer.endElement();
  expect(XmlElement.read(new BinaryXmlReader(writer.finish())).children).toMatchObject([{ namespace: "" }]);
});

it("no longer depends on the caller's bytes", () => {
  const bytes = Uint8Array.of(1, 2, 3);
  const captured = encoderOf(false).capture(
    MessageBody.from((writer) => {
      writer.startElement(new XmlName("b"));
      writer.bytes(bytes);
      writer.endElement();
    }),
  );
  bytes.fill(0);
  const text = new TextXmlWriter();
  captured.write(text);
  expect(`${text}`).toBe("<b>AQID</b>");
});

it.each([
  ["half of a character in a long text", (writer) => writer.text(`${"x".repeat(300)}\ud800`), /surrogate/],
  ["an element that is left open", () => undefined, /left an element open/],
])("refuses %s at once, and captures the next body well", (_, write, message) => {
  const encoder = encoderOf(false);
  const bad = MessageBody.from((writer) => {
    writer.startElement(new XmlName("a", "urn:a"));
    write(writer);
  });
  expect(() => encoder.capture(bad)).toThrow(message);
  expect(`${encoder.capture(MessageBody.xml("<b>c</b>")).elements()}`).toBe("<b>c</b>");
});
