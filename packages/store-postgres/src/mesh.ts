import { setTimeout as sleep } from "node:timers/promises";
import { CommunicationError, toError } from "@indigojs/core";
import type { Mesh } from "@indigojs/core/hosting";
import type { Database } from "./database.ts";
import { Line } from "./line.ts";

const WATCH_MS = 500;
const LIVING = "SELECT id FROM $.replicas JOIN pg_stat_activity USING (pid) WHERE expires_at > now()";
const PRESENT = `WITH lapsed AS (DELETE FROM $.replicas WHERE id = $3 OR (id <> $1 AND expires_at < now() - interval '1 hour'))
  INSERT INTO $.replicas VALUES ($1, pg_backend_pid(), now() + $2 * interval '1 ms') ON CONFLICT (id) DO UPDATE SET expires_at = excluded.expires_at`;

interface Question {
  readonly peer: string;
  settle(outcome: string | Error): void;
}

/**
 * Replicas talk through the database's notifications, so they need no addresses of each other's. Each connection has a
 * new name: what was sent to one that broke may be lost, and its senders learn of that when the name goes.
 */
export class PostgresMesh implements Mesh {
  readonly #database: Database;
  readonly #ready: () => Promise<void>;
  readonly #leaseMs: number;
  readonly #questions = new Map<string, Question>();
  // The others' questions that are being answered, by sender and number.
  readonly #answering = new Map<string, AbortController>();
  #line: Line | undefined;
  #stay: AbortController | undefined;
  #living: ReadonlySet<string> = new Set();
  #look: { readonly line: Line; readonly done: Promise<void> } | undefined;
  #count = 0;

  constructor(database: Database, ready: () => Promise<void>, leaseMs: number) {
    this.#database = database;
    this.#ready = ready;
    this.#leaseMs = leaseMs;
  }

  join(answer: Parameters<Mesh["join"]>[0], onError: (error: Error) => void): Promise<void> {
    this.#stay = new AbortController();
    const { signal } = this.#stay;
    return new Promise((tried) => void this.#keepJoined(answer, onError, signal, tried));
  }

  leave(): void {
    this.#stay?.abort();
  }

  async peers(): Promise<string[]> {
    const line = this.#line;
    if (line === undefined) throw lost();
    await this.#lookAround(line);
    return [...this.#living].filter((id) => id !== line.name);
  }

  async ask(peer: string, question: string, signal: AbortSignal): Promise<string | undefined> {
    const line = this.#line;
    if (line === undefined || !this.#living.has(peer)) return undefined;
    signal.throwIfAborted();
    const number = `${++this.#count}`;
    return new Promise((resolve, reject) => {
      const cancel = (): void => {
        line.send(peer, "cancel", number, "");
        settle(toError(signal.reason));
      };
      const settle = (outcome: string | Error): void => {
        this.#questions.delete(number);
        signal.removeEventListener("abort", cancel);
        if (typeof outcome === "string") resolve(outcome);
        else reject(outcome);
      };
      signal.addEventListener("abort", cancel);
      this.#questions.set(number, { peer, settle });
      line.send(peer, "question", number, question);
    });
  }

  async #keepJoined(
    answer: Parameters<Mesh["join"]>[0],
    onError: (error: Error) => void,
    stay: AbortSignal,
    tried: () => void,
  ): Promise<void> {
    let [last, reported] = ["", ""];
    while (!stay.aborted) {
      let line: Line | undefined;
      try {
        await this.#ready();
        line = await Line.open(this.#database, {
          knows: async (from) =>
            this.#living.has(from) || this.#lookAround(line as Line).then(() => this.#living.has(from)),
          hear: (...heard) => this.#hear(line as Line, answer, ...heard),
        });
        for (let renewedAt = -Infinity; !stay.aborted; await pause(stay)) {
          if (performance.now() - renewedAt > this.#leaseMs / 4) {
            renewedAt = performance.now();
            await line.query(PRESENT, [line.name, this.#leaseMs, last]);
          }
          this.#line = line;
          reported = "";
          tried();
          if (this.#questions.size + this.#answering.size > 0 || this.#living.size > 1) await this.#lookAround(line);
        }
      } catch (thrown) {
        const error = this.#database.explain(toError(thrown));
        if (error.message !== reported && !stay.aborted) onError(error);
        reported = error.message;
      }
      if (this.#line === line) this.#forgetAll();
      last = line?.name ?? last;
      await line?.close();
      tried();
      await pause(stay);
    }
  }

  #hear(
    line: Line,
    answer: Parameters<Mesh["join"]>[0],
    from: string,
    kind: string,
    number: string,
    text: string,
  ): void {
    const key = `${from} ${number}`;
    if (kind === "answer") this.#questions.get(number)?.settle(text);
    else if (kind === "failure") this.#questions.get(number)?.settle(lost());
    else if (kind === "cancel") this.#answering.get(key)?.abort();
    else {
      const wanted = new AbortController();
      this.#answering.set(key, wanted);
      (async () => answer(text, wanted.signal))()
        .then(
          (reply) => line.send(from, "answer", number, reply),
          () => line.send(from, "failure", number, ""),
        )
        .finally(() => this.#answering.delete(key));
    }
  }

  /** All who ask before the statement has begun share it. */
  #lookAround(line: Line): Promise<void> {
    if (this.#look?.line !== line) this.#look = { line, done: this.#findLiving(line) };
    return this.#look.done;
  }

  async #findLiving(line: Line): Promise<void> {
    let before: [string, AbortController][] = [];
    const begin = (): unknown[] => {
      this.#look = undefined;
      before = [...this.#answering];
      return [];
    };
    const living = new Set((await line.query<{ id: string }>(LIVING, begin)).map(({ id }) => id));
    this.#living = living;
    for (const { peer, settle } of this.#questions.values()) if (!living.has(peer)) settle(lost());
    for (const [key, wanted] of before) if (!living.has(key.slice(0, key.lastIndexOf(" ")))) wanted.abort();
  }

  #forgetAll(): void {
    this.#line = undefined;
    this.#living = new Set();
    for (const { settle } of this.#questions.values()) settle(lost());
  }
}

const pause = (signal: AbortSignal): Promise<void> =>
  sleep(WATCH_MS, undefined, { signal, ref: false }).catch(() => undefined);
const lost = (): Error => new CommunicationError("CONNECTION_LOST", "A replica was lost before it answered.");
