import pg, { type PoolClient, type QueryResultRow } from "pg";
import type { Database } from "./database.ts";

// A notification holds less than 8,000 bytes, and a character takes up to four.
const PIECES = /.{1,1950}/gsu;
const ASCII_PIECES = /.{1,7800}/gs;
const HEAD = /^(indigo \S+) (\w+) (\d+) (\d+) (\d+) /;

/** One connection that listens under a name, and sends texts of any length to other such names. */
export class Line {
  readonly name: string;
  readonly #database: Database;
  readonly #client: PoolClient;
  #outgoing: [to: string, payload: string][] = [];
  // Statements go one at a time.
  #last: Promise<unknown> = Promise.resolve();
  #failure: unknown;

  private constructor(database: Database, client: PoolClient, name: string) {
    this.#database = database;
    this.#client = client;
    this.name = name;
  }

  static async open(
    database: Database,
    name: string,
    hear: (from: string, kind: string, number: string, text: string) => void,
  ): Promise<Line> {
    const client = await database.connect();
    // The pieces of one text are sent in one transaction, so they come together.
    let pieces: string[] = [];
    client.on("notification", ({ payload = "" }) => {
      const [head = "", from = "", kind = "", number = "", index, count] = HEAD.exec(payload) ?? [];
      if (index === "0") pieces = [];
      if (pieces.push(payload.slice(head.length)) === Number(count))
        hear(from, kind, number, pieces.splice(0).join(""));
    });
    const line = new Line(database, client, name);
    // Nothing that it writes need outlive a crash.
    await line.query(`SET synchronous_commit = off; LISTEN ${pg.escapeIdentifier(name)}`).catch((thrown) => {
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
    const pieces = text.match(Buffer.byteLength(text) === text.length ? ASCII_PIECES : PIECES) ?? [""];
    for (const [index, piece] of pieces.entries())
      this.#outgoing.push([to, `${this.name} ${kind} ${number} ${index} ${pieces.length} ${piece}`]);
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
