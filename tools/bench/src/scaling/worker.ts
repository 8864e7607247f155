// One process with a client, a host, and between them a relay that cuts the bytes into pieces.
import { equal } from "node:assert/strict";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { PerformanceObserver } from "node:perf_hooks";
import { binaryEncoder, customBinding, mtomEncoder, protobufEncoder, tcpTransport, textEncoder } from "indigojs";
import { answer } from "../harness.ts";
import { PAYLOADS } from "./payloads.ts";

export type Encoder = "text" | "binary" | "gzip" | "MTOM" | "protobuf";

export interface Setup {
  readonly payload: keyof typeof PAYLOADS;
  /** With none, the value is only made anew, once for each side. No decoder can do less. */
  readonly encoder: Encoder | undefined;
  readonly piece: number;
  readonly length: number;
  /** The calls in one round. */
  readonly times: number;
}

function encoderOf(name: Encoder) {
  if (name === "gzip") return binaryEncoder({ compression: "gzip" });
  return { text: textEncoder, binary: binaryEncoder, MTOM: mtomEncoder, protobuf: protobufEncoder }[name]();
}

async function relay(from: Socket, to: Socket, piece: number): Promise<void> {
  for await (const chunk of from as AsyncIterable<Buffer>) {
    for (let at = 0; at < chunk.length; at += piece) {
      to.write(chunk.subarray(at, at + piece));
      // The reader has its turn before the next piece.
      await new Promise(setImmediate);
    }
  }
}

async function echoOf({ payload, encoder, piece }: Setup) {
  const { remake, over } = PAYLOADS[payload];
  if (encoder === undefined) return async (value: ArrayLike<unknown>) => remake(remake(value));
  const contender = over(customBinding(encoderOf(encoder), tcpTransport()));
  const url = new URL(await contender.serve());
  const port = Number(url.port);
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ host: "127.0.0.1", port, noDelay: true });
    void Promise.allSettled([relay(near, far, piece), relay(far, near, piece)]);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  url.port = `${(server.address() as AddressInfo).port}`;
  return (await contender.connect(url.href)).echo;
}

/** What one call costs. */
export interface Cost {
  readonly ms: number;
  /** The part of that time in which the garbage collector has stopped the program. */
  readonly gcMs: number;
  readonly growth: number;
}

let gcMs = 0;
new PerformanceObserver((list) => {
  for (const { duration } of list.getEntries()) gcMs += duration;
}).observe({ entryTypes: ["gc"] });

// An observer hears a little later.
const heard = (): Promise<unknown> => new Promise((resolve) => setTimeout(resolve, 5));

async function prepare(setup: Setup): Promise<() => Promise<Cost>> {
  const { payload, length, times } = setup;
  const { make, warmUp } = PAYLOADS[payload];
  const echo = await echoOf(setup);
  const small = make(warmUp);
  for (let round = 0; round < 100; round++) await echo(small);
  const value = make(length);
  const baseline = process.memoryUsage.rss();
  return async () => {
    await heard();
    gcMs = 0;
    const start = process.cpuUsage();
    for (let call = 0; call < times; call++) equal((await echo(value)).length, length);
    const { user, system } = process.cpuUsage(start);
    await heard();
    const growth = process.resourceUsage().maxRSS * 1024 - baseline;
    return { ms: (user + system) / 1000 / times, gcMs: gcMs / times, growth };
  };
}

let round: ReturnType<typeof prepare> | undefined;

answer(async (setup: Setup) => {
  round ??= prepare(setup);
  return (await round)();
});
