import { randomBytes } from "node:crypto";
import { appendFileSync, mkdirSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { LogFileOptions } from "./settings.ts";

const BATCH = 128 * 1024;
/** The most bytes of UTF-8 for one UTF-16 code unit. */
const MAX_EXPANSION = 3;
const MAX_SPARE = 4;

const files = new Map<string, LogFile>();
/** Buffers between two batches. A file that is idle holds none. */
const spare: Buffer[] = [];

/**
 * Appends whole records once in each turn of the event loop, so nothing piles up and little is lost in a crash. The file
 * is opened for each batch: other processes can then share it, and anyone can move it away.
 */
export class LogFile {
  readonly #path: string;
  readonly #options: LogFileOptions;
  readonly #writer = `${randomBytes(4).toString("hex")}:`;
  #records = 0;
  #batch: Buffer | undefined;
  #length = 0;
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

  /** Names the next record: this writer's random id, and a number that counts from 1. */
  nextSerial(): string {
    return this.#writer + ++this.#records;
  }

  write(record: string): void {
    const room = record.length * MAX_EXPANSION;
    if (this.#length + room > BATCH) this.flush();
    if (room > BATCH) {
      this.#append(Buffer.from(record));
      return;
    }
    if (this.#length === 0) setImmediate(() => this.flush());
    this.#batch ??= spare.pop() ?? Buffer.allocUnsafeSlow(BATCH);
    this.#length += this.#batch.write(record, this.#length);
    if (this.#length >= (this.#options.maxSize ?? Infinity) / 4) this.flush();
  }

  flush(): void {
    const [batch, length] = [this.#batch, this.#length];
    if (batch === undefined) return;
    this.#batch = undefined;
    this.#length = 0;
    this.#append(batch.subarray(0, length));
    if (spare.length < MAX_SPARE) spare.push(batch);
  }

  #append(batch: Buffer): void {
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
