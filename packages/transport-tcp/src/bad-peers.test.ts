import { once } from "node:events";
import { connect, createServer } from "node:net";
import { buffer } from "node:stream/consumers";
import { Binding, Message } from "@indigojs/core";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { textEncoder } from "@indigojs/encoder-text";
import { expect, it, onTestFinished } from "vitest";
import { encodeRecord } from "../../framing/src/records.ts";
import { tcpTransport } from "./index.ts";

const bytesOf = (...records) => Buffer.concat(records.flatMap(encodeRecord));
const preamble = ({ major = 1, mode = 2, path = "/echo", encoding = 8, last = { type: "preambleEnd" } } = {}) =>
  bytesOf(
    { type: "version", major, minor: 0 },
    { type: "mode", mode },
    { type: "via", text: `net.tcp://elsewhere${path}` },
    { type: "knownEncoding", encoding },
    last,
  );
const faultOf = (name) =>
  bytesOf({ type: "fault", text: `http://schemas.microsoft.com/ws/2006/05/framing/faults/${name}` });

/** A listener that sends each message back. */
async function echo(options = {}, address = "net.tcp://127.0.0.1:0/echo") {
  const errors = [];
  const listener = new Binding([binaryEncoder(), tcpTransport(options)]).buildChannelListener(
    "duplex-session",
    address,
    { onError: (error) => errors.push(error) },
  );
  onTestFinished(() => listener.abort());
  await listener.open();
  const serve = async (channel) => {
    await channel.open();
    for await (const message of channel) await channel.send(message);
    await channel.close();
  };
  void (async () => {
    for await (const channel of listener) serve(channel).catch((error) => errors.push(error));
  })();
  return { uri: listener.uri, errors, listener };
}

async function call(address, { encoder = binaryEncoder(), body = "<a/>", timeoutMs = 5000 } = {}) {
  const factory = new Binding([encoder, tcpTransport()]).buildChannelFactory("duplex-session");
  onTestFinished(() => factory.abort());
  await factory.open();
  const channel = factory.createChannel(`${address}`);
  await channel.open({ timeoutMs });
  await channel.send(new Message({ action: "urn:a", body }));
  return channel.receive();
}

function raw(uri, bytes) {
  const socket = connect(Number(uri.port), "127.0.0.1");
  socket.write(bytes);
  return socket;
}

it.each([
  ["UnsupportedVersion", preamble({ major: 2 })],
  ["UnsupportedMode", preamble({ mode: 1 })],
  ["EndpointNotFound", preamble({ path: "/other" })],
  ["ContentTypeInvalid", preamble({ encoding: 3 })],
  ["ContentTypeInvalid", preamble({ encoding: 200 })],
  ["UpgradeInvalid", preamble({ last: { type: "upgradeRequest", text: "application/negotiate" } })],
  ["ViaTooLong", preamble({ path: `/${"x".repeat(3000)}` })],
  ["InvalidRecordSequence", Buffer.from("GET / HTTP/1.1\r\n\r\n")],
])("answers a bad preamble with %s, and the next call works (%#)", async (fault, bytes) => {
  const { uri, errors } = await echo();
  expect(await buffer(raw(uri, bytes))).toEqual(faultOf(fault));
  expect(errors).toHaveLength(1);
  expect((await call(uri)).headers.action).toBe("urn:a");
});

it("refuses a message that is too large, in a way that a client still sending can read", async () => {
  const { uri } = await echo({ maxMessageSize: 1000 });
  await expect(call(uri, { body: `<a>${"x".repeat(5_000_000)}</a>` })).rejects.toThrow(
    /refused a message as too large/,
  );
  expect(await call(uri)).toBeDefined();
});

it("ends a session that sends malformed binary XML", async () => {
  const { uri, errors } = await echo();
  const socket = raw(uri, preamble());
  await once(socket, "data");
  socket.write(bytesOf({ type: "envelope", payload: Buffer.from("00ff00", "hex") }));
  await once(socket, "close");
  expect(errors).toMatchObject([{ code: "XML_MALFORMED" }]);
  expect(await call(uri)).toBeDefined();
});

it("drops a connection that stalls in its preamble", async () => {
  const { uri, errors } = await echo({ preambleTimeoutMs: 30 });
  await once(raw(uri, preamble().subarray(0, 8)), "close");
  expect(errors).toMatchObject([{ code: "TIMEOUT" }]);
});

it("reports a client that vanishes in the middle of a message", async () => {
  const { uri, errors } = await echo();
  const socket = raw(uri, preamble());
  await once(socket, "data");
  socket.end(Buffer.from("066401", "hex"));
  await expect.poll(() => errors).toMatchObject([{ code: "CONNECTION_LOST" }]);
});

it("begins another session on a connection after the last one has ended, as WCF's pool expects", async () => {
  const { uri } = await echo();
  const socket = raw(uri, "");
  for (const [sent, answer] of [
    [preamble(), 0x0b],
    [Buffer.of(7), 7],
    [preamble(), 0x0b],
  ]) {
    socket.write(sent);
    expect(await once(socket, "data")).toEqual([Buffer.of(answer)]);
  }
  socket.destroy();
});

it("shares a port between paths, and keeps it until the last one closes", async () => {
  const first = await echo();
  const second = await echo({}, `soap.tcp://127.0.0.1:${first.uri.port}/Second/`);
  await expect(echo({}, first.uri.href)).rejects.toThrow(/Another listener/);
  await first.listener.close();
  await expect(call(first.uri)).rejects.toThrow(/though the port is open/);
  expect((await call(`soap.tcp://127.0.0.1:${second.uri.port}/second`)).headers.to).toBe(
    `net.tcp://127.0.0.1:${second.uri.port}/second`,
  );
  await second.listener.close();
  await expect(call(second.uri)).rejects.toThrow(/ECONNREFUSED/);
});

it("explains a wrong encoder", async () => {
  await expect(call((await echo()).uri, { encoder: textEncoder() })).rejects.toThrow(
    /does not take application\/soap\+xml/,
  );
});

it.each([
  ["says nothing", (socket) => socket.resume(), "TIMEOUT"],
  ["hangs up", (socket) => socket.resume().end(), "CONNECTION_FAILED"],
  ["speaks HTTP", (socket) => socket.resume().end("HTTP/1.1 400 Bad Request\r\n\r\n"), "PROTOCOL_VIOLATION"],
  ["is busy", (socket) => socket.resume().end(faultOf("ServerTooBusy")), "SERVER_TOO_BUSY"],
])("fails to open, and frees the socket, when the server %s", async (_, behave, code) => {
  const server = createServer((socket) => behave(socket.on("error", () => undefined))).listen(0, "127.0.0.1");
  await once(server, "listening");
  const uri = `net.tcp://127.0.0.1:${server.address().port}/`;
  await expect(call(uri, { timeoutMs: code === "TIMEOUT" ? 50 : 5000 })).rejects.toMatchObject({ code });
  await expect(echo({}, uri)).rejects.toMatchObject({ code: "LISTEN_FAILED" });
  await once(server.close(), "close");
});

it("shares a port between listeners that spell its host in different cases", async () => {
  const first = await echo({}, "net.tcp://localhost:0/one");
  const second = await echo({}, `net.tcp://LocalHost:${first.uri.port}/two`);
  expect((await call(second.uri)).headers.action).toBe("urn:a");
});
