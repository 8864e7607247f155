import { appendFileSync, mkdirSync, renameSync, rmSync, statSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, resolve } from "node:path";
import type { Entry } from "./entry.ts";
import { escaped } from "./render.ts";
import type { LogFileOptions } from "./settings.ts";
import { traceIdOf } from "./trace-id.ts";

const NAMESPACE = "http://schemas.microsoft.com/2004/06/ServiceModel/Management/MessageTrace";
const BATCH = 256 * 1024;
const COMPUTER = hostname();
const SCRIPT = basename(process.argv[1] ?? "node").replace(/\.[cm]?[jt]s$/, "");
// Half of all programs have one of these names, and so does every worker of a managed host.
const PROGRAM = /^(?:main|index)$/.test(SCRIPT) ? basename(resolve()) : SCRIPT;

function isoTime(time: number): string {
  const microseconds = `${Math.floor((time % 1) * 1000)}`.padStart(3, "0");
  return new Date(Math.floor(time)).toISOString().replace("Z", `${microseconds}Z`);
}

/** One line of a log file. */
export function recordOf(entry: Entry, name: string = PROGRAM): string {
  const attributes = {
    Time: isoTime(entry.time),
    Source: entry.level + entry.direction,
    ProcessName: name,
    ProcessID: process.pid,
    Computer: COMPUTER,
    Side: entry.side,
    Address: entry.address,
    Session: entry.session,
    Exchange: entry.exchange,
    // With no WS-Addressing, the envelope does not have it.
    Action: entry.message.headers.action?.slice(0, 2048),
    TraceId: traceIdOf(entry.message),
  };
  let record = "<MessageTraceRecord";
  for (const [key, value] of Object.entries(attributes))
    if (value !== undefined) record += ` ${key}="${escaped(`${value}`)}"`;
  // The record's namespace must not reach an element of the message that is in none.
  return `${record} xmlns="${NAMESPACE}">${entry.xml().replace(/^<[^ >/!]+/, '$& xmlns=""')}</MessageTraceRecord>\n`;
}

const files = new Map<string, LogFile>();

/**
 * Appends whole records once in each turn of the event loop, so nothing piles up and little is lost in a crash. The file
 * is opened for each batch: other processes can then share it, and anyone can move it away.
 */
export class LogFile {
  readonly #path: string;
  readonly #options: LogFileOptions;
  #pending = "";
  #failing = false;

  private constructor(path: string, options: LogFileOptions) {
    this.#path = path;
    this.#options = options;
  }

  /** The one writer of a path in this process, which keeps its records in order. The first sets the limits. */
  static at(options: LogFileOptions): LogFile {
    const path = resolve(options.path);
    if (files.size === 0) {
      process.once("exit", () => {
        for (const file of files.values()) file.flush();
      });
    }
    const file = files.get(path) ?? new LogFile(path, options);
    files.set(path, file);
    return file;
  }

  write(record: string): void {
    if (this.#pending === "") setImmediate(() => this.flush());
    this.#pending += record;
    if (this.#pending.length >= Math.min(BATCH, (this.#options.maxSize ?? Infinity) / 4)) this.flush();
  }

  flush(): void {
    const batch = Buffer.from(this.#pending);
    this.#pending = "";
    if (batch.length === 0) return;
    try {
      const stats = statSync(this.#path, { throwIfNoEntry: false });
      const { maxSize = 64 * 1024 * 1024 } = this.#options;
      if (stats === undefined) mkdirSync(dirname(this.#path), { recursive: true });
      else if (stats.isFile() && stats.size > 0 && stats.size + batch.length > maxSize) this.#rotate();
      appendFileSync(this.#path, batch, { mode: 0o640 });
      this.#failing = false;
    } catch (thrown) {
      if (!this.#failing)
        process.emitWarning(`Messages are not being logged to ${this.#path}: ${(thrown as Error).message}`);
      this.#failing = true;
    }
  }

  #rotate(): void {
    const last = Math.ceil(Math.min(this.#options.maxFiles ?? 5, 1000)) - 1;
    const nameOf = (age: number): string => (age === 0 ? this.#path : `${this.#path}.${age}`);
    rmSync(nameOf(last), { force: true });
    for (let age = last; age > 0; age--) {
      try {
        renameSync(nameOf(age - 1), nameOf(age));
      } catch (thrown) {
        if ((thrown as NodeJS.ErrnoException).code !== "ENOENT") throw thrown;
      }
    }
  }
}
