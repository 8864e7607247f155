import { XmlElement } from "@indigojs/xml";
import { expect, it, vi } from "vitest";
import { claimHttps, httpsPolicy } from "./https-policy.ts";

const plain = `${httpsPolicy({ address: "https://a.test/" })[0]}`;

it("says nothing of a plain HTTP endpoint", () => {
  expect(httpsPolicy({ address: "http://a.test/" })).toEqual([]);
});

it.each([
  ["anonymous TLS", plain, "https://a.test/", 1],
  ["TLS at a plain address", plain, "http://a.test/", 0],
  ["a client certificate", plain.replace('"false"', '"true"'), "https://a.test/", 0],
  ["a timestamp", plain.replace("<sp:Layout>", "<sp:IncludeTimestamp/><sp:Layout>"), "https://a.test/", 0],
])("claims a policy for %s only if it can meet it", (_, text, address, claims) => {
  const element = XmlElement.parse(text);
  const claim = vi.fn();
  claimHttps({ address, claim, find: (name, namespace) => (element.is(name, namespace) ? element : undefined) });
  expect(claim).toHaveBeenCalledTimes(claims);
});
