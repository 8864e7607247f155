import { XmlElement } from "@indigojs/xml";
import { expect, it } from "vitest";
import { ALTERED } from "../tampering.fixture.ts";
import { canonicalize } from "./canonical.ts";
import { decryptedElement } from "./encryption.ts";

it.each([
  ['<s:Header xmlns:s="urn:s" xmlns:p="urn:p"/>', '<p:a xmlns:p="urn:p" xmlns:s="urn:s"></p:a>'],
  ['<Header xmlns="urn:s" xmlns:p="urn:p"/>', '<p:a xmlns="urn:s" xmlns:p="urn:p"></p:a>'],
])("a decrypted element sees the prefixes of %s and no other", (parent, expected) => {
  const element = decryptedElement(Buffer.from("<p:a/>"), XmlElement.parse(parent), {});
  expect(canonicalize(element, { inclusive: true })).toBe(expected);
});

it.each(["", "<a/><b/>", "<a/></Header><Header>", "<a/></Header><!--"])("%j is not one decrypted element", (plain) => {
  const parent = XmlElement.parse('<Header xmlns="urn:s"/>');
  expect(() => decryptedElement(Buffer.from(plain), parent, {})).toThrow(ALTERED);
});
