import { randomBytes } from "node:crypto";
import { closeSync, openSync, readdirSync, readSync, rmSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { Sighting } from "@indigojs/core/hosting";

const MINUTE_MS = 60_000;
// The value, and a mark of the one who wrote it.
const RECORD = 32;
const CHUNK = 2048 * RECORD;

interface Minute {
  readonly file: number;
  readonly values: Set<string>;
  read: number;
}

/**
 * What the workers of one parent have seen, in a file for each minute in which values lapse. A worker appends a value and
 * then reads up to its own record. Appends are atomic, so of two that race exactly one finds itself first.
 */
export class SightingLog {
  readonly #folder: string;
  readonly #group: string;
  readonly #minutes = new Map<number, Minute>();
  readonly #mark = randomBytes(RECORD / 2);
  readonly #chunk = Buffer.alloc(CHUNK);

  constructor(folder: string, group: string) {
    this.#folder = folder;
    this.#group = group;
  }

  /** Whether all the values are new. */
  add(sightings: readonly Sighting[]): boolean {
    return sightings.map((sighting) => this.#add(sighting)).every(Boolean);
  }

  #add({ value, until }: Sighting): boolean {
    const minute = this.#minute(Math.ceil(until / MINUTE_MS));
    const key = value.toString("latin1");
    if (minute.values.has(key)) return false;
    const record = Buffer.concat([value, this.#mark], RECORD);
    if (writeSync(minute.file, record) !== RECORD) throw new Error(`The disk of ${this.#folder} is full.`);
    let isFirst: boolean | undefined;
    for (let length = CHUNK; length === CHUNK; minute.read += length) {
      length = readSync(minute.file, this.#chunk, 0, CHUNK, minute.read);
      length -= length % RECORD;
      for (let at = 0; at < length; at += RECORD) {
        const seen = this.#chunk.toString("latin1", at, at + RECORD / 2);
        if (seen === key) isFirst ??= record.compare(this.#chunk, at, at + RECORD) === 0;
        minute.values.add(seen);
      }
    }
    return isFirst === true;
  }

  #minute(number: number): Minute {
    const known = this.#minutes.get(number);
    if (known) return known;
    this.#forgetLapsed();
    const minute = {
      file: openSync(join(this.#folder, `${this.#group}.${number}.seen`), "a+", 0o600),
      values: new Set<string>(),
      read: 0,
    };
    this.#minutes.set(number, minute);
    return minute;
  }

  #forgetLapsed(): void {
    const now = Date.now() / MINUTE_MS;
    for (const [number, { file }] of this.#minutes) if (number < now && this.#minutes.delete(number)) closeSync(file);
    // Those of parents that have ended go too.
    for (const name of readdirSync(this.#folder))
      if (Number(/\.(\d+)\.seen$/.exec(name)?.[1]) + 1 < now) rmSync(join(this.#folder, name), { force: true });
  }
}
