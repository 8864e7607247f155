import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { httpAuthentication } from "@indigojs/transport-security";
import { expect, it, onTestFinished } from "vitest";
import { attachRoute } from "./index.ts";

function attach(uri, route, options = {}) {
  const attached = attachRoute(new URL(uri), route, options, { credentials: {}, reportError() {} });
  onTestFinished(() => attached.detach());
  return attached;
}

it("serves a request that offers h2c as an ordinary one", async () => {
  const echo = async (incoming, response) => response.end(`got ${await text(incoming)}`);
  const uri = await attach("http://127.0.0.1:0/a", { request: echo }).listening;
  const headers = { connection: "Upgrade, HTTP2-Settings", upgrade: "h2c", "http2-settings": "" };
  const body = "x".repeat(200_000);
  const [response] = await once(request(uri, { method: "POST", headers }).end(body), "response");
  expect([response.statusCode, (await text(response)) === `got ${body}`]).toEqual([200, true]);
});

it("gives plain requests to an owner of upgrades only while the path has no owner of requests", async () => {
  const fallback = (_, response) => response.end("fallback");
  const uri = await attach("http://127.0.0.1:0/a", { upgrade() {}, fallback }).listening;
  expect(await (await fetch(uri)).text()).toBe("fallback");
  attach(uri, { request: (_, response) => response.end("owner") });
  expect(await (await fetch(uri)).text()).toBe("owner");
});

it("takes the largest Windows token only on a port where an endpoint authenticates", async () => {
  const route = { request: (_, response) => response.end() };
  const uri = await attach("http://127.0.0.1:0/a", route).listening;
  const statusOf = async (size) => {
    const headers = { authorization: `Negotiate ${Buffer.alloc(size).toString("base64")}` };
    const [response] = await once(
      request(uri, { headers, agent: false })
        .on("error", () => {})
        .end(),
      "response",
    );
    return response.resume().statusCode;
  };
  expect(await statusOf(13_000)).toBe(431);
  attach(new URL("/b", uri), route, { security: httpAuthentication("basic") });
  expect([await statusOf(65_535), await statusOf(74_000)]).toEqual([200, 431]);
});
