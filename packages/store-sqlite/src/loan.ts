import { StateError } from "@indigojs/core";
import type { Database } from "better-sqlite3";

/** The connection in the application's hands. */
export interface Loan {
  readonly connection: Database;
  end(): void;
}

/**
 * Lends the connection for one transaction. Code may outlive that, as the rest of a `Promise.all` does when one part
 * fails, and its statements would then commit by themselves, or within another's transaction.
 *
 * @param isInTransaction Whether the running code has a transaction of its own, in which it may reuse a statement.
 */
export function lend(db: Database, isInTransaction: () => boolean): Loan {
  let ended = false;
  const guarded = <T extends object>(target: T, database?: Database): T => {
    const proxy: T = new Proxy(target, {
      get(_target, key) {
        const member: unknown = Reflect.get(target, key);
        if (member === db) return database;
        if (typeof member !== "function" || key === "constructor") return member;
        return (...args: unknown[]): unknown => {
          if (ended && !isInTransaction())
            throw new StateError(
              "The connection's transaction has ended, so the statement was not run. Await all work within it.",
            );
          const result = Reflect.apply(member, target, args);
          if (result === target) return proxy;
          return key === "prepare" ? guarded(result, proxy as Database) : result;
        };
      },
    });
    return proxy;
  };
  return {
    connection: guarded(db),
    end() {
      ended = true;
    },
  };
}
