import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createTcpServer } from "node:net";
import { Binding, IndigoError, Message } from "@indigojs/core";
import { textEncoder } from "@indigojs/encoder-text";
import { Pool } from "undici";
import { expect, it, onTestFinished, vi } from "vitest";
import { HttpClient, httpTransport } from "../index.ts";
import { answering, BASIC, client, echo, FAULT, OK, serve, textOf, XML } from "../servers.fixture.ts";
import { Exchange } from "./exchange.ts";

it("does not take a port with 407 in it for a proxy's refusal", async () => {
  const cause = Object.assign(new Error("connect ECONNREFUSED 127.0.0.1:40712"), { code: "ECONNREFUSED" });
  const failed = new Promise((resolve, reject) =>
    new Exchange(new URL("http://127.0.0.1:40712/"), 1, resolve, reject).onResponseError(undefined, cause),
  );
  await expect(failed).rejects.toMatchObject({ code: "ENDPOINT_NOT_FOUND" });
});

it.each(["http", "https"])("says that a proxy wants credentials for %s", async (scheme) => {
  const server = createServer((_, response) => response.writeHead(407).end());
  const proxy = await serve(server.on("connect", (_, socket) => socket.end("HTTP/1.1 407 No\r\n\r\n")));
  const call = await client(proxy.replace("http", scheme), { proxy });
  await expect(call()).rejects.toMatchObject({ code: "ACCESS_DENIED" });
});

it("names the proxy, without its password, when no connection can be made", async () => {
  const { url } = await echo();
  const gone = createServer();
  const proxy = await serve(gone);
  await once(gone.close(), "close");
  const error = await (await client(url, { proxy: proxy.replace("//", "//u:secret@") }))().catch((thrown) => thrown);
  expect(error.message).toContain(`through the proxy ${proxy}`);
  await expect((await client(url, { proxy: "http://a b" }))()).rejects.toMatchObject({
    code: "INVALID_CONFIGURATION",
  });
});

it("takes Infinity as no limit on connections", async () => {
  const { url } = await echo();
  expect(textOf(await (await client(url, { maxConnections: Infinity }))())).toBe("é");
});

it.each([false, true])("lets go of a stalled TLS handshake when it is closed (tunnel: %s)", async (tunnel) => {
  let greeted = null;
  const hello = new Promise((resolve) => {
    greeted = resolve;
  });
  const url = await serve(
    createTcpServer((socket) =>
      socket.on("data", (chunk) => (chunk[0] === 0x16 ? greeted(socket) : socket.write("HTTP/1.1 200 OK\r\n\r\n"))),
    ),
  );
  const http = new HttpClient({ proxy: tunnel && url });
  const outcome = http.get(url.replace("http", "https")).catch((error) => error);
  const socket = await hello;
  http.destroy();
  expect(await outcome).toBeInstanceOf(IndigoError);
  await expect.poll(() => socket.destroyed, { timeout: 5000 }).toBe(true);
});

it("keeps nothing of the connections that have closed", async () => {
  const sockets = [];
  const note = ({ socket }) => sockets.push(new WeakRef(socket));
  subscribe("net.client.socket", note);
  onTestFinished(() => void unsubscribe("net.client.socket", note));
  const call = await client((await echo()).url, { keepAlive: false });
  for (let count = 0; count < 40; count++) await call();
  expect(sockets).toHaveLength(40);
  await expect.poll(() => gc() ?? sockets.filter((socket) => socket.deref()).length).toBeLessThan(10);
});

it.each(["UTF-8", "none", "iso-8859-1"])("bears the Content-Encoding %s, which is no compression", async (coding) => {
  expect(textOf(await (await client(await answering(200, { ...XML, "content-encoding": coding }, OK)))())).toBe("ok");
});

it.each(["application/xml", "application/soap+xml; charset=utf-8"])("reads its envelope as %s", async (type) => {
  expect((await (await client(await answering(500, { "content-type": type }, FAULT)))()).fault.reason).toBe("No");
});

it("says so when a failure's message is no fault", async () => {
  await expect((await client(await answering(500, XML, OK)))()).rejects.toThrow(/message that is not a fault/);
});

it("finishes a request that is still being compressed when its channel closes", async () => {
  const { url } = await echo();
  const binding = new Binding([textEncoder(BASIC), httpTransport({ compression: "gzip" })]);
  const factory = binding.buildChannelFactory("request-reply");
  onTestFinished(() => factory.abort());
  await factory.open();
  const channel = factory.createChannel(url);
  await channel.open();
  const [reply] = await Promise.all([channel.request(new Message({ body: "<a>ok</a>" })), factory.close()]);
  expect(textOf(reply)).toBe("ok");
});

it("lets go of the pools of servers that it is no longer connected to", async () => {
  const close = vi.spyOn(Pool.prototype, "close");
  onTestFinished(() => close.mockRestore());
  const http = new HttpClient();
  onTestFinished(() => http.destroy());
  let connections = 0;
  const lasting = await serve(createServer((_, response) => response.end()).on("connection", () => connections++));
  for (let n = 0; n < 40; n++) {
    await http.get(lasting);
    await http.get(await answering(200, { connection: "close" }, ""));
  }
  expect(new Set(close.mock.contexts).size).toBeGreaterThan(20);
  // The second request may have had one of its own.
  expect(connections).toBeLessThanOrEqual(2);
});

it("lets go of the pool of a server that closes without saying so, and remembers that it does", async () => {
  const close = vi.spyOn(Pool.prototype, "close");
  onTestFinished(() => close.mockRestore());
  const http = new HttpClient();
  onTestFinished(() => http.destroy());
  const asked = [];
  const careless = () =>
    createTcpServer((socket) =>
      socket.once("data", (head) => {
        asked.push(/^connection: (.*)/im.exec(head)[1]);
        socket.end("HTTP/1.1 200 OK\r\ncontent-length: 0\r\n\r\n");
      }),
    );
  const first = await serve(careless());
  await http.get(first);
  for (let n = 0; n < 40; n++) await http.get(await serve(careless()));
  expect(new Set(close.mock.contexts).size).toBeGreaterThan(20);
  await http.get(first);
  expect([asked[0], asked.at(-1)]).toEqual(["keep-alive", "close"]);
});

it("sends a second request without waiting for the watch, and keeps the first connection for later ones", async () => {
  const ports = [];
  const url = await serve(createServer(({ socket }, response) => response.end(`${ports.push(socket.remotePort)}`)));
  const http = new HttpClient();
  onTestFinished(() => http.destroy());
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
  onTestFinished(() => vi.useRealTimers());
  await http.get(url);
  await http.get(url);
  const third = http.get(url);
  await vi.advanceTimersByTimeAsync(30);
  await third;
  expect(ports.map((port) => ports.indexOf(port))).toEqual([0, 1, 0]);
});
