import { expect, it } from "vitest";
import { proxyFor } from "./proxy.ts";

it("reads the proxy from the environment", () => {
  const env = { HTTP_PROXY: "plain:1", https_proxy: "http://secure:2", NO_PROXY: ".inside.test, other.test:8080" };
  const addresses = [
    "http://a.test",
    "https://a.test",
    "http://x.inside.test",
    "http://other.test:8080",
    "http://other.test",
    "http://localhost",
  ];
  expect(addresses.map((address) => proxyFor(new URL(address), undefined, env))).toEqual([
    "http://plain:1",
    "http://secure:2",
    undefined,
    undefined,
    "http://plain:1",
    undefined,
  ]);
  expect(proxyFor(new URL("http://a.test"), false, env)).toBeUndefined();
});

it("takes a bare domain in NO_PROXY to cover the names below it", () => {
  const env = { HTTP_PROXY: "http://plain:1", NO_PROXY: "corp.test" };
  const proxies = ["http://svc.corp.test", "http://othercorp.test"].map((url) =>
    proxyFor(new URL(url), undefined, env),
  );
  expect(proxies).toEqual([undefined, "http://plain:1"]);
});

it.each([
  ["10.0.0.0/8", "10.2.3.4", "11.0.0.1"],
  ["192.168.1.7", "192.168.1.7:81", "192.168.1.70"],
  ["192.168.1.7:81", "192.168.1.7:81", "192.168.1.7"],
  ["fd00::/8", "[fd12::1]", "[fe80::1]"],
  ["[FD00::]/8", "[fd12::1]", "10.0.0.1"],
  ["2001:db8:0:0::1", "[2001:db8::1]:81", "[2001:db8::2]"],
  ["[2001:db8::1]:81", "[2001:db8::1]:81", "[2001:db8::1]"],
  ["10.0.0.0/99, 10.0.0.0/, a.test", "a.test", "10.0.0.0"],
])("takes %s in NO_PROXY to cover %s, and not %s", (NO_PROXY, ...hosts) => {
  const env = { HTTP_PROXY: "http://plain:1", NO_PROXY };
  expect(hosts.map((host) => proxyFor(new URL(`http://${host}`), undefined, env))).toEqual([
    undefined,
    "http://plain:1",
  ]);
});
