import { AsyncLocalStorage } from "node:async_hooks";
import { ConfigurationError, toError } from "@indigojs/core";
import { TransactionError, type TransactionResource } from "@indigojs/core/transactions";
import type { Branch } from "./branch.ts";
import type { CoordinationContext } from "./wire.ts";

/** A transaction, as seen by the code that runs in it. */
export interface Transaction {
  /** The transaction's ID, which is the same in every participating service. */
  readonly id: string;
  /** Fires when the transaction is rolled back. Its `reason` is the cause. */
  readonly signal: AbortSignal;
  /**
   * Returns the resource's connection for this transaction, the same one on every call. Do not commit on it, and do not
   * keep it afterwards.
   */
  enlist<Connection>(resource: TransactionResource<Connection>): Promise<Connection>;
}

/** The options of one transaction. */
export interface TransactionOptions {
  /**
   * Rolls the transaction back unless all participants have voted within this time. Default: the manager's `timeoutMs`.
   */
  readonly timeoutMs?: number | undefined;
  /** Rolls the transaction back, unless its outcome has already been decided. */
  readonly signal?: AbortSignal | undefined;
}

// It is entered only for transactions, so programs without them pay nothing for it.
const current = new AsyncLocalStorage<Scope | undefined>();

/** Ties running code to a branch. */
export class Scope {
  readonly branch: Branch;
  readonly context: () => CoordinationContext;
  readonly transaction: Transaction;

  constructor(branch: Branch, known: readonly TransactionResource[], context: () => CoordinationContext) {
    this.branch = branch;
    this.context = context;
    this.transaction = {
      id: branch.id,
      signal: branch.signal,
      async enlist<Connection>(resource: TransactionResource<Connection>) {
        if (!known.includes(resource)) {
          throw new ConfigurationError(
            `The transaction manager could not recover ${resource?.name} after a crash. Pass it in transactionManager({ resources }).`,
          );
        }
        branch.checkActive();
        const connection = await branch.resources.enlist(resource, branch.remainingMs);
        branch.checkActive();
        return connection as Connection;
      },
    };
  }

  static get current(): Scope | undefined {
    return current.getStore();
  }

  /** The scope that a new transaction joins. A timer or a connection may outlive the one in which it began. */
  static get enclosing(): Scope | undefined {
    const scope = current.getStore();
    return scope?.branch.state === "committed" ? undefined : scope;
  }

  /** Runs work in no transaction, whatever the code that led to it was in. */
  static outside<T>(work: () => T): T {
    return current.getStore() ? current.run(undefined, work) : work();
  }

  /** Runs work that must succeed for the transaction to commit. */
  async run<T>(work: (transaction: Transaction) => T | Promise<T>): Promise<T> {
    const { branch } = this;
    branch.checkActive();
    branch.busy++;
    try {
      return await current.run(this, work, this.transaction);
    } catch (thrown) {
      branch.abort(toError(thrown));
      throw thrown;
    } finally {
      branch.busy--;
    }
  }
}

/**
 * Returns the current transaction. In an operation, that is the caller's transaction. Throws if there is none.
 *
 * @example
 * ```ts
 * const db = await currentTransaction().enlist(accounts);
 * ```
 */
export function currentTransaction(): Transaction;
/** Returns the current transaction. With `optional: true`, returns `undefined` instead of throwing if there is none. */
export function currentTransaction(options: { readonly optional: boolean }): Transaction | undefined;
export function currentTransaction(options?: { readonly optional: boolean }): Transaction | undefined {
  const transaction = Scope.current?.transaction;
  if (transaction || options?.optional) return transaction;
  throw new TransactionError(
    "TRANSACTION_REQUIRED",
    'This code runs in no transaction. Call it within transaction(), or give its operation transactionFlow: "mandatory".',
  );
}
