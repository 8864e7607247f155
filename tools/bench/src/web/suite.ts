// A webHttp host beside Fastify. The servers share one core, and bare sockets in this process keep each one busy.
import { equal } from "node:assert/strict";
import { connect } from "node:net";
import { median, target, Worker } from "../harness.ts";

const NAMES = ["Fastify", "webHttp"];
const PATHS = { "one record": "/items/7", "100 records": "/items" };
const CONNECTIONS = 64;
const ROUNDS = 7;

/** Asks for a path again and again on one connection, and counts the replies. */
function lane({ port, host, pathname }: URL, body: Buffer, until: number): Promise<number> {
  const request = `GET ${pathname} HTTP/1.1\r\nhost: ${host}\r\n\r\n`;
  const socket = connect(Number(port), "127.0.0.1").setNoDelay();
  let [calls, left] = [0, 0];
  socket.write(request);
  return new Promise((resolve, reject) => {
    socket.on("error", reject).on("data", (chunk: Buffer) => {
      if (left === 0 && chunk.toString("latin1", 9, 12) !== "200") socket.destroy(new Error(`${host} refused a call.`));
      left = (left || chunk.indexOf("\r\n\r\n") + 4 + body.length) - chunk.length;
      if (left > 0) return;
      calls++;
      if (performance.now() < until) socket.write(request);
      else socket.end(() => resolve(calls));
    });
  });
}

async function measure(url: URL, body: Buffer, durationMs: number): Promise<number> {
  const start = performance.now();
  const counts = await Promise.all(Array.from({ length: CONNECTIONS }, () => lane(url, body, start + durationMs)));
  return (counts.reduce((a, b) => a + b) * 1000) / (performance.now() - start);
}

export async function run(): Promise<void> {
  const workers = NAMES.map(
    (name) => new Worker(new URL("./worker.js", import.meta.url), [name], [], { pinned: true }),
  );
  try {
    const servers = await Promise.all(workers.map((worker) => worker.ask<{ address: string }>({})));
    for (const [row, path] of Object.entries(PATHS)) {
      const urls = servers.map(({ address }) => new URL(path, address));
      const [text = "", other] = await Promise.all(urls.map(async (url) => (await fetch(url)).text()));
      equal(other, text);
      const body = Buffer.from(text);
      const rates = urls.map((): number[] => []);
      for (const url of urls) await measure(url, body, 3000);
      for (let round = 0; round < ROUNDS; round++)
        for (const [index, url] of urls.entries()) rates[index]?.push(await measure(url, body, 700));
      const [theirs = 0, own = 0] = rates.map((each) => Math.round(median(each)));
      target(
        `${row}: webHttp at least 0.7 × Fastify`,
        `${(own / theirs).toFixed(2)} × (${own} and ${theirs} calls a second)`,
        own >= 0.7 * theirs,
      );
    }
  } finally {
    await Promise.all(workers.map((worker) => worker.stop()));
  }
}
