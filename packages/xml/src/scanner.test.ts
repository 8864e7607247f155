import fc from "fast-check";
import { SaxesParser } from "saxes";
import { afterEach, describe, expect, it, vi } from "vitest";
import { Scanner } from "./scanner.ts";
import { TextXmlReader } from "./text-reader.ts";
import { Tokenizer } from "./tokenizer.ts";

afterEach(() => vi.restoreAllMocks());

/** With `whole`, it takes each leaf that it can in one step. */
function ours(text, whole = false) {
  const scanner = new Scanner(Buffer.from(text), 1024);
  const nodes = [];
  try {
    for (let node = scanner.next(); node !== undefined; node = scanner.next()) {
      if (node === null || typeof node === "string") {
        nodes.push(node);
        continue;
      }
      const attributes = (node.attributes ?? [])
        .slice(0, scanner.attributeCount)
        .map(({ name, value }) => [name.text, value]);
      nodes.push([node.text, scanner.line, scanner.offset, attributes]);
      const leaf = whole ? scanner.takeLeaf(true) : undefined;
      if (leaf !== undefined) nodes.push(...(leaf === "" ? [] : [leaf]), null);
    }
  } catch (thrown) {
    nodes.push({ error: thrown.cause.message });
  }
  return nodes;
}

function saxes(text) {
  const parser = new SaxesParser();
  const nodes = [];
  let depth = 0;
  parser.on("opentag", ({ name, attributes }) => {
    depth++;
    nodes.push([name, parser.line, parser.position, Object.entries(attributes)]);
  });
  parser.on("closetag", () => depth-- && nodes.push(null));
  parser.on("text", (text) => depth > 0 && nodes.push(text));
  parser.on("cdata", (text) => nodes.push(text));
  try {
    parser.write(text).close();
  } catch ({ message }) {
    if (message.includes("unexpected close tag")) nodes.pop();
    nodes.push({ error: message });
  }
  return nodes;
}

function expectSame(text) {
  const expected = saxes(text);
  expect(ours(text), JSON.stringify(text)).toEqual(expected);
  expect(ours(text, true), JSON.stringify(text)).toEqual(expected);
}

const DECLARATIONS = ["", '<?xml version="1.0" encoding="utf-8"?>\r\n', '<?xml version="1.1"?>'];

describe("gives the nodes, places and errors of saxes", () => {
  it.each(DECLARATIONS)("for each kind of character in a name, a value and a text %j", (declaration) => {
    const edges = [0x2027, 0x2028, 0x2029, 0xd7ff, 0xe000, 0xfeff, 0xfffd, 0xfffe, 0xffff, 0x10000, 0xeffff, 0xf0000];
    for (const code of [...Array(0x180).keys(), ...edges]) {
      const c = String.fromCodePoint(code);

      const leaves = [
        `<r k="${c}" l="x${c}"/>`,
        `<r${c}k="x" l="y"/>`,
        `<b>x${c}${c}y</b>`,
        `<b>${c}</b>`,
        `<b${c}>x</b${c}>`,
        `<${c}b>x</${c}b>`,
        `<b k="${c}"/>`,
        `<b ${c}="v" k${c}='${c}'/>`,
        `<!--${c}-->`,
        `<![CDATA[${c}]]>`,
        `&#100${c}0;`,
        `&#x100${c}0;`,
        c,
      ];
      // The second of two alike is the one that is expected.
      expectSame(`${declaration}<a><r k="x" l="x"/><r k="x" l="x"/><r k="${c}" l="x"/></a>`);
      for (const leaf of leaves) expectSame(`${declaration}<a>${leaf}<c>z</c></a>`);
      expectSame(`${declaration}<a/>${c}`);
    }
  });

  it("for any run of good and bad pieces", () => {
    const piece = fc.constantFrom(
      ...["<b>x</b>", "<p:b>1.5</p:b>", "<b></b>", "<b>a>b</b>", "<b>é</b>", "<b>😀</b>", "<b k='1'>x</b>", "<b/>"],
      ...["<b.c>x</b.c>", "<bxc>x</bxc>", "<b xmlns='a+(b'>x</b>", "<b xmlns='aa(b'>x</b>", "<b\nxmlns='u'\r\n/>"],
      ...["<b k='>'>", '<b k="\'" l="&lt;\t"/>', "<b k='&x'>", "<b k=v>", "<b k='<'>", "<b k='", "'>", ";"],
      ...["<b>&amp;</b>", "&lt;", "&#65;", "&", "&x;", "]", "]]", ">", "<", "x", " ", "\n", "\r\n", "\r"],
      ...["<!--c-->", "<!--\n<b>-->", "<!-->", "<!--a--b-->", "-->", "<![CDATA[<b>x\r\n</b>]]>", "<![CDATA[]]>"],
      ...["<![CDATA[", "<?p?>", "<!x>", "<b>]]></b>", "<b>x</bb>", "<bb>x</b>", "<b>x</b >", "<b>", "</b>", "</a>"],
      ...[
        "<b k='1' l='2'/>",
        "<b k='1'l='2'/>",
        "<b k='1' />",
        "<b k = '2'/>",
        "<b k='1\n2'/>",
        "<b k='\r\n'/>",
        "<b\nk='1'/>",
      ],
      ...['<b k="1"/>', "<b k='12'/>", "<b kk='1'/>", "<b k/>", "<b k='1'/ >", "<é ü='ß&#xE9;'>€</é>", "<b k=']]>'/>"],
      ...[
        "&#x1F600;",
        "&#xD800;",
        "&#x110000;",
        "&#X41;",
        "&#;",
        "&#x;",
        "&#0000000000000065;",
        "&quot;&apos;&gt;",
        "&ampx;",
        "&am;",
      ],
    );
    const pieces = (maxLength) => fc.array(piece, { maxLength }).map((each) => each.join(""));
    const outside = fc.oneof(fc.constantFrom("", "<!--c-->\n"), pieces(2));
    fc.assert(
      fc.property(fc.constantFrom(...DECLARATIONS), outside, pieces(6), outside, (declaration, ahead, inner, behind) =>
        // The tokenizer forgives white space at the very start.
        expectSame(`${(declaration + ahead).trimStart()}<a>${inner}</a>${behind}`),
      ),
      { numRuns: 10_000 },
    );
  });

  it("wherever a document is cut short", () => {
    const text = `${DECLARATIONS[1]}<!--c--><a><b>x</b>\n<c k="v">&lt;<![CDATA[y]]></c><b/></a>`;
    for (let length = 0; length <= text.length; length++) expectSame(text.slice(0, length));
  });

  it.each([
    ["a long text with a reference", `<c>${"x".repeat(40_000)}&amp;</c>`],
    ["a long text with line ends", `<c>${"x\r\n".repeat(20_000)}</c>`],
    ["many attributes", `<c ${Array.from({ length: 70 }, (_, n) => `k${n}="v"`).join(" ")}/>`],
    ["many pieces", "<c k='v'/>".repeat(300)],
    ["more names than it keeps", Array.from({ length: 4200 }, (_, n) => `<n${n} k${n}="v"/><b k="v"/>`).join("")],
  ])("around %s", (_, middle) => {
    expectSame(`<a>${"<b>x</b>\n".repeat(300)}${middle}<b>y</b></a>`);
  });
});

it.each(["<a/>", '<?xml version="1.0"?><a/>'])("counts every kind of line end ahead of %s", (text) => {
  expect(new TextXmlReader(`\r\r\n\n${text}`).line).toBe(4);
});

it("reads a usual message with no second pass", () => {
  const parse = vi.spyOn(Tokenizer.prototype, "next");
  const item = "\r\n<r id=\"a &lt; b\"/><i><n>1</n><o i:nil='true'/><p>a &amp; b</p><名前 größe='😀'>é</名前></i>";
  expectSame(`${DECLARATIONS[1]}<!--c--><a xmlns:i="urn:i"><h id="7"><![CDATA[x]]></h>${item.repeat(400)}</a>\n`);
  expect(parse).not.toHaveBeenCalled();
  expectSame("<a><?p?></a>");
  expect(parse).toHaveBeenCalled();
});

it("resolves a prefix in each document's own scope", () => {
  const read = (namespace) => {
    const reader = new TextXmlReader(`<a xmlns:p="${namespace}"><p:b p:nil="true"/></a>`);
    reader.next();
    return reader;
  };
  const [first, second] = [read("urn:one"), read("urn:two")];
  expect([first, second].map(({ namespace, attributes }) => [namespace, attributes[0].namespace])).toEqual([
    ["urn:one", "urn:one"],
    ["urn:two", "urn:two"],
  ]);
});

it("shows every node to a reader that has its own advance()", () => {
  class Loud extends TextXmlReader {
    advance() {
      super.advance();
      if (this.kind === "text") this.value = this.value.toUpperCase();
    }
  }

  const reader = new Loud("<a><b>x</b></a>");
  reader.next();
  expect(reader.readText()).toBe("X");
});

it.each(["<a><b>secret</b></a>", "<a><?p?><b>secret</b></a>"])(
  "leaves no document behind as the subject of the last match: %s",
  (text) => {
    const scanner = new Scanner(Buffer.from(text), 1024);
    while (scanner.next() !== undefined);
    const subject = RegExp.input;
    expect(subject).not.toContain("secret");
  },
);
