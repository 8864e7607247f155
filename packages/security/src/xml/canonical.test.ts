import { createHash, createHmac } from "node:crypto";
import { NamespaceScope, XmlElement } from "@indigojs/xml";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { canonicalize, digestOf } from "./canonical.ts";
import { Signature } from "./signature.ts";
import { UnparsedElement } from "./unparsed.ts";

// Exclusive XML Canonicalization 1.0, section 2.2, with white space left out.
const DOCUMENT =
  '<n0:local xmlns:n0="foo:bar" xmlns:n3="ftp://example.org"><n1:elem2 xmlns:n1="http://example.net" xml:lang="en"><n3:stuff xmlns:n3="ftp://example.org"/></n1:elem2></n0:local>';

it("the inclusive form declares on its root every prefix that is in scope", () => {
  expect(canonicalize(XmlElement.parse(DOCUMENT).element(), { inclusive: true })).toBe(
    '<n1:elem2 xmlns:n0="foo:bar" xmlns:n1="http://example.net" xmlns:n3="ftp://example.org" xml:lang="en"><n3:stuff></n3:stuff></n1:elem2>',
  );
});

it("the inclusive form undeclares a default namespace only where one is in force", () => {
  const root = XmlElement.parse('<a xmlns="urn:a"><b xmlns=""><c xmlns=""/></b></a>');
  expect(canonicalize(root, { inclusive: true })).toBe('<a xmlns="urn:a"><b xmlns=""><c></c></b></a>');
  expect(canonicalize(root.element(), { inclusive: true })).toBe("<b><c></c></b>");
});

it.each(["named", "implied"])(
  "a signature verifies with the inclusive form %s, and covers the prefixes in scope",
  (how) => {
    const [dsig, form] = [
      "http://www.w3.org/2000/09/xmldsig#",
      'Algorithm="http://www.w3.org/TR/2001/REC-xml-c14n-20010315"',
    ];
    const digest = createHash("sha1").update('<b xmlns:p="urn:p">1</b>').digest("base64");
    const transforms = how === "named" ? `<Transforms><Transform ${form}></Transform></Transforms>` : "";
    const info = `<CanonicalizationMethod ${form}></CanonicalizationMethod><SignatureMethod Algorithm="${dsig}hmac-sha1"></SignatureMethod><Reference URI="#b">${transforms}<DigestMethod Algorithm="${dsig}sha1"></DigestMethod><DigestValue>${digest}</DigestValue></Reference>`;
    const key = Buffer.from("key");
    const value = createHmac("sha1", key)
      .update(`<SignedInfo xmlns="${dsig}" xmlns:p="urn:p">${info}</SignedInfo>`)
      .digest("base64");
    const check = (namespace) => {
      const [body, element] = XmlElement.parse(
        `<a xmlns:p="${namespace}"><b>1</b><Signature xmlns="${dsig}"><SignedInfo>${info}</SignedInfo><SignatureValue>${value}</SignatureValue></Signature></a>`,
      ).elements();
      const signature = new Signature(element, "sha1");
      return [signature.isBy(key), signature.matches(signature.references[0], body)];
    };
    expect([check("urn:p"), check("urn:q")]).toEqual([
      [true, true],
      [false, false],
    ]);
  },
);

describe.each([
  ["a tree", (body) => body],
  ["text", (body, content) => new UnparsedElement(body, Buffer.from(content), {})],
])("a body that is held as %s", (_, hold) => {
  const bodyOf = (declarations, content) =>
    hold(
      XmlElement.parse(`<s:Envelope xmlns:s="urn:s"${declarations}><s:Body>${content}</s:Body></s:Envelope>`).element(),
      content,
    );
  const AROUND = ' xmlns="urn:d" xmlns:p="urn:p" xmlns:q="urn:a"';
  const CONTENT =
    '<a p:k="&#9;\n" q:k=\'"\' z="é"><b xmlns="" xmlns:p="urn:2"/>&#13;\r\n<!--c--><![CDATA[<&>]]>😀</a><p:c/>';
  const REST = 'z="é" q:k="&quot;" p:k="&#x9; ">';
  const TEXT = "&#xD;\n&lt;&amp;&gt;😀";

  it.each([
    [
      {},
      `<s:Body xmlns:s="urn:s"><a xmlns="urn:d" xmlns:p="urn:p" xmlns:q="urn:a" ${REST}<b xmlns=""></b>${TEXT}</a><p:c xmlns:p="urn:p"></p:c></s:Body>`,
    ],
    [
      { prefixes: ["", "p", "absent"] },
      `<s:Body xmlns="urn:d" xmlns:p="urn:p" xmlns:s="urn:s"><a xmlns:q="urn:a" ${REST}<b xmlns="" xmlns:p="urn:2"></b>${TEXT}</a><p:c></p:c></s:Body>`,
    ],
    [
      { inclusive: true },
      `<s:Body${AROUND} xmlns:s="urn:s"><a ${REST}<b xmlns="" xmlns:p="urn:2"></b>${TEXT}</a><p:c></p:c></s:Body>`,
    ],
  ])("has the canonical form of the specification with %j", (options, expected) => {
    expect(canonicalize(bodyOf(AROUND, CONTENT), options)).toBe(expected);
  });

  it("has the digest of its whole text when that is long", () => {
    const expected = `<s:Body xmlns:s="urn:s">${"<a>😀</a>".repeat(10_000)}</s:Body>`;
    expect(digestOf(bodyOf("", "<a>😀</a>".repeat(10_000)), "sha1", {})).toEqual(
      createHash("sha1").update(expected).digest(),
    );
  });

  it.each([
    ["the inclusive form", { inclusive: true }],
    ["a long list of prefixes", { prefixes: Array.from({ length: 256 }, (_, n) => `p${n}`) }],
  ])("does not search every prefix for each element in %s", (_, options) => {
    const declarations = Array.from({ length: 200 }, (_, n) => ` xmlns:p${n}="urn:p"`).join("");
    const body = bodyOf(declarations, '<a xmlns=""/>'.repeat(500));
    const lookup = vi.spyOn(NamespaceScope.prototype, "lookup");
    onTestFinished(() => lookup.mockRestore());
    canonicalize(body, options);
    expect(lookup.mock.calls.length).toBeLessThan(10 * 500);
  });
});
