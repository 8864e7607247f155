import { createHash, randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import {
  basicHttp,
  binaryEncoder,
  createClient,
  implement,
  mtomEncoder,
  netHttp,
  netTcp,
  operation,
  ServiceHost,
  serviceContract,
  t,
  textEncoder,
} from "indigojs";
import { answer } from "../harness.ts";

export type Question = { do: "serve" | "growth" } | { do: "Put" | "Get"; address: string; size: number; slow: boolean };

const Files = serviceContract({
  name: "IFiles",
  operations: {
    Put: operation({ input: { slow: t.boolean, data: t.stream }, output: t.string }),
    Get: operation({ input: { size: t.double }, output: t.stream }),
    Given: operation({ output: t.string }),
  },
});

const [transport, encoding] = process.argv.slice(2);
const encoder = { text: textEncoder, binary: binaryEncoder, MTOM: mtomEncoder }[encoding as "text"]();
const options = { encoder, streamed: true, security: "none" } as const;
const binding =
  transport === "HTTP"
    ? basicHttp(options)
    : transport === "net.tcp"
      ? netTcp(options)
      : netHttp({ ...options, webSocket: "always" });
const block = randomBytes(65_536);
const baseline = process.memoryUsage.rss();
let given = "";

async function* source(size: number): AsyncGenerator<Uint8Array> {
  const hash = createHash("sha1");
  for (let at = 0; at < size; at += block.length) {
    // No two blocks are alike, so that a lost or repeated one shows.
    block.writeDoubleLE(at);
    hash.update(block);
    yield block;
  }
  given = hash.digest("hex");
}

// A slow reader stands still for three seconds, and then rests after each half megabyte.
async function hashOf(chunks: AsyncIterable<Uint8Array>, slow: boolean): Promise<string> {
  const hash = createHash("sha1");
  let unrested = 0;
  if (slow) await sleep(3000);
  for await (const chunk of chunks) {
    hash.update(chunk);
    unrested += chunk.length;
    if (slow && unrested >= 1 << 19) unrested = await sleep(2, 0);
  }
  return hash.digest("hex");
}

answer(async (question: Question) => {
  if (question.do === "growth") return { growth: process.resourceUsage().maxRSS * 1024 - baseline };
  if (!("address" in question)) {
    const host = new ServiceHost(
      implement(Files, {
        Put: ({ slow, data }) => hashOf(data, slow),
        Get: ({ size }) => source(size),
        Given: () => given,
      }),
    );
    const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/files`, binding });
    await host.open();
    return { address: endpoint.address };
  }
  const { address, size, slow } = question;
  const client = createClient(Files, { address, binding });
  const start = performance.now();
  const read =
    question.do === "Put"
      ? await client.Put({ slow, data: source(size) })
      : await hashOf(await client.Get({ size }), slow);
  const seconds = (performance.now() - start) / 1000;
  const matches = read === (question.do === "Put" ? given : await client.Given());
  await client.$close();
  return { matches, seconds };
});
