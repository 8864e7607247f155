import type { BigIntStats } from "node:fs";
import { open, readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { ConfigurationError } from "@indigojs/core";
import { Duplicates } from "./duplicates.ts";
import { type Budget, OpenLog } from "./open-log.ts";
import type { LogRecord } from "./records.ts";

/** What rotation adds to a name: a number or a date, and then perhaps `.gz`. */
const ROTATED = /^[.-]\d[\d-]*(?:\.gz)?$/;

const keyOf = ({ dev, ino }: BigIntStats): string => `${dev}:${ino}`;

/** The files that a path stands for: those in a folder, or a file with its rotated predecessors. */
async function filesAt(path: string): Promise<string[]> {
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
  const [folder, own] = isFolder ? [path, undefined] : [dirname(path), basename(path)];
  const names = (await readdir(folder).catch(() => [])).sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const wanted = names.filter((name) => !own || (name.startsWith(own) && ROTATED.test(name.slice(own.length))));
  return [...(own ? [path] : []), ...wanted.map((name) => join(folder, name))];
}

/** Reads what has been added to some logs. Each record is returned once, however the files are rotated or copied. */
export class LogFiles {
  readonly #paths: readonly string[];
  readonly #maxSize: number;
  readonly #budget: Budget;
  /** By inode, which a file keeps when it is renamed. */
  readonly #logs = new Map<string, OpenLog>();
  /** The files of a folder that are not logs, with the size and time at which that was found. */
  #others = new Map<string, string>();
  readonly #unreadable = new Map<string, string>();
  readonly #duplicates = new Duplicates();

  constructor(paths: readonly string[], maxSize: number) {
    this.#paths = paths;
    this.#maxSize = maxSize;
    this.#budget = { left: maxSize, exceeded: false };
  }

  get names(): string[] {
    return [...new Set([...this.#logs.values()].map(({ path }) => path))];
  }

  /** What the reader of the logs should know. */
  get notices(): string[] {
    const notices = [...this.#unreadable].map(([path, why]) => `${path} cannot be read: ${why}`);
    for (const log of this.#logs.values()) notices.push(...log.notices);
    if (this.#budget.exceeded)
      notices.push(`Reading has stopped at ${this.#maxSize} bytes. Raise maxSize (--max-size) for more.`);
    return notices;
  }

  /** Throws for a path at which there is nothing. */
  async check(): Promise<void> {
    for (const path of this.#paths) {
      const stats = await stat(path).catch((cause: Error) => {
        throw new ConfigurationError(`The log ${path} cannot be read: ${cause.message}`, { cause });
      });
      if (!stats.isFile() && !stats.isDirectory())
        throw new ConfigurationError(`The log ${path} is neither a file nor a folder. Save it to a file first.`);
    }
  }

  /** The records that have been written since the last call. */
  async read(): Promise<LogRecord[]> {
    const unreadable = new Map<string, string>();
    const failed = (path: string) => (error: NodeJS.ErrnoException) => {
      // A file is missing for a moment while it is rotated.
      if (error.code !== "ENOENT") unreadable.set(path, error.message);
    };
    const others = new Map<string, string>();
    for (const given of this.#paths)
      for (const path of await filesAt(given)) await this.#open(path, path === given, others).catch(failed(path));
    this.#others = others;
    const batches: LogRecord[][] = [];
    for (const [key, log] of this.#logs) {
      await log.readOn(this.#budget, batches).catch(failed(log.path));
      if (!log.isDeleted) continue;
      this.#logs.delete(key);
      await log.close();
    }
    this.#unreadable.clear();
    for (const [path, why] of unreadable) this.#unreadable.set(path, why);
    return batches.flat().filter((record) => this.#duplicates.isNew(record));
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#logs.values()].map((log) => log.close()));
  }

  async #open(path: string, isNamed: boolean, others: Map<string, string>): Promise<void> {
    const stats = await stat(path, { bigint: true });
    if (!stats.isFile() || this.#logs.has(keyOf(stats))) return;
    const state = `${keyOf(stats)} ${stats.size} ${stats.mtimeNs}`;
    if (this.#others.get(path) === state) return void others.set(path, state);
    const handle = await open(path);
    const log = new OpenLog(path, handle);
    let kept = false;
    try {
      const key = keyOf(await handle.stat({ bigint: true }));
      if (this.#logs.has(key)) return;
      kept = isNamed || /\.svclog$/i.test(path) || (await log.startsLikeLog());
      if (kept) this.#logs.set(key, log);
      else others.set(path, state);
    } finally {
      if (!kept) await log.close();
    }
  }
}
