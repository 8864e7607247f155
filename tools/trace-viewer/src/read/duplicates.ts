import type { LogRecord, Source } from "./records.ts";

/** How often each file has had one text. */
type Counts = Map<Source, number>;

/** Finds the records that have been read before, from a copy of their file. */
export class Duplicates {
  // Hashing every record's text would be slow, so only those that share their time and number are compared.
  readonly #seen = new Map<number, LogRecord | Map<string, Counts>>();

  isNew(record: LogRecord): boolean {
    const { raw, source, serial } = record;
    const key = record.time + serial;
    let alike = this.#seen.get(key);
    if (alike === undefined) {
      this.#seen.set(key, record);
      return true;
    }
    if (!(alike instanceof Map)) {
      alike = new Map([[alike.raw, new Map([[alike.source, 1]])]]);
      this.#seen.set(key, alike);
    }
    const counts: Counts = alike.get(raw) ?? new Map();
    const most = Math.max(0, ...counts.values());
    const count = (counts.get(source) ?? 0) + 1;
    alike.set(raw, counts.set(source, count));
    // WCF's clock is coarse and its records have no numbers, so one file may rightly have the same text twice.
    return serial > 0 ? most === 0 : count > most;
  }
}
