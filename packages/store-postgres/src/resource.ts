import { ConfigurationError, defineOptions, option, StateError, toError } from "@indigojs/core";
import type { TransactionResource } from "@indigojs/core/transactions";
import pg, { type PoolClient, type PoolConfig } from "pg";
import { Database } from "./database.ts";
import { lend } from "./loan.ts";

/** The options of {@link postgresResource}. */
export interface PostgresResourceOptions {
  /**
   * Its name in the transaction log, which must not change across restarts. Default: `postgres:` followed by the
   * database name.
   */
  readonly name?: string | undefined;
  /** The maximum number of concurrent transactions. One additional connection is used for commits. Default 10. */
  readonly maxConnections?: number | undefined;
  /** The `ssl` option of the `pg` package. */
  readonly ssl?: PoolConfig["ssl"];
}

/** A PostgreSQL database that takes part in transactions. */
export interface PostgresResource extends TransactionResource<PoolClient>, AsyncDisposable {
  close(): Promise<void>;
}

const UNDEFINED_OBJECT = "42704";

const OPTIONS = defineOptions<PostgresResourceOptions>({
  name: option.any,
  maxConnections: option.positive,
  ssl: option.any,
});

/**
 * Returns a resource that enlists a PostgreSQL database in transactions, using `PREPARE TRANSACTION`. It connects on
 * first use.
 *
 * @example
 * ```ts
 * const accounts = postgresResource("postgres://bank@db1/accounts");
 * const manager = transactionManager({ address, binding, log, resources: [accounts] });
 * // and within a transaction:
 * const db = await currentTransaction().enlist(accounts);
 * ```
 */
export function postgresResource(address: string, options: PostgresResourceOptions = {}): PostgresResource {
  OPTIONS.check("postgresResource()", options);
  const { maxConnections = 10, ssl } = options;
  const database = new Database(
    address,
    { schema: "indigo", maxConnections, create: false, ssl, patienceMs: 5000 },
    "resource",
  );
  // The pool may be used up by transactions that wait for the locks which this would free.
  const finish = async (verb: string, id: string): Promise<void> => {
    try {
      await database.heartbeat.query(`${verb} PREPARED ${pg.escapeLiteral(id)}`);
    } catch (thrown) {
      if ((thrown as { code?: string }).code !== UNDEFINED_OBJECT) throw database.explain(toError(thrown));
    }
  };
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= database.close());
  return {
    name:
      options.name ??
      `postgres:${/^postgres/.test(address) && URL.canParse(address) ? new URL(address).pathname.slice(1) : database.name}`,
    async begin(id, timeoutMs) {
      let client: PoolClient | undefined;
      try {
        client = await database.connect();
        // A session that waits for a lock does not notice that its connection has been closed.
        await client.query(
          `BEGIN; SET LOCAL lock_timeout = ${Math.ceil(Math.min(Math.max(timeoutMs, 1), 2 ** 31 - 1))}`,
        );
      } catch (thrown) {
        client?.release(true);
        throw database.explain(toError(thrown));
      }
      const connection = client;
      const loan = lend(connection);
      return {
        connection: loan.connection,
        async prepare() {
          loan.end();
          try {
            const { command } = await connection.query(`PREPARE TRANSACTION ${pg.escapeLiteral(id)}`);
            if (command !== "PREPARE")
              throw new StateError(
                "A statement failed, or ended the database's transaction, so it cannot be prepared.",
              );
          } catch (thrown) {
            connection.release(true);
            throw thrown;
          }
          connection.release();
        },
        // After a ROLLBACK, the next statement of an operation that is still running would commit by itself.
        abandon: async () => connection.release(true),
      };
    },
    commit: (id) => finish("COMMIT", id),
    rollback: (id) => finish("ROLLBACK", id),
    async recover(prefix) {
      const { rows } = await database.query<{ allowed: boolean; ids: string[] }>(
        `SELECT current_setting('max_prepared_transactions') <> '0' AS allowed,
           ARRAY(SELECT gid FROM pg_prepared_xacts WHERE database = current_database() AND starts_with(gid, $1)) AS ids`,
        [prefix],
        database.heartbeat,
      );
      if (rows[0]?.allowed) return rows[0].ids;
      throw new ConfigurationError(
        `${database.label} does not allow prepared transactions. Set max_prepared_transactions above 0, and restart it.`,
      );
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}
