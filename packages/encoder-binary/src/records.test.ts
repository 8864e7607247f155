import { Message, MessageBody } from "@indigojs/core";
import { copyNode, TextXmlWriter, XmlElement, XmlName } from "@indigojs/xml";
import fc from "fast-check";
import { expect, it } from "vitest";
import { BinaryXmlReader, BinaryXmlWriter, binaryEncoder } from "./index.ts";

const bytes = (hex) => Buffer.from(hex.replaceAll(" ", ""), "hex");
const DOC = "40 03 646F63";

function asText(hex, options = {}) {
  const reader = new BinaryXmlReader(bytes(hex), options);
  const writer = new TextXmlWriter();
  copyNode(reader, writer);
  expect(reader.kind).toBe("eof");
  return `${writer}`;
}

// The records are laid out by hand from MC-NBFX 2.2. Ids 2, 4, 8 and 14 are Envelope, its namespace, Header and Body.
it.each([
  ["81", "0"],
  ["83", "1"],
  ["85", "false"],
  ["87", "true"],
  ["B5 01", "true"],
  ["89 DE", "-34"],
  ["8B 0080", "-32768"],
  ["8D 15CD5B07", "123456789"],
  ["8F 0000008000000000", "2147483648"],
  ["B3 FFFFFFFFFFFFFFFF", "18446744073709551615"],
  ["91 0000003F", "0.5"],
  ["93 7457148B0ABF0540", "2.71828182845905"],
  ["95 0000 06 00 00000000 802D4E0000000000", "5.123456"],
  ["95 0000 00 80 FFFFFFFF FFFFFFFFFFFFFFFF", "-79228162514264337593543950335"],
  ["97 FF3F37F47528CA2B", "9999-12-31T23:59:59.9999999"],
  ["97 00408EF95B47C848", "2006-05-17T00:00:00Z"],
  ["AF 00C4F532FFFFFFFF", "-PT5M44S"],
  ["B1 000102030405060708090A0B0C0D0E0F", "03020100-0504-0706-0809-0a0b0c0d0e0f"],
  ["AD 00112233445566778899AABBCCDDEEFF", "urn:uuid:33221100-5544-7766-8899-aabbccddeeff"],
  ["99 02 6869", "hi"],
  ["9B 0200 6869", "hi"],
  ["9D 02000000 6869", "hi"],
  ["B7 04 68006900", "hi"],
  ["B9 0400 68006900", "hi"],
  ["BB 04000000 68006900", "hi"],
  ["9F 03 010203", "AQID"],
  ["A1 0300 010203", "AQID"],
  ["A3 03000000 010203", "AQID"],
  ["AB 0E", "Body"],
  ["BD 12 08", "s:Header"],
  ["A4 887B 9802 6869 86 A6 01", "123 hi true"],
  ["02 01 63 A8 99 01 78", "x"],
])("reads the text record %s", (record, text) => {
  expect(asText(`${DOC} ${record}`)).toBe(`<doc>${text}</doc>`);
});

it.each([
  ["41 01 70 01 65 09 01 70 01 75 01", '<p:e xmlns:p="u"/>'],
  ["42 0E 08 01 75 01", '<Body xmlns="u"/>'],
  ["43 02 7071 0E 0B 02 7071 08 01", '<pq:Body xmlns:pq="Header"/>'],
  ["56 02 0B 01 73 08 01", '<s:Envelope xmlns:s="Header"/>'],
  ["77 01 65 09 01 7A 01 75 0A 08 01", '<z:e xmlns:z="u" xmlns="Header"/>'],
  [
    `${DOC} 09 01 61 01 75 04 01 6B 86 05 01 61 01 6B 84 06 08 80 07 01 61 08 82 0C 0E A8 26 01 6C 8805 01`,
    '<doc xmlns:a="u" k="true" a:k="false" Header="0" a:Header="1" a:Body="" a:l="5"/>',
  ],
  [`${DOC} 03 40 01 69 01 8B 03 3333 8888 DDDD 01`, "<doc><i>13107</i><i>-30584</i><i>-8739</i></doc>"],
  [
    `${DOC} 03 40 01 69 04 01 6B 82 01 B5 02 01 00 40 01 6A 01 01`,
    '<doc><i k="1">true</i><i k="1">false</i><j/></doc>',
  ],
])("reads the elements %s", (hex, text) => {
  expect(asText(hex)).toBe(text);
});

it("reads a run of byte records as one value, whatever their lengths", () => {
  expect([...new BinaryXmlReader(bytes(`${DOC} 9E 01 01 9E 01 02 9F 01 03`)).readBytes()]).toEqual([1, 2, 3]);
});

it.each([
  [`${DOC} 9D FFFFFF7F 41`, /middle of a record/],
  [`${DOC} 9D FFFFFFFF`, /middle of a record/],
  ["40 FFFFFFFFFF", /31 bits/],
  [`${DOC} AB FE7F`, /static dictionary has no string/],
  [`${DOC} AB 01`, /session dictionary has no string/],
  [`${DOC} 99 01 FF`, /not valid UTF-8/],
  [`${DOC} B5 02`, /no valid boolean/],
  [`${DOC} BF`, /not a text record/],
  [`${DOC} A4 A4`, /another list/],
  [`${DOC} 03 40 01 69 01 8D FFFFFFFF07`, /array claims/],
  ["40 02 3C3E 01", /not a legal name/],
  [`${DOC} 01 ${DOC} 01`, /outside the root/],
  ["01", /outside the root/],
  [`${DOC} 97 FFFFFFFFFFFFFF3F`, /no valid date/],
])("refuses %s", (hex, message) => {
  expect(() => asText(hex)).toThrow(message);
});

it("writes every lexical value so that it reads back the same", () => {
  const texts = {
    decimal: fc.stringMatching(/^[+-]?\d{0,31}(\.\d{0,30})?$/),
    dateTime: fc.stringMatching(/^\d{4}-[01]\d-[0-3]\dT[0-2]\d:[0-6]\d:[0-6]\d(\.\d{1,8})?(Z|\+01:00)?$/),
    duration: fc.stringMatching(/^-?P(\d{1,9}D)?(T(\d{1,2}H)?(\d{1,2}M)?(\d{1,2}(\.\d{1,8})?S)?)?$/),
    guid: fc.mixedCase(fc.uuid()),
  };
  for (const [kind, text] of Object.entries(texts)) {
    const property = fc.property(text, (value) => {
      const writer = new BinaryXmlWriter();
      writer.startElement(new XmlName("v"));
      writer.lexical(kind, value);
      writer.endElement();
      expect(new BinaryXmlReader(writer.finish()).readText()).toBe(value);
    });
    fc.assert(property, { numRuns: 3000 });
  }
});

it("round-trips generated trees", () => {
  const name = fc.constantFrom("a", "Body", "Größe");
  const { tree } = fc.letrec((tie) => ({
    tree: fc
      .tuple(
        name,
        fc.constantFrom("", "urn:a", "urn:b"),
        fc.dictionary(name, fc.string()),
        fc.array(fc.oneof({ maxDepth: 4 }, fc.string({ unit: "binary" }), tie("tree")), { maxLength: 4 }),
      )
      .map(
        ([localName, namespace, attributes, children]) =>
          new XmlElement(localName, namespace, { attributes, children }),
      ),
  }));
  const property = fc.property(tree, (element) => {
    const writer = new BinaryXmlWriter();
    element.write(writer);
    expect(`${XmlElement.read(new BinaryXmlReader(writer.finish()))}`).toBe(`${element}`);
  });
  fc.assert(property, { numRuns: 500 });
});

it("sends a session's strings once, and no more of them than WCF takes", () => {
  const sender = binaryEncoder().createEncoder({ session: true });
  const receiver = binaryEncoder({ maxSessionSize: 2048 }).createEncoder({ session: true });
  const message = (index) => new Message({ action: `urn:action:number:${index}` });
  const first = Buffer.from(sender.encode(message(0)).bytes);
  expect(first.subarray(0, 21).toString("latin1")).toBe("\x14\x13urn:action:number:0");
  expect(sender.encode(message(0)).bytes[0]).toBe(0);
  receiver.decode(first);
  for (let index = 0; index < 300; index++) {
    expect(receiver.decode(sender.encode(message(index)).bytes).headers.action).toBe(`urn:action:number:${index}`);
  }
});

it("bounds a peer's dictionary, and what compression and references expand to", () => {
  const action = new Message({ action: "x".repeat(1000) });
  const pass = (options, message, limit) =>
    binaryEncoder(options)
      .createEncoder({ session: true, maxMessageSize: limit })
      .decode(binaryEncoder(options).createEncoder({ session: true }).encode(message).bytes)
      .body.elements();
  const repeated = MessageBody.from((writer) => {
    writer.startElement(new XmlName("a"));
    for (let count = 0; count < 100; count++) writer.lexical("symbol", "x".repeat(1000));
    writer.endElement();
  });
  expect(() => pass({ maxSessionSize: 100 }, action)).toThrow(/maxSessionSize/);
  expect(() => pass({ compression: "gzip" }, action, 500)).toThrow(/maxMessageSize/);
  expect(() => pass({}, new Message({ body: repeated }), 50_000)).toThrow(/maxMessageSize/);
});

it("reads short text of each length, whether its last character is ASCII or not", () => {
  for (let length = 0; length < 60; length++) {
    for (const text of ["~", "\x80", "é"].map((last) => "x".repeat(length) + last)) {
      const content = Buffer.from(text);
      const document = Buffer.concat([bytes(`${DOC} 99`), Buffer.of(content.length), content]);
      expect(new BinaryXmlReader(document).readText()).toBe(text);
    }
  }
  expect(() => asText(`${DOC} 99 02 61FF`)).toThrow(/not valid UTF-8/);
});

it("ends a prefix's meaning with the element that declared it", () => {
  const writer = new BinaryXmlWriter();
  const namespaces = ["urn:1", "urn:2", "urn:1", "urn:3", "urn:3", "urn:1"];
  writer.startElement(new XmlName("root", "urn:1", "a"));
  for (const namespace of namespaces) {
    writer.startElement(new XmlName("x", namespace, "a"));
    writer.int(7);
    writer.endElement();
  }
  writer.endElement();
  const reader = new BinaryXmlReader(writer.finish());
  const read = [];
  for (reader.next(); reader.moveToElement(); reader.readValue()) read.push(reader.namespace);
  expect(read).toEqual(namespaces);
});
