import {
  binaryEncoder,
  compositeDuplex,
  createClient,
  customBinding,
  httpTransport,
  implement,
  importMetadata,
  netHttp,
  netTcp,
  oneWay,
  operation,
  serviceContract,
  serviceMetadata,
  tcpTransport,
  textEncoder,
} from "indigojs";
import { describe, expect, it } from "vitest";
import { freePort } from "./free-ports.mjs";
import { expectTabs, serve, tabService } from "./patterns.fixture.ts";
import { buildMono, describeWith, MONO, startForTest } from "./peers.fixture.ts";
import { compile, scratch, writeCode } from "./wsdl-check.fixture.ts";

const describedAt = async (service, binding) =>
  importMetadata((await serve(service, binding, { behaviors: [serviceMetadata()] })).address);

async function generatedTab(description, name) {
  const code = writeCode(description, scratch(name));
  expect(await compile([code])).toBe("");
  const { ITab, endpoints } = await import(code);
  return { ITab, ...Object.values(endpoints)[0] };
}

describeWith(MONO, "code generated from a duplex WSDL", () => {
  // Mono's own WSDL is defective, so it comes from an Indigo host of the same contract.
  it("gets callbacks from a Mono host over net.tcp", async () => {
    const { ITab, binding } = await generatedTab(await describedAt(tabService(), netTcp({ security: "none" })), "tab");
    const address = `net.tcp://127.0.0.1:${await freePort()}/tab`;
    const peer = startForTest([...(await buildMono("mono-duplex", "duplex-contract")), "tab", address]);
    await peer.waitFor("ready");
    await expectTabs((callbacks) => createClient(ITab, { address, binding, callbacks }));
  });
});

describe("a round trip through WSDL", () => {
  const Ping = operation({ oneWay: true });
  const Sink = serviceContract({ name: "ISink", operations: { Ping } });
  const callback = serviceContract({ name: "IBack", operations: { Pong: Ping } });
  const Mirror = serviceContract({ name: "IMirror", operations: { Ping }, callback });

  it.each([
    [Sink, customBinding(oneWay({ packetRoutable: true }), textEncoder(), httpTransport())],
    [Sink, customBinding(oneWay(), binaryEncoder(), tcpTransport())],
    [Mirror, customBinding(compositeDuplex(), oneWay(), textEncoder(), httpTransport())],
    [Mirror, netHttp(), "binaryEncoder > webSocketTransport"],
  ])("gives a stack that works with the original (%#)", async (contract, binding, ...renamed) => {
    const seen = [];
    const Ping = (_, context) => (contract === Mirror ? context.callback.Pong() : seen.push("arrived"));
    const description = await describedAt(implement(contract, { Ping }), binding);
    const imported = description.endpoint().binding;
    const protocols = ({ elements }) => elements.slice(0, -2).map(({ options }) => options);
    expect([`${binding}`, ...renamed]).toContain(`${imported}`);
    expect(protocols(imported)).toEqual(protocols(binding));
    await using client = description.createClient({ callbacks: { Pong: () => seen.push("arrived") } });
    await client.Ping();
    await expect.poll(() => seen, { timeout: 10_000 }).toEqual(["arrived"]);
  });
});
