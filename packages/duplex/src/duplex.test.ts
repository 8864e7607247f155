import { once } from "node:events";
import { createServer } from "node:http";
import { transportSuite } from "@indigojs/conformance";
import { addressPolicy, allowHosts, Binding, EndpointAddress, Message, Properties, uniqueId } from "@indigojs/core";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { textEncoder } from "@indigojs/encoder-text";
import { oneWay } from "@indigojs/one-way";
import { httpTransport } from "@indigojs/transport-http";
import { memoryTransport } from "@indigojs/transport-memory";
import { tcpTransport } from "@indigojs/transport-tcp";
import { describe, expect, it, onTestFinished } from "vitest";
import { compositeDuplex, plugin } from "./index.ts";

const stacks = {
  http: [oneWay(), textEncoder(), httpTransport()],
  "net.tcp": [oneWay(), binaryEncoder(), tcpTransport()],
  memory: [textEncoder(), memoryTransport({ shapes: ["one-way"] })],
};
const dual = (scheme, options) => new Binding([compositeDuplex(options), ...stacks[scheme]]);

async function opened(object) {
  onTestFinished(() => object.abort());
  await object.open();
  return object;
}

/** A service that answers each message at its ReplyTo. */
async function serve(policy) {
  const seen = { errors: [], replyTos: [] };
  const options = {
    onError: (error) => seen.errors.push(error),
    parameters: new Properties().set(addressPolicy, policy),
  };
  const listener = await opened(dual("http").buildChannelListener("duplex", "http://127.0.0.1:0/echo", options));
  const channel = await opened(await listener.accept());
  const answerAll = async () => {
    for await (const message of channel) {
      seen.replyTos.push(message.headers.replyTo.uri);
      await channel.send(message.createReply({ action: "urn:answer" }));
    }
  };
  answerAll().catch(() => undefined);
  return { address: listener.uri.href, ...seen };
}

async function ask(address, binding = dual("http")) {
  const channel = await opened((await opened(binding.buildChannelFactory("duplex"))).createChannel(address));
  await channel.send(new Message({ action: "urn:question" }));
  return (await channel.receive()).headers.action;
}

/** A server on another loopback address, which stands for a host other than the sender's. */
async function bystander() {
  const seen = { connections: 0 };
  const server = createServer((_, response) => response.writeHead(202).end()).listen(0, "127.0.0.2");
  server.on("connection", () => seen.connections++);
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, "listening");
  return Object.assign(seen, { address: `http://127.0.0.2:${server.address().port}/` });
}

function post(address, headers) {
  const message = new Message({ action: "urn:question" });
  Object.assign(message.headers, { messageId: uniqueId(), ...headers });
  return fetch(address, { method: "POST", headers: { "content-type": "application/soap+xml" }, body: `${message}` });
}

describe.each(Object.keys(stacks))("over %s", (scheme) => {
  for (const { name, run } of transportSuite({ binding: dual(scheme), address: `${scheme}://127.0.0.1:0/conformance` }))
    it(name, run);
});

it("listens under the base address, and is reached by a name that leads to the sender", async () => {
  const { address, replyTos } = await serve();
  const binding = dual("http", {
    clientBaseAddress: "http://localhost:0/back/",
    clientListenAddress: "http://127.0.0.1:0/back",
  });
  expect(await ask(address, binding)).toBe("urn:answer");
  expect(replyTos[0]).toMatch(/^http:\/\/localhost:[1-9]\d+\/back\/[\da-f-]{36}$/);
});

it.each(["replyTo", "faultTo"])(
  "neither processes a message nor connects when its %s is another host",
  async (field) => {
    const [{ address, errors, replyTos }, other] = await Promise.all([serve(), bystander()]);
    await post(address, { [field]: new EndpointAddress(other.address) });
    await expect
      .poll(() => errors)
      .toMatchObject([{ code: "ACCESS_DENIED", message: expect.stringContaining("addressPolicy") }]);
    expect(await ask(address)).toBe("urn:answer");
    expect([other.connections, replyTos.length]).toEqual([0, 1]);
  },
);

it("connects to another host when the policy allows it", async () => {
  const [{ address }, other] = await Promise.all([serve(allowHosts("127.0.0.2")), bystander()]);
  await post(address, { replyTo: new EndpointAddress(other.address) });
  await expect.poll(() => other.connections).toBe(1);
});

it("refuses to send to an address that no client has named", async () => {
  const other = await bystander();
  await using listener = dual("http").buildChannelListener("duplex", "http://127.0.0.1:0/");
  await listener.open();
  await using channel = await listener.accept();
  await channel.open();
  await expect(channel.send(new Message({ to: other.address }))).rejects.toMatchObject({ code: "ACCESS_DENIED" });
  await expect(channel.send(new Message())).rejects.toThrow(/must send a ReplyTo/);
  expect(other.connections).toBe(0);
});

it.each([
  [() => new Binding([compositeDuplex(), textEncoder(), httpTransport()]), /needs one-way below it/],
  [() => dual("http", { clientBaseAddress: "net.tcp://127.0.0.1/" }).buildChannelFactory("duplex"), /takes http/],
  [() => compositeDuplex({ clientListenAddress: "http://127.0.0.1/" }), /needs a clientBaseAddress/],
  [
    () =>
      new Binding([compositeDuplex(), textEncoder({ addressing: "none" }), memoryTransport()]).buildChannelFactory(
        "duplex",
      ),
    /needs WS-Addressing/,
  ],
])("refuses a stack that cannot work (%#)", (build, message) => {
  expect(build).toThrow(message);
});

it("writes and reads WCF's policy assertion", () => {
  const [assertion] = compositeDuplex().exportPolicy();
  expect(`${assertion}`).toBe('<cdp:CompositeDuplex xmlns:cdp="http://schemas.microsoft.com/net/2006/06/duplex"/>');
  const claim = (...name) => (assertion.is(...name) ? assertion : undefined);
  expect(plugin.policyImporters[0].import({ claim }).name).toBe("compositeDuplex");
});

it("refuses an option that it does not have", () => {
  expect(() => compositeDuplex({ clientAddress: "http://127.0.0.1/" })).toThrow("has no option clientAddress");
});
