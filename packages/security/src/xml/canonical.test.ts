import { createHash, createHmac } from "node:crypto";
import { XmlElement } from "@indigojs/xml";
import { expect, it } from "vitest";
import { canonicalize } from "./canonical.ts";
import { Signature } from "./signature.ts";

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
