// The loop: change an input, run it, and keep it if it reached anything new.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { branchesSeen, sawNews } from "./coverage.ts";
import { mutate, seeded } from "./mutate.ts";
import type { Target } from "./target.ts";

// These load late, since their code calls the counters.
const { IndigoError } = await import("indigojs");
const TARGETS: Record<string, () => Promise<Target>> = {
  framing: async () => (await import("./targets/framing.ts")).framing,
  text: async () => (await import("./targets/encoders.ts")).text(),
  binary: async () => (await import("./targets/encoders.ts")).binary(),
  mime: async () => (await import("./targets/encoders.ts")).mime(),
  protobuf: async () => (await import("./targets/encoders.ts")).protobuf(),
  windows: async () => (await import("./targets/windows.ts")).windows(),
  http: async () => (await import("./targets/http.ts")).http,
  template: async () => (await import("./targets/web.ts")).template,
  "web-json": async () => (await import("./targets/web.ts")).webJson,
  json: async () => (await import("./targets/web.ts")).json(),
  assembly: async () => (await import("./targets/dotnet.ts")).assembly,
  csharp: async () => (await import("./targets/dotnet.ts")).csharp,
  wsdl: async () => (await import("./targets/documents.ts")).wsdl(),
  config: async () => (await import("./targets/documents.ts")).config,
};
const MAX_INPUT = 1 << 15;
const SLOW_MS = 5000;

const { seed, runs, seconds, seeds, shared } = workerData;
const target = await (TARGETS[workerData.target] as () => Promise<Target>)();
const [state, current] = [new Int32Array(shared, 0, 2), new Uint8Array(shared, 8)];
const ownNames = (): number => Object.getOwnPropertyNames(Object.prototype).length;
const cleanNames = ownNames();

async function problemWith(input: Buffer): Promise<string | undefined> {
  current.set(input);
  state[1] = input.length;
  Atomics.add(state, 0, 1);
  const start = performance.now();
  try {
    await target.run(Buffer.from(input));
  } catch (thrown) {
    if (!(thrown instanceof IndigoError)) return (thrown as Error).stack ?? `${thrown}`;
  }
  if (ownNames() !== cleanNames) throw new Error("Object.prototype was changed.");
  return performance.now() - start > SLOW_MS ? `It took over ${SLOW_MS} ms.` : undefined;
}

const placeOf = (problem: string | undefined): string | undefined =>
  problem &&
  (/\n +at .*\.mjs.*/.exec(problem.replace(/^RangeError: Maximum call.*/s, "deep"))?.[0] ?? problem.slice(0, 20));

async function shrink(found: Buffer, place: string | undefined): Promise<Buffer> {
  let input = found;
  const until = performance.now() + 10_000;
  for (let size = input.length >> 1; size > 0; size >>= 1) {
    for (let at = 0; at < input.length && performance.now() < until; ) {
      const shorter = Buffer.concat([input.subarray(0, at), input.subarray(at + size)]);
      if (placeOf(await problemWith(shorter)) === place) input = shorter;
      else at += size;
    }
  }
  return input;
}

const corpus: Buffer[] = [];
const reported = new Set<string | undefined>();

async function attempt(input: Buffer, keep: boolean): Promise<void> {
  const problem = await problemWith(input);
  if ((sawNews() && !problem) || keep) corpus.push(input);
  if (problem === undefined || reported.has(placeOf(problem))) return;
  reported.add(placeOf(problem));
  parentPort?.postMessage({ problem, input: Uint8Array.from(keep ? input : await shrink(input, placeOf(problem))) });
}

const files = existsSync(seeds) ? readdirSync(seeds).sort() : [];
for (const input of [...target.seeds, ...files.map((name) => readFileSync(`${seeds}/${name}`))])
  await attempt(Buffer.from(input), true);

const [random, first] = [seeded(seed), corpus.length];
function pick(): Buffer {
  // The seeds are whole and valid, and short inputs are quick, so both get more than their share.
  if (random(4) === 0) return corpus[random(first)] as Buffer;
  const [one, other] = [corpus[random(corpus.length)], corpus[random(corpus.length)]] as [Buffer, Buffer];
  return one.length < other.length ? one : other;
}
const until = performance.now() + seconds * 1000;
for (let run = 0; run < runs && performance.now() < until; run++) {
  await attempt(mutate(pick(), pick(), target.textual, random).subarray(0, MAX_INPUT), false);
  // Lets an unhandled rejection surface near its input.
  if (run % 64 === 0) await new Promise(setImmediate);
}
parentPort?.postMessage({ branches: branchesSeen(), kept: corpus.length - first });
