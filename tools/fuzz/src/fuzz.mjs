// Runs a target in a worker with a small heap, and notices when an input hangs it or exhausts that heap.
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";

export const TARGETS = [
  "framing",
  "text",
  "binary",
  "mime",
  "protobuf",
  "windows",
  "http",
  "template",
  "web-json",
  "json",
  "wsdl",
  "config",
  "assembly",
  "csharp",
];

const HANG_MS = 20_000;

/** Gives `{ runs, branches, kept, findings }`. Each finding has a `problem` and its `input`. */
export function fuzz(module, { target, seed = 1, runs = Infinity, seconds = Infinity }) {
  // The count of runs, the present input's length, and its bytes.
  const shared = new SharedArrayBuffer(8 + (1 << 20));
  const state = new Int32Array(shared, 0, 2);
  const seeds = fileURLToPath(new URL(`../seeds/${target}`, import.meta.url));
  const worker = new Worker(module, {
    workerData: { target, seed, runs, seconds, seeds, shared },
    resourceLimits: { maxOldGenerationSizeMb: 256, stackSizeMb: 1 },
    execArgv: [],
  });
  return new Promise((resolve, reject) => {
    const findings = [];
    const end = (report) => {
      clearInterval(watch);
      resolve(worker.terminate().then(() => ({ runs: state[0], ...report, findings })));
    };
    const died = (problem) => {
      findings.push({ problem, input: Uint8Array.from(new Uint8Array(shared, 8, state[1])) });
      end({});
    };
    let seen = 0;
    const watch = setInterval(() => {
      if (seen > 0 && state[0] === seen) died(`No answer within ${HANG_MS} ms`);
      seen = state[0];
    }, HANG_MS);
    worker.on("message", (message) => (message.problem ? findings.push(message) : end(message)));
    worker.on("error", (error) => {
      if (state[0] > 0) return died(error.stack);
      clearInterval(watch);
      reject(error);
    });
  });
}
