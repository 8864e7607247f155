// One process with a client, a host, and between them a relay that cuts the bytes into pieces.
import { equal } from "node:assert/strict";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { binaryEncoder, customBinding, mtomEncoder, protobufEncoder, tcpTransport, textEncoder } from "indigojs";
import { indigo } from "../calls/indigo.ts";
import { ITEMS, type Item } from "../calls/workload.ts";
import { answer, median } from "../harness.ts";

export interface Question {
  readonly encoder: "text" | "binary" | "gzip" | "MTOM" | "protobuf";
  readonly piece: number;
  readonly records: number;
}

function encoderOf(name: Question["encoder"]) {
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

answer(async ({ encoder, piece, records }: Question) => {
  const contender = indigo(customBinding(encoderOf(encoder), tcpTransport()));
  const url = new URL(await contender.serve());
  const port = Number(url.port);
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ host: "127.0.0.1", port, noDelay: true });
    void Promise.allSettled([relay(near, far, piece), relay(far, near, piece)]);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  url.port = `${(server.address() as AddressInfo).port}`;
  const calls = await contender.connect(url.href);
  for (let round = 0; round < 100; round++) await calls.echo(ITEMS);
  const items = Array.from({ length: records }, (_, Id) => ({ ...(ITEMS[Id % ITEMS.length] as Item), Id }));
  const baseline = process.memoryUsage.rss();
  const times: number[] = [];
  let growth = 0;
  for (let round = 0; round < 5; round++) {
    const start = process.cpuUsage();
    equal((await calls.echo(items)).length, records);
    const { user, system } = process.cpuUsage(start);
    times.push((user + system) / 1000);
    growth = process.resourceUsage().maxRSS * 1024 - baseline;
  }
  return { ms: median(times), growth };
});
