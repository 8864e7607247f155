import { transportSuite } from "@indigojs/conformance";
import { Binding, Fault, Message } from "@indigojs/core";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { textEncoder } from "@indigojs/encoder-text";
import { httpTransport } from "@indigojs/transport-http";
import { memoryTransport } from "@indigojs/transport-memory";
import { tcpTransport } from "@indigojs/transport-tcp";
import { XmlElement } from "@indigojs/xml";
import { describe, expect, it, onTestFinished } from "vitest";
import { oneWay, plugin } from "./index.ts";

const stacks = {
  http: [textEncoder(), httpTransport()],
  "net.tcp": [binaryEncoder(), tcpTransport()],
  memory: [textEncoder(), memoryTransport({ shapes: ["duplex-session"] })],
};
const note = (text) => new Message({ action: "urn:note", body: `<note>${text}</note>` });
const textOf = (message) => message?.body.elements()[0].text;

async function opened(object) {
  onTestFinished(() => object.abort());
  await object.open();
  return object;
}

async function listen(scheme, { address = `${scheme}://127.0.0.1:0/in`, ...options } = {}) {
  const listener = await opened(
    new Binding([oneWay(options), ...stacks[scheme]]).buildChannelListener("one-way", address),
  );
  return { listener, input: await opened(await listener.accept()), address: listener.uri.href };
}

async function connect(scheme, address, options) {
  const factory = await opened(new Binding([oneWay(options), ...stacks[scheme]]).buildChannelFactory("one-way"));
  return opened(factory.createChannel(address));
}

describe.each(Object.keys(stacks))("over %s", (scheme) => {
  const binding = new Binding([oneWay(), ...stacks[scheme]]);
  for (const { name, run } of transportSuite({ binding, address: `${scheme}://127.0.0.1:0/conformance` }))
    it(name, run);

  it("merges the messages of many senders into one channel", async () => {
    const { input, address } = await listen(scheme);
    for (const text of ["a", "b", "c"]) await (await connect(scheme, address)).send(note(text));
    expect([await input.receive(), await input.receive(), await input.receive()].map(textOf)).toEqual(["a", "b", "c"]);
  });

  it("holds senders back while no one reads", async () => {
    const { input, address } = await listen(scheme, { maxPendingMessages: 2 });
    const output = await connect(scheme, address);
    const flood = async () => {
      for (let sent = 0; sent < 1000; sent++) await output.send(note("x".repeat(200_000)), { timeoutMs: 500 });
    };
    await expect(flood()).rejects.toMatchObject({ code: "TIMEOUT" });
    expect(input.incoming.size).toBe(2);
  });

  it("leaves what it has accepted to be read after the listener closes", async () => {
    const { listener, input, address } = await listen(scheme);
    const output = await connect(scheme, address);
    await output.send(note("kept"));
    await listener.close();
    expect([textOf(await input.receive()), await input.receive()]).toEqual(["kept", undefined]);
  });

  it("reaches a listener that has been restarted", async () => {
    const first = await listen(scheme);
    const output = await connect(scheme, first.address);
    await output.send(note("one"));
    await first.listener.close();
    const second = await listen(scheme, { address: first.address });
    await output.send(note("two"));
    expect(textOf(await second.input.receive())).toBe("two");
  });
});

it("keeps the order of sends that were made before the connection opened, and delivers them on close", async () => {
  const { input, address } = await listen("net.tcp");
  const output = await connect("net.tcp", address);
  const texts = Array.from({ length: 300 }, (_, index) => `${index}`);
  const sending = Promise.all([...texts.map((text) => output.send(note(text))), output.close()]);
  const received = [];
  while (received.length < texts.length) received.push(textOf(await input.receive()));
  await sending;
  expect(received).toEqual(texts);
});

it("answers HTTP with 202 and no body", async () => {
  const { input, address } = await listen("http");
  const headers = { "content-type": "application/soap+xml" };
  const response = await fetch(address, { method: "POST", headers, body: `${note("raw")}` });
  expect([response.status, await response.text(), textOf(await input.receive())]).toEqual([202, "", "raw"]);
});

it.each([
  [new Fault("No"), { code: "FAULT", message: "No" }],
  ["<reply/>", { code: "PROTOCOL_VIOLATION", message: expect.stringContaining("request-reply") }],
])("fails a send that is answered (%#)", async (body, error) => {
  const listener = await opened(new Binding(stacks.http).buildChannelListener("request-reply", "http://127.0.0.1:0/"));
  const requests = await opened(await listener.accept());
  void requests.receive().then((context) => context.reply(context.message.createReply({ action: "urn:a", body })));
  await expect((await connect("http", listener.uri.href)).send(note(""))).rejects.toMatchObject(error);
});

it("names the limit on sends under way", async () => {
  const output = await connect("http", (await listen("http")).address, { maxPendingSends: 1 });
  const first = output.send(note("1"));
  await expect(output.send(note("2"))).rejects.toMatchObject({ option: "maxPendingSends" });
  await first;
});

it("marks a routable packet once, however often it is sent", async () => {
  const { input, address } = await listen("http");
  const output = await connect("http", address, { packetRoutable: true });
  const message = note("");
  await output.send(message);
  await output.send(message);
  await input.receive();
  const { headers } = await input.receive();
  expect(headers.findAll("PacketRoutable", "http://schemas.microsoft.com/ws/2005/05/routing")).toHaveLength(1);
});

it("writes and reads WCF's policy assertion", () => {
  const wcf =
    '<ow:OneWay xmlns:ow="http://schemas.microsoft.com/ws/2005/05/routing/policy"><ow:PacketRoutable/></ow:OneWay>';
  const assertion = XmlElement.parse(wcf);
  const element = plugin.policyImporters[0].import({
    claim: (...name) => (assertion.is(...name) ? assertion : undefined),
  });
  expect([element.options, `${element.exportPolicy()}`]).toEqual([{ packetRoutable: true }, wcf]);
  expect(plugin.policyImporters[0].import({ claim: () => undefined })).toBeUndefined();
});

it("refuses an option that it does not have", () => {
  expect(() => oneWay({ routable: true })).toThrow("has no option routable");
});
