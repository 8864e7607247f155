import { type ChildProcess, fork, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

let affinity: string | undefined;

function lastCore(): string | undefined {
  if (affinity === undefined) {
    affinity = spawnSync("taskset", ["-cp", `${process.pid}`], { encoding: "utf8" }).stdout ?? "";
    if (affinity === "") console.warn("taskset is missing, so the processes are not pinned and the figures vary more.");
  }
  return /(\d+)\s*$/.exec(affinity)?.[1];
}

/** A child process that answers each message with one message. */
export class Worker {
  readonly #child: ChildProcess;
  readonly #died: Promise<never>;

  /** With `pinned`, it runs on the one core that all pinned workers share, so that a rate tells the CPU time of both sides. */
  constructor(module: URL, args: readonly string[] = [], execArgv: string[] = [], { pinned = false } = {}) {
    const flags = [...process.execArgv, ...execArgv];
    const core = pinned ? lastCore() : undefined;
    this.#child = fork(
      module,
      args,
      core ? { execPath: "taskset", execArgv: ["-c", core, process.execPath, ...flags] } : { execArgv: flags },
    );
    this.#died = once(this.#child, "exit").then(([code]) => Promise.reject(new Error(`A worker exited with ${code}.`)));
    this.#died.catch(() => undefined);
  }

  async ask<Answer>(question: object): Promise<Answer> {
    this.#child.send(question);
    const [answer] = await Promise.race([once(this.#child, "message"), this.#died]);
    return answer as Answer;
  }

  async stop(): Promise<void> {
    if (this.#child.connected) this.#child.disconnect();
    await this.#died.catch(() => undefined);
  }
}

/** In a worker: answers the parent's messages, and exits with the parent. */
export function answer<Question>(handle: (question: Question) => Promise<object>): void {
  process.on("message", async (question) => process.send?.(await handle(question as Question)));
  process.on("disconnect", () => process.exit());
}

/** Calls per second, with a number of calls kept in flight for some time. */
export async function rate(call: () => Promise<unknown>, inFlight: number, durationMs: number): Promise<number> {
  const start = performance.now();
  let calls = 0;
  const lane = async (): Promise<void> => {
    for (; performance.now() - start < durationMs; calls++) await call();
  };
  await Promise.all(Array.from({ length: inFlight }, lane));
  return (calls * 1000) / (performance.now() - start);
}

/** Lends a folder, which is removed afterwards. */
export async function inFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), "indigo-bench-"));
  return work(folder).finally(() => rm(folder, { recursive: true }));
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] as number) + (sorted[sorted.length >> 1] as number)) / 2;
}

/** Prints a measured figure beside its target. A miss makes the run fail. */
export function target(what: string, figure: string, met: boolean): void {
  console.log(`${met ? "met   " : "MISSED"}  ${what}: ${figure}`);
  if (!met) process.exitCode = 1;
}
