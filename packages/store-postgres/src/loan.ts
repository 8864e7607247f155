import { StateError } from "@indigojs/core";
import type { PoolClient } from "pg";

/** A connection in the application's hands. */
export interface Loan {
  readonly connection: PoolClient;
  /** Refuses every later statement. Those that have been sent already are ahead of whatever ends the transaction. */
  end(): void;
}

/**
 * Lends a connection for one transaction. Code may outlive that, as the rest of a `Promise.all` does when one part
 * fails, and its statements would then commit by themselves, or within another's transaction.
 */
export function lend(client: PoolClient): Loan {
  let ended = false;
  const query = (...args: unknown[]): unknown => {
    if (!ended) return Reflect.apply(client.query, client, args);
    const error = new StateError(
      "The connection's transaction has ended, so the statement was not run. Await all work within it.",
    );
    // These forms give no promise to reject.
    if (typeof args.at(-1) === "function" || (args[0] as { submit?: unknown } | undefined)?.submit) throw error;
    return Promise.reject(error);
  };
  return {
    connection: new Proxy(client, { get: (target, key) => (key === "query" ? query : Reflect.get(target, key)) }),
    end() {
      ended = true;
    },
  };
}
