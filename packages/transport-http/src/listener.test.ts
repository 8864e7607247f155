import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { setImmediate as tick } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { ByteStream, documentProvider, MessageBody, Properties, StreamedBody } from "@indigojs/core";
import express from "express";
import fastify from "fastify";
import { generate } from "selfsigned";
import { describe, expect, it, onTestFinished } from "vitest";
import { httpMount, receivedHttpHeaders } from "./index.ts";
import { BASIC, client, echo, envelope, listen, serve, textOf, XML } from "./servers.fixture.ts";

const GOOD = envelope("<a>é😀</a>");
const post = (url, body, headers = XML) => fetch(url, { method: "POST", body, headers });
const head = (length, more = "") =>
  `POST /echo HTTP/1.1\r\nHost: h\r\nContent-Type: text/xml\r\nContent-Length: ${length}\r\n${more}\r\n`;
const socketTo = (url) => connect({ port: Number(new URL(url).port), host: "127.0.0.1", noDelay: true });

it.each([
  ["malformed XML", 400, "<s:Envelope", XML],
  ["an empty body", 400, "", XML],
  ["a DTD", 400, `<!DOCTYPE x [<!ENTITY e "e">]>${GOOD}`, XML],
  ["XML that is not SOAP", 400, "<html/>", XML],
  [
    "the other version's envelope",
    400,
    '<Envelope xmlns="http://www.w3.org/2003/05/soap-envelope"><Body/></Envelope>',
    XML,
  ],
  [
    "headers nested too deep",
    400,
    GOOD.replace("<s:Body>", `<s:Header>${"<h>".repeat(260)}${"</h>".repeat(260)}</s:Header><s:Body>`),
    XML,
  ],
  ["a wrong content type", 415, GOOD, { "content-type": "application/soap+xml" }],
  ["no content type", 415, Buffer.from(GOOD), {}],
  ["a body that is too large", 413, envelope("x".repeat(3_000_000)), XML],
  ["a body that expands too far", 413, gzipSync(envelope("x".repeat(100_000))), { ...XML, "content-encoding": "gzip" }],
  ["broken gzip", 400, GOOD, { ...XML, "content-encoding": "gzip" }],
])("answers %s with %i, reports it once, and the next call works", async (_, status, body, headers) => {
  const { url, errors } = await echo({ maxMessageSize: 10_000 });
  expect((await post(url, body, headers)).status).toBe(status);
  expect(await (await post(url, GOOD)).text()).toContain("é😀");
  expect(errors).toHaveLength(1);
});

it("counts a chunked body against the limit", async () => {
  const { url } = await echo({ maxMessageSize: 1000 });
  const body = ReadableStream.from([Buffer.alloc(600, 32), Buffer.alloc(600, 32)]);
  expect((await fetch(url, { method: "POST", body, headers: XML, duplex: "half" })).status).toBe(413);
});

it("answers an unknown path with 404 and a GET with 405, and ignores case, a last slash and a query", async () => {
  const { url } = await echo();
  const responses = [
    await post(`${url}/x`, GOOD),
    await fetch(url),
    await post(`${url.replace("echo", "ECHO")}/?a=1`, GOOD),
  ];
  expect(responses.map(({ status }) => status)).toEqual([404, 405, 200]);
});

it("serves the documents that it is given", async () => {
  const provider = ({ url }) => (url.search === "?doc" ? { contentType: "text/plain", body: url.href } : undefined);
  const { url } = await echo({ parameters: new Properties().set(documentProvider, provider) });
  expect([await (await fetch(`${url}?doc`)).text(), (await fetch(`${url}?other`)).status]).toEqual([`${url}?doc`, 404]);
});

it("takes a byte-order mark and any spelling of the content type, and writes no mark", async () => {
  const { url } = await echo();
  const response = await post(url, Buffer.from(`\ufeff${GOOD}`, "utf16le"), {
    "content-type": 'TEXT/XML ;x=1; CharSet="UTF-16"',
  });
  expect(Buffer.from(await response.arrayBuffer()).toString()).toMatch(/^<s:Envelope.*é😀/);
});

it("gives the same answer to a request split at any byte", async () => {
  const { url } = await echo();
  const bytes = Buffer.from(head(Buffer.byteLength(GOOD), "Connection: close\r\n") + GOOD);
  for (let at = 1; at < bytes.length; at++) {
    const socket = socketTo(url);
    await new Promise((resolve) => socket.write(bytes.subarray(0, at), resolve));
    await tick();
    socket.write(bytes.subarray(at));
    expect(await text(socket)).toMatch(/^HTTP\/1.1 200.*é😀/s);
  }
});

it("answers Expect", async () => {
  const socket = socketTo((await echo()).url);
  socket.write(head(Buffer.byteLength(GOOD), "Expect: 100-continue\r\nConnection: close\r\n"));
  expect(`${await once(socket, "data")}`).toMatch(/^HTTP\/1.1 100/);
  socket.write(GOOD);
  expect(await text(socket)).toMatch(/^HTTP\/1.1 200/);
});

it.each([
  ["its headers", "POST /echo HTTP/1.1\r\nHo"],
  ["its body", `${head(500)}<s:Env`],
])("drops a client that stalls in %s", async (_, sent) => {
  const socket = socketTo((await echo({ preambleTimeoutMs: 100, receiveTimeoutMs: 50 })).url);
  socket.write(sent);
  expect(await text(socket)).toMatch(/^HTTP\/1.1 408/);
});

describe("the action", () => {
  const versions = ["1.1", "1.2"].flatMap((soap) =>
    ["1.0", "2004/08", "none"].map((addressing) => ({ soap, addressing })),
  );

  it.each(versions)("arrives with SOAP $soap and addressing $addressing", async (encoder) => {
    const { url, requests } = await echo({ encoder });
    const call = await client(url, { encoder });
    const odd = 'urn:größe "x"\r\nInjected: 1';
    for (const action of ["urn:a", odd]) await call("<a/>", { action });
    const headers = requests[0].properties.get(receivedHttpHeaders);
    expect(requests.map((request) => request.headers.action)).toEqual(["urn:a", odd]);
    expect([headers.soapaction, headers["content-type"]]).toEqual(
      encoder.soap === "1.1"
        ? ['"urn:a"', "text/xml; charset=utf-8"]
        : [undefined, 'application/soap+xml; charset=utf-8; action="urn:a"'],
    );
  });

  it("must be the same in HTTP and in the envelope", async () => {
    const { url } = await echo({ encoder: { ...BASIC, addressing: "1.0" } });
    const body = GOOD.replace(
      "<s:Body>",
      '<s:Header><Action xmlns="http://www.w3.org/2005/08/addressing">urn:a</Action></s:Header><s:Body>',
    );
    const response = await post(url, body, { ...XML, soapaction: "urn:b" });
    expect([response.status, await response.text()]).toEqual([500, expect.stringContaining("a:ActionMismatch")]);
  });
});

it("shares a port between paths, and keeps it until the last one closes", async () => {
  const first = await echo();
  const second = await echo({ address: `${first.url}2` });
  await expect(echo({ address: first.url })).rejects.toThrow(/Another listener/);
  await first.listener.close();
  expect([(await post(first.url, GOOD)).status, (await post(second.url, GOOD)).status]).toEqual([404, 200]);
  await second.listener.close();
  await expect((await client(second.url))()).rejects.toThrow(/ECONNREFUSED/);
});

it("compresses both ways when told to, and only for clients that accept it", async () => {
  const { url, requests } = await echo({ compression: "gzip" });
  const reply = await (await client(url, { compression: "gzip" }))();
  expect(
    [requests[0], reply].map((message) => message.properties.get(receivedHttpHeaders)["content-encoding"]),
  ).toEqual(["gzip", "gzip"]);
  expect(textOf(reply)).toBe("é");
  expect((await post(url, GOOD, { ...XML, "accept-encoding": "gzip;q=0" })).headers.get("content-encoding")).toBeNull();
});

it("serves https, to clients that trust its certificate, directly or through a proxy", async () => {
  const { cert, private: key } = await generate([{ name: "commonName", value: "localhost" }], {
    algorithm: "sha256",
    extensions: [{ name: "subjectAltName", altNames: [{ type: 7, ip: "127.0.0.1" }] }],
  });
  const address = "https://127.0.0.1:0/echo";
  await expect(echo({ address })).rejects.toThrow(/needs a certificate/);
  const { url } = await echo({ address, credentials: { cert, key } });
  await expect((await client(url))()).rejects.toMatchObject({
    code: "CONNECTION_FAILED",
    message: expect.stringContaining("self-signed"),
  });
  const tunnels = [];
  const proxy = await serve(
    createServer().on("connect", (request, socket) => {
      tunnels.push(request.url);
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.pipe(socketTo(url).on("error", () => undefined)).pipe(socket);
    }),
  );
  for (const options of [{}, { proxy }])
    expect(textOf(await (await client(url, { ...options, credentials: { ca: cert } }))())).toBe("é");
  expect(tunnels).toEqual([new URL(url).host]);
});

describe("mounted in another server", () => {
  const servers = {
    "node:http": (mount) =>
      serve(createServer((request, response) => mount(request, response, () => response.end("own")))),
    Express: (mount) =>
      serve(
        createServer(
          express()
            .use("/soap", mount)
            .use(express.json(), (_, response) => response.send("own")),
        ),
      ),
    "Express behind a raw parser": (mount) =>
      serve(createServer(express().use(express.raw({ type: "*/*" }), mount, (_, response) => response.send("own")))),
    Fastify(mount) {
      const app = fastify({ forceCloseConnections: true })
        .addHook("onRequest", mount.fastify)
        .get("/own", async () => "own");
      onTestFinished(() => app.close());
      return app.listen({ host: "127.0.0.1", port: 0 });
    },
  };

  it.each(Object.entries(servers))("shares %s with the server's own routes", async (_, start) => {
    const mount = httpMount();
    const base = await start(mount);
    const { url } = await echo({ address: `${base}/soap/echo`, mount });
    expect([textOf(await (await client(url))()), await (await fetch(`${base}/own`)).text()]).toEqual(["é", "own"]);
  });

  it("says so when a body parser has taken the body", async () => {
    const mount = httpMount();
    const { url, errors } = await echo({
      address: `${await serve(createServer(express().use(express.text({ type: "*/*" }), mount)))}/echo`,
      mount,
    });
    expect([(await post(url, GOOD)).status, errors[0].message]).toEqual([
      500,
      expect.stringContaining("ahead of any body parser"),
    ]);
  });
});

it("forgets pipelined requests whose connection has gone, so that it can close", async () => {
  const { listener, channel } = await listen();
  const socket = socketTo(listener.uri);
  socket.write((head(Buffer.byteLength(GOOD)) + GOOD).repeat(3));
  const contexts = [await channel.receive(), await channel.receive(), await channel.receive()];
  const signals = contexts.map(({ signal }) => signal);
  socket.destroy();
  await listener.close({ timeoutMs: 5000 });
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, true, true]);
});

it("sends the replies of one turn, also when the listener is aborted right after them", async () => {
  const { listener, channel } = await listen();
  const names = ["a", "b", "c"];
  const answers = names.map(async (name) => (await post(listener.uri, envelope(`<${name}/>`))).text());
  const contexts = [await channel.receive(), await channel.receive(), await channel.receive()];
  const replies = contexts.map((context) => context.reply(context.message.createReply({ body: context.message.body })));
  listener.abort();
  await Promise.all(replies);
  expect(await Promise.all(answers)).toEqual(names.map((name) => expect.stringContaining(`<${name}`)));
});

it("closes a connection that has not finished its TLS handshake along with the port", async () => {
  const { cert, private: key } = await generate([{ name: "commonName", value: "localhost" }], { keySize: 2048 });
  const { url, listener } = await echo({ address: "https://127.0.0.1:0/echo", credentials: { cert, key } });
  const silent = socketTo(url)
    .on("error", () => undefined)
    .resume();
  await once(silent, "connect");
  // Connections are accepted in order, so the first one has been by the time that this one is refused.
  await once(
    socketTo(url)
      .on("error", () => undefined)
      .resume()
      .end("not TLS at all"),
    "close",
  ).catch(() => undefined);
  await listener.close();
  await expect.poll(() => silent.destroyed, { timeout: 5000 }).toBe(true);
});

it("cancels the stream of a reply whose client has gone", async () => {
  const { listener, channel } = await listen({ streamed: true });
  const socket = socketTo(listener.uri);
  socket.write(head(Buffer.byteLength(GOOD)) + GOOD);
  const context = await channel.receive();
  socket.destroy();
  await once(context.signal, "abort");
  const cancelled = [];
  const stream = new ByteStream({ resume() {}, cancel: (reason) => cancelled.push(reason.code) });
  const body = new StreamedBody(MessageBody.xml(), stream);
  await expect(context.reply(context.message.createReply({ action: "urn:reply", body }))).rejects.toThrow("went away");
  expect(cancelled).toEqual(["CONNECTION_LOST"]);
});
