import pg, { type PoolClient, type QueryResultRow } from "pg";
import type { Database } from "./database.ts";
import { Seals } from "./seals.ts";

// A notification holds less than 8,000 bytes.
const PIECES = /.{1,7800}/g;
const HEAD = /^(indigo \S+) (\d+) (\d+) /;

/** What a line's owner does with what comes. */
export interface Hearer {
  /** Whether a name is that of a replica. Any role can send a notification, but only the store's can register a name. */
  knows(from: string): Promise<boolean>;
  hear(from: string, kind: string, number: string, text: string): void;
}

/** One connection that listens under a name, and sends texts of any length to other such names. */
export class Line {
  readonly name: string;
  readonly #database: Database;
  readonly #client: PoolClient;
  readonly #seals = new Seals();
  #outgoing: [to: string, payload: string][] = [];
  // Statements go one at a time.
  #last: Promise<unknown> = Promise.resolve();
  #failure: unknown;

  private constructor(database: Database, client: PoolClient) {
    this.#database = database;
    this.#client = client;
    this.name = this.#seals.name;
  }

  static async open(database: Database, { knows, hear }: Hearer): Promise<Line> {
    const client = await database.connect();
    const line = new Line(database, client);
    // The pieces of one text are sent in one transaction, so they come together.
    let pieces: string[] = [];
    let heard = Promise.resolve();
    const take = async (from: string, sealed: string): Promise<void> => {
      if (!(await knows(from))) return;
      const [, kind = "", number = "", text = ""] = /^(\w+) (\d+) (.*)$/s.exec(line.#seals.open(from, sealed)) ?? [];
      hear(from, kind, number, text);
    };
    client.on("notification", ({ payload = "" }) => {
      const [head = "", from = "", index, count] = HEAD.exec(payload) ?? [];
      if (index === "0") pieces = [];
      if (head === "" || pieces.push(payload.slice(head.length)) !== Number(count)) return;
      const sealed = pieces.splice(0).join("");
      // What does not open was not sent by a replica.
      heard = heard.then(() => take(from, sealed)).catch(() => undefined);
    });
    // Nothing that it writes need outlive a crash.
    await line.query(`SET synchronous_commit = off; LISTEN ${pg.escapeIdentifier(line.name)}`).catch((thrown) => {
      client.release(true);
      throw thrown;
    });
    return line;
  }

  /** Once a statement has failed, so do all later ones. */
  query<Row extends QueryResultRow>(sql: string, values?: unknown[] | (() => unknown[])): Promise<Row[]> {
    const result = this.#last.then(async () => {
      if (this.#failure) throw this.#failure;
      return (await this.#database.query<Row>(sql, typeof values === "function" ? values() : values, this.#client))
        .rows;
    });
    this.#last = result.catch((thrown) => {
      this.#failure = thrown;
    });
    return result;
  }

  send(to: string, kind: string, number: string, text: string): void {
    const isFirst = this.#outgoing.length === 0;
    const pieces = this.#seals.seal(to, `${kind} ${number} ${text}`).match(PIECES) ?? [];
    for (const [index, piece] of pieces.entries())
      this.#outgoing.push([to, `${this.name} ${index} ${pieces.length} ${piece}`]);
    if (!isFirst) return;
    const take = (): unknown[] => {
      const all = this.#outgoing.splice(0);
      return [all.map(([channel]) => channel), all.map(([, payload]) => payload)];
    };
    // Its owner learns of a failure from its next statement.
    this.query(
      "SELECT count(pg_notify(channel, payload)) FROM unnest($1::text[], $2::text[]) AS notes (channel, payload)",
      take,
    ).catch(() => undefined);
  }

  /** Ends the connection, after what has been sent. */
  async close(): Promise<void> {
    await this.#last;
    this.#client.release(true);
  }
}
