import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { encoderSuite, transportSuite } from "@indigojs/conformance";
import {
  basicHttp,
  binaryEncoder,
  compositeDuplex,
  createClient,
  customBinding,
  implement,
  Message,
  memoryTransport,
  mtomEncoder,
  operation,
  protobufEncoder,
  reliableSession,
  ServiceHost,
  serviceContract,
  t,
  tcpTransport,
  textEncoder,
} from "indigojs";
import { describe, expect, it, onTestFinished } from "vitest";
import { chunking } from "./chunking.ts";
import { jsonEncoder } from "./json.ts";
import { udpTransport } from "./udp.ts";

const Echo = serviceContract({
  name: "IEcho",
  operations: { Echo: operation({ input: { text: t.string }, output: t.string }) },
});
const UDP = "soap.udp://127.0.0.1:0/test";
const TCP = "net.tcp://127.0.0.1:0/test";

async function host(binding, address) {
  const [seen, errors] = [[], []];
  const service = implement(Echo, { Echo: ({ text }) => seen.push(text) && text });
  const opened = new ServiceHost(service, { onError: (error) => errors.push(error) });
  const endpoint = opened.addEndpoint({ address, binding });
  onTestFinished(() => opened.abort());
  await opened.open();
  return { address: endpoint.address, seen, errors };
}

describe.each([
  ["the JSON encoder", encoderSuite({ encoder: jsonEncoder() })],
  [
    "the UDP transport",
    transportSuite({ binding: customBinding(textEncoder(), udpTransport()), address: UDP, datagramSize: 65_507 }),
  ],
  [
    "chunking",
    transportSuite({
      binding: customBinding(chunking(), binaryEncoder(), tcpTransport({ maxMessageSize: 20_000 })),
      address: TCP,
    }),
  ],
])("%s conforms", (_, checks) => {
  for (const { name, run } of checks) it(name, run);
});

it("imports nothing but public exports", () => {
  const files = readdirSync(import.meta.dirname).filter((name) => !name.endsWith(".test.ts"));
  const imports = files.flatMap((name) => [
    ...readFileSync(`${import.meta.dirname}/${name}`, "utf8").matchAll(/from "(?!node:)(.*)"/g),
  ]);
  expect([...new Set(imports.map(([, from]) => from))].sort()).toEqual([
    "@indigojs/core",
    "@indigojs/core/dialogs",
    "@indigojs/framing",
    "@indigojs/xml",
  ]);
});

it("carries JSON in a preset", async () => {
  const { address } = await host(basicHttp({ encoder: jsonEncoder() }), "http://127.0.0.1:0/echo");
  const call = ["Echo", { xmlns: "http://tempuri.org/" }, ["text", {}, "<é>"]];
  const response = await fetch(address, {
    method: "POST",
    headers: { "content-type": "application/soap+json", soapaction: '"http://tempuri.org/IEcho/Echo"' },
    body: JSON.stringify([
      "s:Envelope",
      { "xmlns:s": "http://schemas.xmlsoap.org/soap/envelope/" },
      ["s:Body", {}, call],
    ]),
  });
  expect((await response.json())[2][2][2]).toEqual(["EchoResult", {}, "<é>"]);
});

it.each([textEncoder, binaryEncoder, mtomEncoder, protobufEncoder, jsonEncoder])(
  "chunks what %o writes",
  async (encoder) => {
    const binding = customBinding(chunking({ size: 1000 }), encoder(), memoryTransport({ maxMessageSize: 4000 }));
    const { address } = await host(binding, "memory://chunks/echo");
    await using client = createClient(Echo, { address, binding });
    for (const text of ["small", "large ".repeat(10_000)]) expect(await client.Echo({ text })).toBe(text);
  },
);

it("refuses chunks past the limit, and a session that ends between them", async () => {
  const inner = [binaryEncoder(), tcpTransport()];
  const { address, seen, errors } = await host(customBinding(chunking({ maxMessageSize: 1000 }), ...inner), TCP);
  await using factory = customBinding(...inner).buildChannelFactory("duplex-session");
  await factory.open();
  for (const count of [5, 1]) {
    const channel = factory.createChannel(address);
    await channel.open();
    const body = '<Chunk xmlns="urn:example:chunking"/>';
    for (let n = 0; n < count; n++) await channel.send(new Message({ action: "urn:example:chunking/More", body }));
    await channel.close().catch(() => undefined);
  }
  await expect.poll(() => errors.map(({ code }) => code)).toEqual(["LIMIT_EXCEEDED", "PROTOCOL_VIOLATION"]);
  expect(seen).toEqual([]);
});

it("holds a reliable session of large messages over UDP that loses every fifth datagram", async () => {
  // Stands between the client and the service, and in front of the client's own listener.
  const relay = async (target) => {
    const socket = createSocket("udp4");
    const counts = { passed: 0, lost: 0 };
    onTestFinished(() => socket.close());
    socket.on("message", (bytes) => {
      if ((counts.passed + counts.lost) % 5 === 0) counts.lost++;
      else socket.send(bytes, target(), "127.0.0.1", () => counts.passed++);
    });
    await once(socket.bind(0, "127.0.0.1"), "listening");
    return { base: `soap.udp://127.0.0.1:${socket.address().port}/`, counts };
  };
  let clientListener = null;
  const udp = udpTransport();
  const spied = {
    ...udp,
    buildChannelListener(...args) {
      clientListener = udp.buildChannelListener(...args);
      return clientListener;
    },
  };
  const stack = (duplex, transport) =>
    customBinding(
      chunking({ size: 4000 }),
      reliableSession({
        retryIntervalMs: 30,
        acknowledgementIntervalMs: 5,
        maxRetryCount: 20,
        maxTransferWindowSize: 8,
      }),
      compositeDuplex(duplex),
      jsonEncoder(),
      transport,
    );
  const { address, seen } = await host(stack({}, udp), UDP);
  const there = await relay(() => Number(new URL(address).port));
  const back = await relay(() => Number(clientListener.uri.port));
  const binding = stack({ clientBaseAddress: back.base, clientListenAddress: "soap.udp://127.0.0.1:0/" }, spied);
  const client = createClient(Echo, { address, via: `${there.base}test`, binding });
  onTestFinished(() => client.$abort());
  const texts = Array.from({ length: 20 }, (_, n) => `${n} `.repeat(n === 7 ? 50_000 : 1));
  expect(await Promise.all(texts.map((text) => client.Echo({ text })))).toEqual(texts);
  await client.$close();
  expect(seen).toEqual(texts);
  expect(Math.min(there.counts.lost, back.counts.lost)).toBeGreaterThan(8);
});
