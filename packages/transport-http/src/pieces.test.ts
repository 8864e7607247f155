import { createServer } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { expect, it } from "vitest";
import { Exchange } from "./client/exchange.ts";
import { httpMount } from "./index.ts";
import { echo, envelope, serve } from "./servers.fixture.ts";

const alive = (chunks) => gc() ?? chunks.filter((chunk) => chunk.deref()).length;
const BODY = envelope(`<a>${"x".repeat(500)}</a>`);

it("keeps none of a request's chunks while it waits for the last", async () => {
  const mount = httpMount();
  const chunks = [];
  const server = createServer(mount).on("request", (request) =>
    request.on("data", (chunk) => chunks.push(new WeakRef(chunk))),
  );
  const base = await serve(server);
  await echo({ address: `${base}/echo`, mount });
  const socket = connect(Number(new URL(base).port), "127.0.0.1");
  socket.write(
    "POST /echo HTTP/1.1\r\nHost: h\r\nContent-Type: text/xml\r\nConnection: close\r\nTransfer-Encoding: chunked\r\n\r\n",
  );
  socket.write(BODY.replace(/./gs, "1\r\n$&\r\n"));
  await expect.poll(() => chunks.length).toBe(BODY.length);
  await expect.poll(() => alive(chunks)).toBeLessThan(5);
  socket.write("0\r\n\r\n");
  expect(await text(socket)).toContain(`<a>${"x".repeat(500)}</a>`);
});

it.each([{}, { "content-length": `${BODY.length}` }])("keeps none of a response's chunks (%j)", async (headers) => {
  let body = null;
  const exchange = new Exchange(new URL("http://127.0.0.1/"), 1000, (response) => {
    body = response.body;
  });
  exchange.onResponseStart(undefined, 200, headers);
  const chunks = [...BODY].map((letter) => new WeakRef(Buffer.from(letter)));
  for (const chunk of chunks) exchange.onResponseData(undefined, chunk.deref());
  await expect.poll(() => alive(chunks)).toBeLessThan(5);
  exchange.onResponseEnd();
  expect(`${body}`).toBe(BODY);
});
