import { type Trace, traceOf } from "./join/trace.ts";
import { LogFiles } from "./read/files.ts";
import type { LogRecord } from "./read/records.ts";

/** After a join, the next one waits this many times as long as it took. Large logs then leave time for the page. */
const REST = 4;

/** Some log files, and the trace of all that has been read from them. */
export class Logs {
  readonly files: LogFiles;
  /** It changes with the trace. */
  version = 0;
  readonly #records: LogRecord[] = [];
  #trace = traceOf([]);
  #nextJoin = 0;

  constructor(paths: readonly string[], maxSize: number) {
    this.files = new LogFiles(paths, maxSize);
  }

  /** A new record can change what the earlier ones mean, so all are joined again. That waits until someone asks. */
  get trace(): Trace {
    const start = performance.now();
    if (this.#trace.sightings.length < this.#records.length && start >= this.#nextJoin) {
      this.#trace = traceOf(this.#records);
      this.version++;
      this.#nextJoin = performance.now() + REST * (performance.now() - start);
    }
    return this.#trace;
  }

  get notices(): string[] {
    return [...this.files.notices, ...this.trace.notices];
  }

  async read(): Promise<void> {
    for (const record of await this.files.read()) record.id = this.#records.push(record) - 1;
  }
}
