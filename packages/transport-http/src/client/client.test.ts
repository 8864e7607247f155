import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createTcpServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { CookieJar } from "tough-cookie";
import { expect, it, onTestFinished } from "vitest";
import { HttpClient } from "../index.ts";
import { answering, client, echo, envelope, FAULT, OK, serve, textOf, XML } from "../servers.fixture.ts";

const RAW_OK = `HTTP/1.1 200 OK\r\nContent-Type: text/xml\r\nContent-Length: ${OK.length}\r\n\r\n${OK}`;
const onEachRequest = (act) =>
  serve(
    createTcpServer({ noDelay: true }, (socket) =>
      socket.on("data", (chunk) => `${chunk}`.endsWith("Envelope>") && act(socket)),
    ),
  );

it.each([200, 400, 500])("gives a fault under status %i", async (status) => {
  expect((await (await client(await answering(status, XML, FAULT)))()).fault.reason).toBe("No");
});

it.each([200, 202])("takes an empty %i as no reply", async (status) => {
  expect(await (await client(await answering(status, {}, "")))()).toBeUndefined();
});

it.each([
  [404, {}, "ENDPOINT_NOT_FOUND", /check the path/],
  [503, {}, "SERVER_TOO_BUSY", /Try again later/],
  [401, { "www-authenticate": "NTLM" }, "ACCESS_DENIED", /offers: NTLM/],
  [415, {}, "PROTOCOL_VIOLATION", /same encoder and SOAP version/],
  [200, { "content-type": "text/html" }, "PROTOCOL_VIOLATION", /"text\/html".*Please log in/],
  [500, XML, "PROTOCOL_VIOLATION", /cannot be read.*Please log in/],
])("explains a %i that holds no message (%#)", async (status, headers, code, message) => {
  const call = await client(await answering(status, headers, "<html>Please log in</html>"));
  await expect(call()).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

it.each([
  ["gzip", gzipSync],
  ["deflate", deflateSync],
  ["deflate", deflateRawSync],
  ["br", brotliCompressSync],
])("expands %s, and counts the expanded bytes (%#)", async (coding, pack) => {
  const url = await answering(500, { ...XML, "content-encoding": coding }, pack(FAULT + " ".repeat(5000)));
  expect((await (await client(url))()).fault.reason).toBe("No");
  await expect((await client(url, { maxMessageSize: 1000 }))()).rejects.toMatchObject({
    code: "LIMIT_EXCEEDED",
    option: "maxMessageSize",
  });
});

it("skips 100 Continue, wherever the response is split", async () => {
  const response = `HTTP/1.1 100 Continue\r\nServer: IIS\r\n\r\nHTTP/1.1 100 Continue\r\n\r\n${RAW_OK}`;
  let at = 0;
  const call = await client(
    await onEachRequest(async (socket) => {
      socket.write(response.slice(0, at));
      await sleep(1);
      socket.write(response.slice(at));
    }),
  );
  for (; at < response.length; at++) expect(textOf(await call())).toBe("ok");
});

it.each([0, 3])("fails no call when the server closes %i ms after each reply without saying so", async (delay) => {
  const call = await client(
    await onEachRequest((socket) => {
      socket.removeAllListeners("data").write(RAW_OK);
      setTimeout(() => socket.end(), delay);
    }),
  );
  for (let count = 0; count < 30; count++) expect(textOf(await call())).toBe("ok");
});

it("reuses a connection, and fails no call when the server closes an idle one", async () => {
  const sockets = new Set();
  const call = await client(await onEachRequest((socket) => sockets.add(socket) && socket.write(RAW_OK)));
  for (let count = 0; count < 20; count++) await call();
  // undici takes turns on two, and the second call may have had one of its own.
  expect(sockets.size).toBeLessThanOrEqual(3);
  await Promise.all([...sockets].map((socket) => socket.closed || once(socket.end(), "close")));
  expect(textOf(await call())).toBe("ok");
});

it("never sends again a request that may have been processed", async () => {
  let seen = 0;
  const call = await client(await onEachRequest((socket) => (++seen === 2 ? socket.destroy() : socket.write(RAW_OK))));
  await call();
  await expect(call()).rejects.toMatchObject({ code: "CONNECTION_LOST" });
  expect([textOf(await call()), seen]).toEqual(["ok", 3]);
});

it("ends a call at its deadline while the reply trickles in, and frees the socket", async () => {
  let closed = null;
  const url = await onEachRequest((socket) => {
    socket.write("HTTP/1.1 200 OK\r\nContent-Type: text/xml\r\nContent-Length: 99999\r\n\r\n");
    const timer = setInterval(() => socket.write(" "), 5);
    closed = new Promise((resolve) => socket.on("close", () => resolve(clearInterval(timer) ?? "closed")));
  });
  await expect((await client(url))("<a/>", { timeoutMs: 500 })).rejects.toMatchObject({ code: "TIMEOUT" });
  expect(await closed).toBe("closed");
});

it("shares cookies only through a shared jar", async () => {
  const url = await serve(
    createServer((request, response) =>
      response.writeHead(200, { ...XML, "set-cookie": "id=1" }).end(envelope(`<a>${request.headers.cookie ?? ""}</a>`)),
    ),
  );
  const twice = async (cookies) => {
    const call = await client(url, { cookies });
    return [textOf(await call()), textOf(await call())];
  };
  const jar = new CookieJar();
  expect([await twice(undefined), await twice(true), await twice(true), await twice(jar), await twice(jar)]).toEqual([
    ["", ""],
    ["", "id=1"],
    ["", "id=1"],
    ["", "id=1"],
    ["id=1", "id=1"],
  ]);
});

it("posts to its via and keeps its To", async () => {
  const { url, requests } = await echo({ encoder: {} });
  await (await client("urn:logical", { via: url, encoder: {} }))();
  expect(requests[0].headers.to).toBe("urn:logical");
});

it("goes through a proxy with its credentials", async () => {
  const proxy = await serve(
    createServer((request, response) =>
      response.writeHead(200, XML).end(envelope(`<a>${request.url} ${request.headers["proxy-authorization"]}</a>`)),
    ),
  );
  const { url } = await echo();
  expect(textOf(await (await client(url, { proxy: proxy.replace("//", "//u:p@") }))())).toBe(`${url} Basic dTpw`);
});

it("follows redirects without turning a POST into a GET, or taking headers to another origin", async () => {
  const seen = [];
  const record = (request, response) => {
    seen.push(`${request.method} ${request.headers.authorization}`);
    response.writeHead(200, XML).end(OK);
  };
  const other = await serve(createServer(record));
  const base = await serve(
    createServer((request, response) => {
      const [, status, place] = request.url.split("/");
      if (status === "end") record(request, response);
      else
        response.writeHead(Number(status), { location: { here: "/end", away: other, loop: request.url }[place] }).end();
    }),
  );
  const options = { headers: { Authorization: "secret" } };
  await (await client(`${base}/307/here`, options))();
  for (const path of ["302/here", "307/away"])
    await expect((await client(`${base}/${path}`, options))()).rejects.toThrow(/points to/);
  const http = new HttpClient(options);
  onTestFinished(() => http.destroy());
  for (const path of ["302/here", "302/away"]) await http.get(`${base}/${path}`);
  await expect(http.get(`${base}/302/loop`)).rejects.toThrow(/more than 5 times/);
  expect(seen).toEqual(["POST secret", "GET secret", "GET undefined"]);
});
