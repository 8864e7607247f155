import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { transportSuite } from "@indigojs/conformance";
import { Binding, documentProvider, Message, Properties } from "@indigojs/core";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { textEncoder } from "@indigojs/encoder-text";
import { httpMount } from "@indigojs/transport-http";
import { describe, expect, it, onTestFinished } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { plugin, webSocketTransport } from "./index.ts";

const text = (options) => new Binding([textEncoder(), webSocketTransport(options)]);
const binary = (options) => new Binding([binaryEncoder(), webSocketTransport(options)]);
const note = (content) => new Message({ action: "urn:note", body: `<note>${content}</note>` });

async function opened(object) {
  onTestFinished(() => object.abort());
  await object.open();
  return object;
}

const listen = (binding, options, address = "http://127.0.0.1:0/ws") =>
  opened(binding.buildChannelListener("duplex-session", address, options));
const dial = async (binding, address) =>
  opened((await opened(binding.buildChannelFactory("duplex-session"))).createChannel(`${address}`));
const accept = async (listener) => opened(await listener.accept());

async function serve(server) {
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

/** A plain WebSocket client, and the session that a listener makes for it. */
async function rawPair(options) {
  const listener = await listen(text(options));
  const raw = new WebSocket(listener.uri, "soap", { headers: { "soap-content-type": "application/soap+xml" } });
  onTestFinished(() => raw.terminate());
  const [session] = await Promise.all([accept(listener), once(raw, "open")]);
  return { raw, session };
}

describe.each([
  ["binary", binary()],
  ["text", text()],
])("with %s XML", (_, binding) => {
  for (const { name, run } of transportSuite({ binding, address: "http://127.0.0.1:0/conformance" })) it(name, run);
});

it("opens with the handshake of WCF's client, and spells To as WCF does", async () => {
  const server = createServer();
  const address = await serve(server);
  const arrival = once(new WebSocketServer({ server }), "connection");
  const cookies = { getCookieString: (url) => `from=${url}` };
  const client = await dial(binary({ headers: { "x-tenant": "north" }, cookies }), `ws${address.slice(4)}/a`);
  const [socket, { headers }] = await arrival;
  expect(headers).toMatchObject({
    "sec-websocket-protocol": "soap",
    "soap-content-type": "application/soap+msbinsession1",
    "microsoft-binary-transfer-mode": "Buffered",
    "x-tenant": "north",
    cookie: `from=${address}/a`,
  });
  const message = note("");
  const [[, isBinary]] = await Promise.all([once(socket, "message"), client.send(message)]);
  expect([isBinary, message.headers.to]).toEqual([true, `${address}/a`]);
});

it("listens inside a server of the user's own", async () => {
  const mount = httpMount();
  const address = `${await serve(createServer(mount).on("upgrade", mount.upgrade))}/ws`;
  const listener = await listen(text({ mount }), {}, address);
  const [session, client] = await Promise.all([accept(listener), dial(text(), address)]);
  await client.send(note("in"));
  expect((await session.receive()).body.elements()[0].text).toBe("in");
});

it("connects through a proxy", async () => {
  const listener = await listen(text());
  const targets = [];
  const tunnel = (request, socket) => {
    targets.push(request.url);
    const onward = connect(Number(listener.uri.port), "127.0.0.1", () => socket.write("HTTP/1.1 200 OK\r\n\r\n"));
    for (const each of [socket, onward]) each.on("error", () => undefined);
    socket.pipe(onward).pipe(socket);
  };
  const proxy = await serve(createServer().on("connect", tunnel));
  await Promise.all([accept(listener), dial(text({ proxy }), listener.uri)]);
  expect(targets).toEqual([listener.uri.host]);
});

it("serves documents, and tells other plain requests to upgrade", async () => {
  const provider = ({ url }) => ({ contentType: "text/plain", body: url.search });
  const { uri } = await listen(text(), { parameters: new Properties().set(documentProvider, provider) });
  expect(await (await fetch(`${uri}?wsdl`)).text()).toBe("?wsdl");
  expect((await fetch(uri, { method: "POST" })).status).toBe(426);
});

it.each([
  [binary(), /does not take application\/soap\+msbinsession1/],
  [text({ subprotocol: "other" }), /same subprotocol/],
  [text({ subprotocol: "" }), /same subprotocol/],
])("explains a handshake that is refused (%#)", async (binding, message) => {
  const errors = [];
  const listener = await listen(text(), { onError: (error) => errors.push(error.code) });
  await expect(dial(binding, listener.uri)).rejects.toThrow(message);
  expect(errors).toEqual(["PROTOCOL_VIOLATION"]);
});

it("refuses a handshake with no content type, which is all that a web page can send", async () => {
  const [error] = await once(new WebSocket((await listen(text())).uri, "soap"), "error");
  expect(error.message).toContain("415");
});

it("turns a client away when too many sessions wait", async () => {
  const listener = await listen(text({ maxPendingSessions: 1 }));
  const attempts = [1, 2].map(() => dial(text(), listener.uri).catch((error) => error.code));
  expect(await Promise.race(attempts)).toBe("SERVER_TOO_BUSY");
  await listener.close();
  expect(await Promise.all(attempts)).toEqual(["SERVER_TOO_BUSY", "SERVER_TOO_BUSY"]);
});

it("names the limit on both sides when a message is too large", async () => {
  const listener = await listen(text({ maxMessageSize: 1000 }));
  const [session, client] = await Promise.all([accept(listener), dial(text(), listener.uri)]);
  await client.send(note("x".repeat(2_000_000)));
  expect(await session.ended).toMatchObject({ code: "LIMIT_EXCEEDED", option: "maxMessageSize" });
  expect((await client.ended).message).toMatch(/Raise its maxMessageSize/);
});

it("reads a message in text frames and in fragments", async () => {
  const { raw, session } = await rawPair();
  const xml = `${note("pieces")}`;
  raw.send(xml.slice(0, 30), { fin: false });
  raw.send(xml.slice(30));
  expect((await session.receive()).body.elements()[0].text).toBe("pieces");
});

/** Sends a note with each of its letters in a fragment of its own, as a peer that streams may. */
function spell(raw, letters) {
  const [start, end] = `${note("|")}`.split("|");
  // With a mask of zeros.
  const fragment = Buffer.from([0, 0x81, 0, 0, 0, 0, 0x78]);
  raw.send(start, { fin: false });
  raw._socket.write(Buffer.alloc(letters * fragment.length, fragment));
  raw.send(end);
}

it.each([
  [20_000, 100_000],
  [270_000, 40_000_000],
])("reads a message in %i fragments with a maxMessageSize of %i", async (letters, maxMessageSize) => {
  const { raw, session } = await rawPair({ maxMessageSize });
  spell(raw, letters);
  expect((await session.receive()).body.elements()[0].text).toBe("x".repeat(letters));
});

it("names the limit when a message comes in too many fragments", async () => {
  const { raw, session } = await rawPair();
  spell(raw, 270_000);
  expect(await session.ended).toMatchObject({
    option: "maxMessageSize",
    message: expect.stringContaining("128 bytes for each piece"),
  });
});

it.each([
  ["rubbish", (raw) => raw.send("<not soap"), "XML_MALFORMED"],
  ["an unmasked frame", (raw) => raw.send("x", { mask: false }), "PROTOCOL_VIOLATION"],
  ["a close with an error status", (raw) => raw.close(1011, "broken"), "CONNECTION_LOST"],
  ["a cut connection", (raw) => raw.terminate(), "CONNECTION_LOST"],
])("faults on %s", async (_, act, code) => {
  const { raw, session } = await rawPair();
  act(raw);
  expect([(await session.ended).code, session.state]).toEqual([code, "faulted"]);
});

it("faults when the connection is cut after the peer is done sending", async () => {
  const listener = await listen(text());
  const [session, client] = await Promise.all([accept(listener), dial(text(), listener.uri)]);
  await client.doneSending();
  expect(await session.receive()).toBeUndefined();
  client.abort();
  expect(await session.ended).toMatchObject({ code: "CONNECTION_LOST" });
});

it("pings when told to, and answers pings", async () => {
  const { raw } = await rawPair({ pingIntervalMs: 5 });
  await once(raw, "ping");
  raw.ping("there?");
  expect(`${await once(raw, "pong")}`).toBe("there?");
});

it("ends the session of a peer that never reads", async () => {
  const { raw, session } = await rawPair({ maxPendingSends: 10 });
  raw.pause();
  const message = note("x".repeat(100_000));
  const outcomes = { sent: 0, refused: 0 };
  for (let count = 0; count < 1000; count++) {
    session.send(message).then(
      () => outcomes.sent++,
      () => outcomes.refused++,
    );
    await new Promise(setImmediate);
  }
  // Those that were sent lie in the system's buffers.
  expect(outcomes.sent).toBeLessThan(400);
  expect(outcomes.sent + outcomes.refused).toBe(1000);
  expect(await session.ended).toMatchObject({ option: "maxPendingSends" });
});

it("says that wss needs TLS, and is recognised by its transport URI", () => {
  const [importer] = plugin.policyImporters;
  const { exportPolicy, transportUri } = webSocketTransport();
  const address = "wss://127.0.0.1/";
  const [assertion] = exportPolicy({ address });
  const claimed = [];
  const find = (...name) => (assertion.is(...name) ? assertion : undefined);
  const element = importer.import({ transportUri, address, find, claim: (name) => claimed.push(name) });
  expect([element.name, claimed]).toEqual(["webSocketTransport", ["TransportBinding", "Streamed"]]);
  expect([exportPolicy({ address: "ws://127.0.0.1/" }), importer.import({ transportUri: "urn:other" })]).toEqual([
    [],
    undefined,
  ]);
});

it.each([{ headers: { a: "x\ny" } }, { proxy: "http://a b" }])("explains that %j cannot work", async (options) => {
  const { uri } = await listen(text());
  await expect(dial(text(options), uri)).rejects.toMatchObject({ code: "INVALID_CONFIGURATION" });
});

it("refuses a misspelt option, which might have been its security", () => {
  expect(() => webSocketTransport({ securty: "none" })).toThrow("has no option securty");
});
