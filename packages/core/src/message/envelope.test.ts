import { TextXmlReader, TextXmlWriter, XmlElement } from "@indigojs/xml";
import { describe, expect, it } from "vitest";
import {
  Fault,
  InvalidMessageError,
  Message,
  messageVersion,
  parseContentType,
  readEnvelope,
  writeEnvelope,
} from "../index.ts";

const S11 = "http://schemas.xmlsoap.org/soap/envelope/";
const S12 = "http://www.w3.org/2003/05/soap-envelope";
const WSA = "http://www.w3.org/2005/08/addressing";
const basic = messageVersion("1.1", "none");
const read = (text, version = messageVersion(), limits = {}) =>
  readEnvelope(() => new TextXmlReader(text), version, limits);
const soap12 = (headers, body = "") =>
  `<s:Envelope xmlns:s="${S12}" xmlns:a="${WSA}"><s:Header>${headers}</s:Header><s:Body>${body}</s:Body></s:Envelope>`;
const soap11 = (body, header = "") => `<s:Envelope xmlns:s="${S11}">${header}<s:Body>${body}</s:Body></s:Envelope>`;

function written(message, version) {
  const writer = new TextXmlWriter();
  writeEnvelope(writer, message, version);
  return `${writer}`;
}

describe("envelopes", () => {
  it("writes the headers as WCF does", () => {
    expect(`${new Message({ action: "urn:act", to: "urn:to", body: "<x/>" })}`).toBe(
      soap12('<a:Action s:mustUnderstand="1">urn:act</a:Action><a:To s:mustUnderstand="1">urn:to</a:To>', "<x/>"),
    );
    expect(written(new Message({ action: "urn:act", body: "<x/>" }), basic)).toBe(soap11("<x/>"));
  });

  it("always gives the 2004 addressing a To", () => {
    expect(written(new Message(), messageVersion("1.2", "2004/08"))).toContain("addressing/role/anonymous</a:To>");
  });

  it("moves a header's SOAP attributes to the other version", () => {
    const message = read(soap12(`<h s:mustUnderstand="true" s:role="${S12}/role/next">1</h>`));
    const header = XmlElement.parse(written(message, basic)).element("Header").element();
    expect([header.attribute("mustUnderstand", S11), header.attribute("actor", S11)]).toEqual([
      "1",
      "http://schemas.xmlsoap.org/soap/actor/next",
    ]);
  });

  it("demands understanding only of headers that are meant for it", () => {
    const message = read(
      soap12('<mine s:mustUnderstand="1"/><theirs s:mustUnderstand="1" s:role="urn:gateway"/><free/>'),
    );
    expect(message.headers.notUnderstood().map(({ localName }) => localName)).toEqual(["mine"]);
    message.headers.find("mine", "").understood = true;
    expect(message.headers.notUnderstood()).toEqual([]);
  });

  it.each(["Action", "To", "MessageID"])("answers a repeated %s with InvalidCardinality", (name) => {
    const error = (() => {
      try {
        return read(soap12(`<a:${name}>urn:1</a:${name}><a:${name}>urn:2</a:${name}>`));
      } catch (thrown) {
        return thrown;
      }
    })();
    expect(error).toBeInstanceOf(InvalidMessageError);
    expect(error.reply.fault.subcodes.map(({ localName }) => localName)).toEqual([
      "InvalidAddressingHeader",
      "InvalidCardinality",
    ]);
  });

  it("addresses a reply to ReplyTo, and a fault to FaultTo, with their parameters", () => {
    const reference = (name) =>
      `<a:${name}><a:Address>urn:${name}</a:Address><a:ReferenceParameters><k>${name}</k></a:ReferenceParameters></a:${name}>`;
    const request = read(soap12(`<a:MessageID>urn:id</a:MessageID>${reference("ReplyTo")}${reference("FaultTo")}`));
    const facts = ({ headers }) => [headers.relatesTo, headers.to, headers.find("k", "").element.text];
    expect(facts(read(`${request.createReply()}`))).toEqual(["urn:id", "urn:ReplyTo", "ReplyTo"]);
    expect(facts(request.createReply({ body: new Fault("No") }))).toEqual(["urn:id", "urn:FaultTo", "FaultTo"]);
  });

  it.each([
    ["<html/>", /envelope was expected.*html/],
    [soap11(""), /SOAP 1.2 envelope was expected/],
    [`<s:Envelope xmlns:s="${S12}"/>`, /no <Body>/],
    [soap12('<h s:mustUnderstand="yes"/>'), /not a boolean/],
    [soap12("<a:ReplyTo/>"), /no <Address>/],
    [soap12("<h/><h/><h/>"), /maxHeaders/],
  ])("refuses %s", (text, message) => {
    expect(() => read(text, messageVersion(), { maxHeaders: 2 })).toThrow(message);
  });

  it("does not give a body whose envelope breaks off", () => {
    expect(() => read(soap12("", "<x/>").slice(0, -5)).body.elements()).toThrow(/not well formed/);
  });
});

describe("faults", () => {
  it("writes SOAP 1.1's codes", () => {
    expect(written(new Message({ body: new Fault("No", { code: "Receiver" }) }), basic)).toBe(
      soap11('<s:Fault><faultcode>s:Server</faultcode><faultstring xml:lang="en-US">No</faultstring></s:Fault>'),
    );
  });

  it.each([
    ["s:Server", "Receiver", []],
    ["Sender", "Sender", []],
    ["s:Client.Login", "Sender", ["Client.Login"]],
    ["undeclared:Oops", "Sender", ["undeclared:Oops"]],
  ])("reads the code %s", (text, code, subcodes) => {
    const { fault } = read(
      soap11(`<s:Fault><faultcode>${text}</faultcode><faultstring>No</faultstring></s:Fault>`),
      basic,
    );
    expect([fault.code, fault.subcodes.map(({ localName }) => localName), fault.reason]).toEqual([
      code,
      subcodes,
      "No",
    ]);
  });

  it("bears the Action that Mono puts in the namespace of no addressing", () => {
    const header =
      '<s:Header><Action s:mustUnderstand="1" xmlns="http://schemas.microsoft.com/ws/2005/05/addressing/none">urn:f</Action></s:Header>';
    const { headers } = read(soap11("", header), basic);
    expect([headers.action, headers.notUnderstood()]).toEqual(["urn:f", []]);
  });
});

it.each([
  'Application/SOAP+XML; Charset=UTF-8; Action="urn:a;b"',
  'application/soap+xml;action="urn:a;b";charset="UTF-8"',
  ' application/soap+xml ;  charset = UTF-8 ;action = "urn:a\\;b" ; ',
])("parses the content type %s", (header) => {
  const { mediaType, parameters } = parseContentType(header);
  expect([mediaType, Object.fromEntries(parameters)]).toEqual([
    "application/soap+xml",
    { charset: "UTF-8", action: "urn:a;b" },
  ]);
});

describe("what a small message can cost", () => {
  const long = (text) => text.replace("<s:Envelope", `<s:Envelope xmlns:long="urn:${"x".repeat(100_000)}"`);
  const replyTo = (count) =>
    `<a:ReplyTo><a:Address>urn:r</a:Address><a:ReferenceParameters>${"<p/>".repeat(count)}</a:ReferenceParameters></a:ReplyTo>`;

  it("counts reference parameters as headers, which the reply makes of them", () => {
    expect(read(soap12(replyTo(1000))).createReply().headers.size).toBe(1000);
    for (const count of [1025, 200_000]) expect(() => read(soap12(replyTo(count)))).toThrow(/maxHeaders/);
  });

  it("counts the declarations that each copy of a header would repeat", () => {
    expect(read(long(soap12("<h/>"))).headers.size).toBe(1);
    for (const headers of ["<h/>".repeat(100), replyTo(100)])
      expect(() => read(long(soap12(headers)))).toThrow(/maxHeaders/);
  });

  it("refuses to copy a body that would repeat its declarations without end", () => {
    expect(written(read(soap12("", "<p/>".repeat(5000))))).toContain("<p/>".repeat(5000));
    expect(() => written(read(long(soap12("", "<p/>".repeat(2000)))))).toThrow(/namespace declarations/);
  });
});

describe("the codes of careless stacks", () => {
  const faultOf = (code, attributes = "") =>
    read(soap11(`<s:Fault><faultcode${attributes}>${code}</faultcode><faultstring>No</faultstring></s:Fault>`), basic);

  it("knows SOAP's own under an undeclared prefix, or in the other version's namespace", () => {
    for (const { fault } of [faultOf("SOAP-ENV:Server"), faultOf("e:Receiver", ` xmlns:e="${S12}"`)])
      expect([fault.code, fault.subcodes]).toEqual(["Receiver", []]);
  });

  it.each([
    ["undeclared:Oops", ["s:Sender", "Oops"]],
    ["", ["s:Sender"]],
  ])("passes %j on as names that can be resolved", (code, values) => {
    const text = written(faultOf(code), messageVersion());
    expect([...text.matchAll(/<s:Value>(.*?)<|<s:Value\/>/g)].map((match) => match[1])).toEqual(values);
  });
});
