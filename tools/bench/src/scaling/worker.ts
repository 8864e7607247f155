// One process with a client, a host, and between them a relay that cuts the bytes into pieces.
import { equal } from "node:assert/strict";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { binaryEncoder, customBinding, mtomEncoder, protobufEncoder, tcpTransport, textEncoder } from "indigojs";
import { indigo } from "../calls/indigo.ts";
import { type Calls, ITEMS, type Item } from "../calls/workload.ts";
import { answer } from "../harness.ts";

export type Encoder = "text" | "binary" | "gzip" | "MTOM" | "protobuf";

export interface Setup {
  /** With none, V8 copies the records there and back by itself. */
  readonly encoder: Encoder | undefined;
  readonly piece: number;
  readonly records: number;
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

async function connectThrough(encoder: Encoder, piece: number): Promise<Pick<Calls, "echo">> {
  const contender = indigo(customBinding(encoderOf(encoder), tcpTransport()));
  const url = new URL(await contender.serve());
  const port = Number(url.port);
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ host: "127.0.0.1", port, noDelay: true });
    void Promise.allSettled([relay(near, far, piece), relay(far, near, piece)]);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  url.port = `${(server.address() as AddressInfo).port}`;
  return contender.connect(url.href);
}

async function prepare({ encoder, piece, records, times }: Setup): Promise<() => Promise<object>> {
  const calls = encoder
    ? await connectThrough(encoder, piece)
    : { echo: async (items: Item[]) => structuredClone(structuredClone(items)) };
  for (let round = 0; round < 100; round++) await calls.echo(ITEMS);
  const items = Array.from({ length: records }, (_, Id) => ({ ...(ITEMS[Id % ITEMS.length] as Item), Id }));
  const baseline = process.memoryUsage.rss();
  return async () => {
    const start = process.cpuUsage();
    for (let call = 0; call < times; call++) equal((await calls.echo(items)).length, records);
    const { user, system } = process.cpuUsage(start);
    return { ms: (user + system) / 1000 / times, growth: process.resourceUsage().maxRSS * 1024 - baseline };
  };
}

let round: ReturnType<typeof prepare> | undefined;

answer(async (setup: Setup) => {
  round ??= prepare(setup);
  return (await round)();
});
