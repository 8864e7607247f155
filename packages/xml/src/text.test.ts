import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { copyNode, parseBase64, TextXmlReader, TextXmlWriter, XmlElement, XmlName } from "./index.ts";

describe("reading", () => {
  it("resolves default, prefixed and undeclared namespaces", () => {
    const root = XmlElement.parse('<a xmlns="urn:a" xmlns:p="urn:p" k="1" p:k="2"><p:b/><c xmlns=""/></a>');
    expect([root, ...root.elements()].map(({ namespace }) => namespace)).toEqual(["urn:a", "urn:p", ""]);
    expect([root.attribute("k"), root.attribute("k", "urn:p")]).toEqual(["1", "2"]);
  });

  it("joins text across comments, CDATA and references", () => {
    expect(new TextXmlReader("<a>x<!-- c --><![CDATA[<y>]]>&amp;&#x41;&#1;</a>").readText()).toBe("x<y>&A\u0001");
  });

  it.each(["", "<?whole?>"])("reads the same wherever the slices fall %s", (ahead) => {
    for (let pad = 32_740; pad < 32_775; pad++) {
      const root = XmlElement.parse(`<a>${ahead}${"x".repeat(pad - ahead.length)}<b k="😀&lt;">😀\r\n&amp;</b></a>`);
      expect([root.element().attribute("k"), root.element().text]).toEqual(["😀<", "😀\n&"]);
    }
  });

  it("keeps two readers apart", () => {
    const long = new TextXmlReader(`<a>${"<b>1</b>".repeat(10_000)}</a>`);
    expect(XmlElement.parse("<c>2</c>").text).toBe("2");
    expect(XmlElement.read(long).elements()).toHaveLength(10_000);
  });

  it.each([
    ['<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', /DTD/],
    ["<a>\n<b></a>", /line 2/],
    ["<a><b>", /unclosed tag/],
    ["<a/><b/>", /only one root/],
    ["", /root element/],
    ["<p:a/>", /prefix "p" is not declared/],
    ['<a xmlns:p="u" xmlns:q="u" p:k="" q:k=""/>', /occurs twice/],
    ['<a xmlns:p="u" xmlns:p="v"/>', /occurs twice/],
    ['<a k="" k=""/>', /occurs twice/],
    ['<a b="" c="" d="" e="" f="" g="" h="" i="" b=""/>', /attribute b occurs twice/],
    ["<a>&#xD800;</a>", /character entity/],
    ['<a:b:c xmlns:a="u"/>', /not a legal name/],
  ])("refuses %j", (text, message) => {
    expect(() => XmlElement.parse(text)).toThrow(message);
    expect(XmlElement.parse("<next/>").localName).toBe("next");
  });

  it("names the limit that a document passes", () => {
    expect(XmlElement.parse("<a><a/></a>", { maxDepth: 2 }).elements()).toHaveLength(1);
    expect(() => XmlElement.parse("<a><a><a/></a></a>", { maxDepth: 2 })).toThrow(/limit of 2.*maxDepth/);
    expect(() => XmlElement.parse('<a b="" c="" d=""/>', { maxAttributes: 2 })).toThrow(/maxAttributes/);
    expect(() => XmlElement.parse('<a xmlns:b="u" xmlns:c="u" xmlns:d="u"/>', { maxAttributes: 2 })).toThrow(
      /maxAttributes/,
    );
  });

  it("counts lines from the top when blank ones precede the declaration", () => {
    expect(XmlElement.parse('\r\n\r\n<?xml version="1.0"?>\r\n<a/>').line).toBe(4);
  });
});

describe("charsets", () => {
  const text = "<a>é€</a>";
  const declared = (name) => `<?xml version="1.0" encoding="${name}"?>`;
  const windows1252 = Buffer.from([...Buffer.from("<a>"), 0xe9, 0x80, ...Buffer.from("</a>")]);

  it.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["a mark that overrules the header", Buffer.from(`\ufeff${text}`), "iso-8859-1"],
    ["UTF-16LE with a mark", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16BE without one", Buffer.from(text, "utf16le").swap16()],
    ["UTF-8 that claims to be UTF-16", Buffer.from(declared("utf-16") + text)],
    ["a code page in the declaration", Buffer.concat([Buffer.from(declared("Windows-1252")), windows1252])],
    ["a code page in the header", windows1252, "windows-1252"],
  ])("reads %s", (_, bytes, charset) => {
    expect(XmlElement.parse(bytes, { charset }).text).toBe("é€");
  });

  it("refuses bytes that are not of the charset, and a charset that it lacks", () => {
    expect(() => XmlElement.parse(windows1252)).toThrow(/not valid utf-8/);
    expect(() => XmlElement.parse(windows1252, { charset: "klingon" })).toThrow(/"klingon" is not known/);
  });
});

describe("writing", () => {
  it("keeps any text, in content and in attributes", () => {
    const property = fc.property(
      fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: "binary-ascii" })),
      (text) => {
        const back = XmlElement.parse(
          Buffer.from(`${new XmlElement("a", "", { attributes: { k: text }, children: [text] })}`),
        );
        expect([back.text, back.attribute("k")]).toEqual([text, text]);
      },
    );
    fc.assert(property, { numRuns: 300 });
  });

  it.each([0, 36, 41, 508, 513])("writes each kind of character after %i others", (pad) => {
    const lead = "x".repeat(pad);
    const written = (text) => `${new XmlElement("a", "", { children: [lead + text] })}`.slice(3 + pad, -4);
    const same = ["\x7f", "\x80", "\u07ff", "\u0800", "\ud7ff", "\ue000", "\ufffd", "😀😀", '"\t\n'];
    expect(same.map(written)).toEqual(same);
    expect(["é&", "<>", "\0\r", "\ufffe\uffff"].map(written)).toEqual([
      "é&amp;",
      "&lt;&gt;",
      "&#x0;&#xD;",
      "&#xFFFE;&#xFFFF;",
    ]);
    for (const half of ["\ud83d", "\ud83d<", "\ude00", "\ude00\ud83d"])
      expect(() => written(half)).toThrow(/surrogate/);
  });

  it("refuses half a surrogate pair and an illegal name", () => {
    expect(() => `${new XmlElement("a", "", { children: ["\ud800"] })}`).toThrow(/surrogate/);
    expect(() => new XmlName("a><b")).toThrow(/not a legal XML name/);
  });

  it("declares what it needs, and does not use a prefix that has been rebound", () => {
    const writer = new TextXmlWriter();
    writer.startElement(new XmlName("a", "urn:one", "p"));
    writer.startElement(new XmlName("b", "urn:two", "p"));
    writer.attribute(new XmlName("k", "urn:one"), "v");
    writer.endElement();
    writer.endElement();
    expect(`${writer}`).toBe('<p:a xmlns:p="urn:one"><p:b xmlns:p="urn:two" xmlns:b="urn:one" b:k="v"/></p:a>');
  });

  it("takes along the prefixes in scope when an element is moved", () => {
    const source = '<r xmlns:q="urn:q" xmlns="urn:r"><a type="q:T"><b/></a></r>';
    const moved = '<a xmlns="urn:r" xmlns:q="urn:q" type="q:T"><b/></a>';
    const reader = new TextXmlReader(source);
    const writer = new TextXmlWriter();
    reader.next();
    copyNode(reader, writer);
    expect([`${writer}`, `${XmlElement.parse(source).element()}`]).toEqual([moved, moved]);
  });
});

it.each(["<a>\ud800<b/></a>", "<a>\ud800x</a>", '<a x="\ud800""/>', "<a>\udc00</a>"])(
  "does not read half a surrogate pair in %j",
  (xml) => expect(() => XmlElement.parse(xml)).toThrow(/half of a surrogate pair/),
);

it("reads base64 with line breaks, and refuses other strays", () => {
  expect([...parseBase64("AQID\r\n BA==")]).toEqual([1, 2, 3, 4]);
  for (const bad of ["AQ*D", "A", "AQ=D"]) expect(() => parseBase64(bad)).toThrow(/base64/);
});

it.each([2, 3, 4, 130, 131, 132])("refuses each stray character anywhere among %i base64 digits", (length) => {
  const digits = "QUJD".repeat(40).slice(0, length);
  const reads = (text) => {
    try {
      return Buffer.from(digits, "base64").equals(parseBase64(text)) || "wrongly";
    } catch {
      return false;
    }
  };
  // The low byte of U+0141 is a digit.
  const others = Array.from({ length: 0x142 }, (_, code) => String.fromCharCode(code)).filter(
    (char) => !/[A-Za-z0-9+/]/.test(char),
  );
  for (const at of [0, 1, length - 1]) {
    const outcomes = others.map((char) => [char, reads(digits.slice(0, at) + char + digits.slice(at))]);
    expect(outcomes.filter(([, outcome]) => outcome)).toEqual([..."\t\n\r "].map((char) => [char, true]));
  }
});

it("bounds the nodes that one document's trees hold, and not those that are only read", () => {
  const limits = { maxTreeNodes: 4 };
  expect(XmlElement.parse('<a x="1"><b/>text</a>', limits).children).toHaveLength(2);
  for (const more of ["<b/><b/><b/><b/>", '<b x="" y="" z=""/>', '<b xmlns:x="x" xmlns:y="y" xmlns:z="z"/>'])
    expect(() => XmlElement.parse(`<a>${more}</a>`, limits)).toThrow(/maxTreeNodes/);
  const reader = new TextXmlReader(`<a>${"<b/>".repeat(10)}</a>`, limits);
  reader.skip();
  expect(reader.kind).toBe("eof");
});

it("gives all that is written so far at any step, and goes on unchanged", () => {
  const [a, b] = [new XmlName("a"), new XmlName("b")];
  const steps = [
    [(writer) => writer.startElement(a), "<a"],
    [(writer) => writer.startElement(b), "><b"],
    [(writer) => writer.int(1), ">1"],
    [(writer) => writer.endElement(), "</b>"],
    [(writer) => writer.startElement(b), "<b"],
    [(writer) => writer.text("x"), ">x"],
    [(writer) => writer.endElement(), "</b>"],
    [(writer) => writer.startElement(b), "<b"],
    [(writer) => writer.attribute(a, "v"), ' a="v"'],
    [(writer) => writer.text("y"), ">y"],
    [(writer) => writer.endElement(), "</b>"],
    [(writer) => writer.text("z"), "z"],
    [(writer) => writer.startElement(a), "<a"],
    [(writer) => writer.endElement(), "/>"],
    [(writer) => writer.endElement(), "</a>"],
  ];
  const upTo = (count) => steps.slice(0, count).reduce((text, [, added]) => text + added, "");
  for (let asked = 1; asked <= steps.length; asked++) {
    const writer = new TextXmlWriter();
    for (const [index, [step]] of steps.entries()) {
      step(writer);
      if (index + 1 === asked) expect(writer.toString()).toBe(upTo(asked));
    }
    expect(writer.toString()).toBe(upTo(steps.length));
  }
});
