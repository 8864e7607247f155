import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import pg, { type ClientConfig } from "pg";

const BUSY_BACKENDS = `SELECT pid, state = 'active' AND wait_event IS DISTINCT FROM 'ClientWrite' AND wait_event IS DISTINCT FROM 'ClientRead' AS busy
  FROM pg_stat_activity WHERE application_name = $1`;

// For an answer that the server had just sent when it was asked.
const ANSWER_MS = 250;

interface Wait {
  since: number;
  bytesRead: number;
}

type Client = pg.Client & { readonly processID?: number };

const socketOf = (client: Client): Socket => client.connection.stream as Socket;

/**
 * Ends connections that have gone silent, as they do when a database fails over. A deadline would not do, since the
 * application's SQL may take any time. So when a statement has had no answer for a while, a new connection asks the
 * server whether it is at work on it.
 */
export class Watchdog {
  /** For a pool's option of that name. */
  readonly Client: typeof pg.Client;
  readonly #config: ClientConfig;
  readonly #patienceMs: number;
  readonly #clients = new Map<Client, Wait | undefined>();
  // The server's ends of connections that have been given up. They may hold locks.
  readonly #orphans = new Set<number>();
  #timer: NodeJS.Timeout | undefined;

  constructor(config: ClientConfig, patienceMs: number) {
    const clients = this.#clients;
    const watch = (): void => this.#plan();
    this.#config = config;
    this.#patienceMs = patienceMs;
    this.Client = class extends pg.Client {
      constructor() {
        super(config);
        clients.set(this, undefined);
        this.on("drain", () => clients.has(this) && clients.set(this, undefined)).once("end", () =>
          clients.delete(this),
        );
      }

      override query(...args: unknown[]): never {
        if (clients.has(this) && !clients.get(this))
          clients.set(this, { since: performance.now(), bytesRead: socketOf(this).bytesRead });
        watch();
        return Reflect.apply(super.query, this, args) as never;
      }
    };
  }

  /** Ends the connections that a close has left. A silent server never answers a goodbye. */
  close(): void {
    for (const client of this.#clients.keys()) socketOf(client).destroy();
  }

  #plan(): void {
    this.#timer ??= setTimeout(async () => {
      if (this.#overdue().length + this.#orphans.size > 0) await this.#check();
      this.#timer = undefined;
      if (this.#orphans.size > 0 || [...this.#clients.values()].some(Boolean)) this.#plan();
    }, this.#patienceMs / 2).unref();
  }

  #overdue(): Client[] {
    const now = performance.now();
    return [...this.#clients].flatMap(([client, wait]) => {
      const { bytesRead } = socketOf(client);
      if (wait && wait.bytesRead !== bytesRead) Object.assign(wait, { since: now, bytesRead });
      return wait && now - wait.since >= this.#patienceMs ? client : [];
    });
  }

  /** It never rejects. */
  async #check(): Promise<void> {
    const suspects = this.#overdue();
    const name = this.#config.application_name as string;
    const probe = new pg.Client({
      ...this.#config,
      application_name: "indigo watchdog",
      query_timeout: this.#config.connectionTimeoutMillis,
    });
    probe.on("error", () => undefined);
    try {
      await probe.connect();
      socketOf(probe).unref();
      const { rows } = await probe.query<{ pid: number; busy: boolean }>(BUSY_BACKENDS, [name]);
      // Behind a pooler, a connection does not know its backend.
      const isBusy = ({ processID }: Client): boolean =>
        rows.find(({ pid }) => pid === processID)?.busy ?? rows.some(({ pid, busy }) => busy && !this.#knows(pid));
      await sleep(ANSWER_MS, undefined, { ref: false });
      if (this.#overdue().some((client) => suspects.includes(client) && !isBusy(client)))
        this.#giveUp((client) => !isBusy(client));
      const orphans = [...this.#orphans];
      this.#orphans.clear();
      if (orphans.length > 0)
        await probe.query(
          "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = $1 AND pid = ANY ($2)",
          [name, orphans],
        );
      await Promise.race([probe.end(), sleep(ANSWER_MS, undefined, { ref: false })]);
    } catch (thrown) {
      // A server that refuses the new connection itself is alive, and may be at work.
      if (!(thrown instanceof pg.DatabaseError) && this.#overdue().length > 0) this.#giveUp(() => true);
    } finally {
      socketOf(probe).destroy();
    }
  }

  #knows(pid: number): boolean {
    return this.#orphans.has(pid) || [...this.#clients.keys()].some(({ processID }) => processID === pid);
  }

  // Connections fail together, and each of the others would take as long again to be found out.
  #giveUp(isLost: (client: Client) => boolean): void {
    for (const client of [...this.#clients.keys()].filter(isLost)) {
      if (client.processID) this.#orphans.add(client.processID);
      this.#clients.delete(client);
      socketOf(client).destroy(new Error("a connection has gone silent"));
    }
  }
}
