import fc from "fast-check";
import { SaxesParser } from "saxes";
import { describe, expect, it } from "vitest";
import { Tokenizer } from "./tokenizer.ts";

function ours(text) {
  const tokenizer = new Tokenizer(text, 1024);
  const tokens = [];
  try {
    for (let more = tokenizer.more(); more; more = tokenizer.more()) tokens.push(...more);
  } catch (thrown) {
    return thrown.cause.message;
  }
  return tokens.map((token) => (token?.name ? [token.name, token.line, token.end] : token));
}

function unchanged(text) {
  const parser = new SaxesParser();
  const tokens = [];
  parser.on("opentag", ({ name }) => tokens.push([name, parser.line, parser.position]));
  parser.on("closetag", () => tokens.push(null));
  parser.on("text", (text) => tokens.push(text));
  parser.on("cdata", (text) => tokens.push(text));
  try {
    parser.write(text).close();
  } catch (thrown) {
    return thrown.message;
  }
  return tokens;
}

const VERSIONS = ["", '<?xml version="1.1"?>'];

describe("the short path for plain elements gives the tokens, places and errors of unchanged saxes", () => {
  it.each(VERSIONS)("for each kind of character in a name and in a text %s", (declaration) => {
    const edges = [0x2027, 0x2028, 0x2029, 0xd7ff, 0xd800, 0xdfff, 0xe000, 0xfffd, 0xfffe, 0xffff];
    for (const code of [...Array(0x180).keys(), ...edges]) {
      const c = String.fromCharCode(code);
      for (const leaf of [`<b>x${c}${c}y</b>`, `<b${c}>x</b${c}>`, `<${c}b>x</${c}b>`]) {
        const text = `${declaration}<a>${leaf}<c>z</c></a>`;
        expect(ours(text), JSON.stringify(text)).toEqual(unchanged(text));
      }
    }
  });

  it("for any run of good and bad pieces", () => {
    const piece = fc.constantFrom(
      ...["<b>x</b>", "<p:b>1.5</p:b>", "<b></b>", "<b>a>b</b>", "<b>é</b>", "<b>😀</b>", "<b k='1'>x</b>", "<b/>"],
      ...["<b>&amp;</b>", "&lt;", "]", "]]", ">", "x", "\n", "\r\n", "<!--c-->", "<![CDATA[<b>x</b>]]>"],
      ...["<b>]]></b>", "<b>x</bb>", "<bb>x</b>", "<b>x</b >", "<b>", "</b>", "</a>"],
    );
    fc.assert(
      fc.property(fc.constantFrom(...VERSIONS), fc.array(piece, { maxLength: 6 }), (declaration, pieces) => {
        const text = `${declaration}<a>${pieces.join("")}</a>`;
        expect(ours(text)).toEqual(unchanged(text));
      }),
      { seed: 1, numRuns: 5000 },
    );
  });

  it.each(["<b>x</b>", "<b>x</b><b>y</b>", "<a></a><b>x</b>"])("outside a root: %s", (text) => {
    expect(ours(text)).toEqual(unchanged(text));
  });

  it("wherever a slice ends", () => {
    for (let pad = 32_730; pad < 32_770; pad++) {
      const text = `<a><p>${"x".repeat(pad)}</p><b>text</b><c>more</c></a>`;
      expect(ours(text)).toEqual(unchanged(text));
    }
  });
});

it("leaves no document behind as the subject of the last match", () => {
  const tokenizer = new Tokenizer("<a><b>secret</b></a>", 1024);
  while (tokenizer.more());
  const subject = RegExp.input;
  expect(subject).toBe("");
});
