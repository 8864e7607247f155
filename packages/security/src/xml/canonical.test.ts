import { XmlElement } from "@indigojs/xml";
import { expect, it } from "vitest";
import { canonicalize } from "./canonical.ts";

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
