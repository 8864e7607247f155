import { SOAP_NAMESPACES } from "@indigojs/core";
import { LimitError, XmlElement } from "@indigojs/xml";
import { expect, it } from "vitest";
import { ALTERED } from "../tampering.fixture.ts";
import { canonicalize } from "../xml/canonical.ts";
import { DecryptedBody } from "./decrypted-body.ts";

function open(plain, { limits = {}, inspect = () => {}, beside = "" } = {}) {
  const body = XmlElement.parse(`<s:Body xmlns:s="${SOAP_NAMESPACES["1.2"]}">${beside}<data/>${beside}</s:Body>`);
  return new DecryptedBody(body, body.element(), Buffer.from(plain), limits, inspect);
}

it.each([
  "<a/></s:Body><s:Body><b/>",
  "<a/></s:Body>x<s:Body>",
  "<a/></s:Body></s:Envelope><!--",
  "<a/></s:Body></s:Envelope><s:Envelope><s:Body>",
  "<a>",
  "<p:a/>",
  Buffer.from("<a>\xff</a>", "latin1"),
])("refuses content that is not well formed by itself: %s", (plain) => {
  expect(() => open(plain).check()).toThrow(ALTERED);
  expect(() => canonicalize(open(plain))).toThrow(ALTERED);
});

it("keeps to the reader's limits", () => {
  expect(() => open("<a><b/></a>", { limits: { maxDepth: 3 } }).check()).toThrow(LimitError);
});

it.each([0, 1, 2])("shows each tag that has attributes once, after %i digests", (digests) => {
  const seen = [];
  const body = open('<a k="1"><b/><c k="2"/></a>', { inspect: (tag) => seen.push(tag.attribute("k")) });
  for (let count = 0; count < digests; count++) canonicalize(body);
  body.check();
  expect(seen).toEqual(["1", "2"]);
});

it("has the text beside its ciphertext in its canonical form", () => {
  expect(canonicalize(open("<a/>", { beside: "&lt;" }))).toContain(">&lt;<a></a>&lt;</s:Body>");
});
