// Messages that .NET Framework's WCF sent, read again at the time at which they were recorded.

import { readFileSync } from "node:fs";
import { parseContentType } from "@indigojs/core";
import { files } from "@indigojs/testing/documents";
import { hosted } from "@indigojs/testing/hosting";
import {
  basicHttp,
  customBinding,
  httpTransport,
  implement,
  importMetadata,
  messageSecurity,
  operation,
  serviceContract,
  t,
  textEncoder,
  ws2007Http,
  wsDualHttp,
  wsHttp,
  wsSecurity,
} from "indigojs";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { keyPairOf } from "./crypto/certificates.ts";
import { spelledOut } from "./element.ts";
import { Levels } from "./message/levels.ts";
import { verifyMessage } from "./message/verify.ts";
import { settingsOf } from "./settings.ts";
import { DIRECT } from "./tampering.fixture.ts";

const { recorded, ca, service, issuer, requests, replies, wsdl } = JSON.parse(
  readFileSync(new URL("../../testing/fixtures/framework-messages.json", import.meta.url), "utf8"),
);
const Echo = serviceContract({
  name: "IEcho",
  namespace: "urn:t",
  operations: {
    Echo: operation({ input: { text: t.string }, output: t.string }),
    Header: operation({ output: t.string }),
  },
});
const custom = (options) =>
  customBinding(wsSecurity({ protection: "symmetric", ...options }), textEncoder(), httpTransport());

beforeAll(() => vi.useFakeTimers({ toFake: ["Date"], now: new Date(recorded) }));
afterAll(() => vi.useRealTimers());

async function deliver(name, binding) {
  const seen = [];
  const note = (text, { identity }) => `${seen.push(`${text} from ${identity?.name}`)}`;
  const echo = implement(Echo, {
    Echo: ({ text }, context) => note(text, context),
    Header: (_input, context) => note(context.message.headers.unsigned.find("Tenant", "urn:h").element.text, context),
  });
  const credentials = { ...service, ca, tokenIssuers: issuer, passwordOf: () => "pw" };
  const { endpoint, errors } = await hosted(echo, binding, { credentials, endpoint: { addressFilter: "any" } });
  const headers =
    binding.messageVersion.soap === "1.1"
      ? { "content-type": "text/xml; charset=utf-8", soapaction: '"urn:t/IEcho/Echo"' }
      : { "content-type": "application/soap+xml; charset=utf-8" };
  const response = await fetch(endpoint.address, { method: "POST", headers, body: requests[name] });
  return {
    status: response.status,
    text: await response.text(),
    seen,
    errors: errors.map(({ error }) => error.message),
  };
}

describe("a host takes Framework's request", () => {
  const issuedToken = { audience: "urn:echo" };

  it.each([
    ["anonymous", wsHttp({ security: messageSecurity("none", DIRECT) }), "é from undefined"],
    ["username", wsHttp({ security: messageSecurity("username", DIRECT) }), "é from alice"],
    ["username, with a header", wsHttp({ security: messageSecurity("username", DIRECT) }), "acme from alice"],
    ["certificate", ws2007Http({ security: messageSecurity("certificate", DIRECT) }), "é from CN=alice"],
    ["basicHttp", basicHttp({ security: messageSecurity("certificate") }), "é from CN=alice"],
    ["encrypted first", custom({ client: "username", protectionOrder: "encrypt-before-sign" }), "é from alice"],
    [
      "issued token",
      ws2007Http({ security: messageSecurity("issued-token", { ...DIRECT, issuedToken }) }),
      "é from carol",
    ],
    [
      "issued token alone",
      custom({ client: "issued-token", issuedToken: { ...issuedToken, protectsMessages: true } }),
      "é from carol",
    ],
  ])("%s", async (name, binding, call) => {
    expect(await deliver(name, binding)).toMatchObject({ errors: [], status: 200, seen: [call] });
  });

  it.each([
    ["conversation", wsHttp({ security: messageSecurity("username", { negotiate: false }) }), "RSTR/SCT"],
    ["TLS 1.2", wsHttp({ security: messageSecurity("username") }), "RSTR/Issue"],
    ["TLS 1.0", wsHttp({ security: messageSecurity("username", { minTlsVersion: "TLSv1" }) }), "RSTR/Issue"],
    ["NTLM, dual", wsDualHttp({ security: messageSecurity("windows") }), "RSTR/Issue"],
  ])("that opens with %s, and answers it on the same connection", async (name, binding, action) => {
    expect(await deliver(name, binding)).toMatchObject({
      errors: [],
      status: 200,
      text: expect.stringContaining(`/${action}<`),
    });
  });

  it("in TLS 1.0 only on request", async () => {
    const { status, errors } = await deliver("TLS 1.0", wsHttp({ security: messageSecurity("username") }));
    expect([status, errors]).toEqual([500, [expect.stringContaining('minTlsVersion: "TLSv1"')]]);
  });
});

it.each([
  ["a result", /EchoResult>é!</],
  ["a header", /HeaderResult>none</, ["Trace"]],
  ["a signed fault of an encrypted operation", /<Mild .*>m</],
  ["an encrypted fault of a signed operation", /<Bad .*>b</],
])("a client from Framework's WSDL verifies %s", async (name, content, unsigned = []) => {
  const folder = files(wsdl)();
  const [{ binding }] = (await importMetadata(folder, { offline: true })).endpoints;
  const [element] = binding.elements;
  expect(element.options.faultLevels).toEqual({
    "urn:t/IEcho/FailMildFault": "sign",
    "urn:t/IEcho/FailSignedBadFault": "encrypt-and-sign",
  });
  const settings = settingsOf("", spelledOut(element.name, element.options));
  const encoder = binding.encoder.createEncoder();
  const [request, reply] = [replies[name].request, replies[name].reply].map((text) =>
    encoder.decode(Buffer.from(text), parseContentType(encoder.contentType)),
  );
  // The key that the client chose is in its request.
  const { signer } = verifyMessage(request, {
    settings,
    side: "service",
    level: "sign",
    keyring: { own: keyPairOf(service) },
  });
  const level = new Levels("request-reply", binding.messageVersion).demanded(settings, reply, request.headers.action);
  const { message } = verifyMessage(reply, { settings, side: "client", level, keyring: { sentKey: () => signer } });
  expect(`${message}`).toMatch(content);
  expect([...message.headers.unsigned].map(({ localName }) => localName)).toEqual(unsigned);
});
