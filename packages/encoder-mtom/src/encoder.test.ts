import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { Message, MessageBody, parseContentType } from "@indigojs/core";
import { XmlName } from "@indigojs/xml";
import { describe, expect, it } from "vitest";
import { mtomEncoder } from "./index.ts";

const XOP = 'xmlns:x="http://www.w3.org/2004/08/xop/include"';
const include = (href) => `<d><x:Include ${XOP} href="${href}"/></d>`;
const root = (body) =>
  `Content-ID: <root>\r\nContent-Type: application/xop+xml;\r\n charset=utf-8\r\n\r\n<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope"><s:Body>${body}</s:Body></s:Envelope>`;
const values = {
  read(reader) {
    const all = [];
    while (reader.moveToElement()) all.push(Buffer.from(reader.readBytes()).toString("latin1"));
    return all;
  },
};

function read(parts, { start = '; start="<root>"', lead = "", options = {}, limits = {} } = {}) {
  const bytes = Buffer.from(`${lead}--b\r\n${parts.join("\r\n--b\r\n")}\r\n--b--`, "latin1");
  const type = parseContentType(`Multipart/Related; boundary=b${start}`);
  return mtomEncoder(options).createEncoder(limits).decode(bytes, type).body.read(values);
}

function messageOf(fill) {
  const body = MessageBody.from((writer) => {
    writer.startElement(new XmlName("d"));
    fill(writer);
    writer.endElement();
  });
  return new Message({ body });
}

const write = (fill) => mtomEncoder().createEncoder().encode(messageOf(fill));

it.each(["", "\r", "\n", "\r\n", "--", "\r\n--", "\r\n--bb\r\n", "-b\r\n", "\xff\0-"])(
  "keeps the part %j byte for byte",
  (content) => {
    expect(read([root(include("cid:1")), `Content-ID: <1>\r\n\r\n${content}`])).toEqual([content]);
  },
);

it("reads a root that comes last, a preamble, escaped ids, base64 parts and white space around an Include", () => {
  const body = `${include("cid:http%3A%2F%2Ftempuri.org%2F1")}<d>\n<x:Include ${XOP} href="cid:a%20b"></x:Include>\n</d>`;
  const parts = [
    "content-id:<http://tempuri.org/1>\r\n\r\none",
    "Content-Id: a%20b\r\nContent-Transfer-Encoding: BASE64\r\n\r\ndH\r\ndv",
    root(body),
  ];
  expect(read(parts, { lead: "ignore this\r\n" })).toEqual(["one", "two"]);
});

it("takes the first part as the root when none is named", () => {
  expect(read([root("<d>YQ==</d>")], { start: "" })).toEqual(["a"]);
});

it.each([
  [[root(include("cid:9"))], {}, 'no part with the id "9"'],
  [[root(""), "Content-ID: <root>\r\n\r\n"], {}, "two parts have the id"],
  [[root("")], { start: "; start=other" }, "no root part"],
  [[root(""), "\r\n", "\r\n"], { options: { maxParts: 2 } }, "maxParts"],
  [
    [root(include("cid:1").repeat(3)), `Content-ID: <1>\r\n\r\n${"x".repeat(400)}`],
    { limits: { maxMessageSize: 1000 } },
    "maxMessageSize",
  ],
])("refuses a bad package: %#", (parts, options, error) => {
  expect(() => read(parts, options)).toThrow(error);
});

it("sends large bytes as a part, and small ones or those beside text as base64", () => {
  const large = Buffer.alloc(999, "?");
  const hasPart = (fill) => Buffer.from(write(fill).bytes).includes(large.subarray(0, 99));
  expect(hasPart((writer) => writer.bytes(large))).toBe(true);
  expect(hasPart((writer) => writer.bytes(large.subarray(0, 99)))).toBe(false);
  const { bytes, contentType } = write((writer) => {
    writer.bytes(large);
    writer.text("YQ==");
  });
  expect(mtomEncoder().createEncoder().decode(bytes, parseContentType(contentType)).body.read(values)).toEqual([
    `${large}a`,
  ]);
});

it("refuses to send an Include that is the application's own", () => {
  expect(() =>
    mtomEncoder()
      .createEncoder()
      .encode(new Message({ body: include("cid:1") })),
  ).toThrow("xop:Include of its own");
});

describe("in a session", () => {
  const inSession = () => mtomEncoder().createEncoder({ session: true });
  const boundaryOf = (contentType) => parseContentType(contentType).parameters.get("boundary");
  const padded = (text) => text.padEnd(999, "?");
  const holding = (text) => messageOf((writer) => writer.bytes(Buffer.from(text)));
  // CoreWCF goes by what was announced, and other readers by the headers that lead each message.
  const asAnnounced = ({ contentType }, { bytes }) =>
    mtomEncoder().createEncoder().decode(bytes, parseContentType(contentType)).body.read(values);
  const asLed = ({ bytes }) => inSession().decode(bytes).body.read(values);

  it("keeps to the boundary that it announces, which no other session has", () => {
    const encoder = inSession();
    for (const text of ["one", padded("two")]) {
      const sent = encoder.encode(holding(text));
      expect(asAnnounced(encoder, sent)).toEqual([text]);
      expect(asLed(sent)).toEqual([text]);
    }
    expect(boundaryOf(inSession().contentType)).not.toBe(boundaryOf(encoder.contentType));
  });

  it("carries a copy of an earlier message whole, and no reader takes the copy for the message", () => {
    const encoder = inSession();
    const copy = padded(Buffer.from(encoder.encode(holding("earlier")).bytes).toString());
    const sent = encoder.encode(holding(copy));
    expect(asLed(sent)).toEqual([copy]);
    expect(() => asAnnounced(encoder, sent)).toThrow("no root part");
    expect(asAnnounced(encoder, encoder.encode(holding("later")))).toEqual(["later"]);
  });

  it("carries text that holds its boundary", () => {
    const encoder = inSession();
    const text = `\n--${boundaryOf(encoder.contentType)}--\n`;
    const sent = encoder.encode(messageOf((writer) => writer.text(text)));
    expect(boundaryOf(sent.contentType)).not.toBe(boundaryOf(encoder.contentType));
    const message = inSession().decode(sent.bytes);
    expect(message.body.read({ read: (reader) => reader.moveToElement() && reader.readText() })).toBe(text);
  });

  it("gives a live stream a new boundary, since its content is not yet known", async () => {
    const encoder = inSession();
    const text = `\r\n--${boundaryOf(encoder.contentType)}--\r\n`;
    const { chunks } = encoder.encodeStreamed(messageOf((writer) => writer.stream(Readable.from([Buffer.from(text)]))));
    expect(asLed({ bytes: await buffer(chunks) })).toEqual([text]);
  });
});
