import { IndigoError } from "@indigojs/core";
import type { SharedState } from "@indigojs/core/hosting";

/** The error codes of a {@link StoreError}. */
export type StoreCode =
  /** There is no room to write. What was stored before is safe. */
  | "STORE_FULL"
  /** Another process has the store, or holds a lock for too long. */
  | "STORE_LOCKED"
  /** What it holds cannot be read. */
  | "STORE_CORRUPT"
  /** It was written by a newer version of Indigo. */
  | "STORE_TOO_NEW"
  /** It cannot be reached or opened, or it has been closed. */
  | "STORE_UNAVAILABLE"
  /** The dialog has passed to another holder, or an earlier write to it failed. */
  | "LEASE_LOST";

/** A store operation failed. The affected dialogs are suspended at their last commit. */
export class StoreError extends IndigoError {
  declare readonly code: StoreCode;

  constructor(code: StoreCode, message: string, options?: ErrorOptions) {
    super(code, message, options);
  }
}

/** Identifies a dialog in a store. The two sides of a dialog have the same ID, and can share a store. */
export interface DialogKey {
  readonly side: "client" | "service";
  readonly id: string;
}

/** The stored data of a dialog, excluding its messages. */
export interface DialogRecord extends DialogKey {
  /** For a client, the address that it calls. For a service, the scheme and path on which it listens. */
  readonly address: string;
  /** The protocol's state, which is opaque to the store. */
  readonly protocol: string;
  /** The application's state, as JSON. */
  readonly state: string | undefined;
  /** How long the dialog can remain unclaimed and unchanged before it is considered abandoned. It can be `Infinity`. */
  readonly lifetimeMs: number;
}

/**
 * The queue that a stored message is in. `"in"`: received but not consumed. `"out"`: not yet acknowledged. `"staged"`:
 * sent in another dialog's transaction, and not yet numbered.
 */
export type Box = "in" | "out" | "staged";

/** Identifies a message within a dialog. */
export interface MessageKey {
  readonly box: Box;
  readonly number: number;
}

/** A message in a store. */
export interface StoredMessage extends MessageKey {
  /** The message as a SOAP 1.2 envelope. */
  readonly text: string;
  /** For a reply that is kept for retransmission, the number of its request. Otherwise 0. */
  readonly answers: number;
  /** How many times its handler is known to have started. */
  readonly attempts: number;
}

/** One atomic change to a dialog. Its parts are applied in the order in which they are declared here. */
export interface DialogChange {
  readonly protocol: string;
  readonly state?: string | undefined;
  readonly put?: readonly StoredMessage[] | undefined;
  /** Updated attempt counts for messages in the `"in"` box. */
  readonly attempts?: readonly { readonly number: number; readonly attempts: number }[] | undefined;
  readonly remove?: readonly MessageKey[] | undefined;
  readonly setAside?: readonly (MessageKey & { readonly reason: string })[] | undefined;
  /** Messages to add to other dialogs in the same store. The change fails unless their leases are also valid. */
  readonly stage?: readonly { readonly lease: DialogLease; readonly message: StoredMessage }[] | undefined;
  /** Deletes the dialog. Its remaining messages are set aside if there is a `reason`, and otherwise discarded. */
  readonly end?: { readonly reason: string | undefined } | undefined;
}

/** The application's part of a store transaction. Call either `commit` or `rollback`, exactly once. */
export interface StoreTransaction<Connection = unknown> {
  readonly connection: Connection;
  /**
   * Signals that the application's work has finished. Rejects if that work cannot be committed, in which case call
   * `rollback`.
   */
  prepare(): Promise<void>;
  /** Commits the application's work together with a change to the dialog. As with `write`, calls apply in order. */
  commit(change: DialogChange): Promise<void>;
  /** Rolls back only the application's work. Rejects if the cause was a store failure, such as a full disk. */
  rollback(cause: Error): Promise<void>;
}

/** The exclusive right to modify a dialog. */
export interface DialogLease<Connection = unknown> {
  /** Set by the lease's holder. Called when another process requests the dialog, or has taken it over. */
  onRecall?: (() => void) | undefined;
  /**
   * Resolves when the change is durable. Changes apply in call order, and if one fails, all later changes fail too. A
   * caller therefore does not need to await one write before making the next.
   */
  write(change: DialogChange): Promise<void>;
  /** Begins a transaction, which sees the work of this lease's earlier transactions. */
  begin(): Promise<StoreTransaction<Connection>>;
  /** Releases the dialog after pending writes have finished. It never rejects. */
  release(): Promise<void>;
}

/** A dialog that this process has claimed, with its lease and its stored data. */
export interface ClaimedDialog<Connection = unknown> {
  readonly lease: DialogLease<Connection>;
  readonly record: DialogRecord;
  /** The dialog's messages, in ascending order of number within each box. */
  readonly messages: readonly StoredMessage[];
}

/** The options for claiming a dialog. */
export interface ClaimOptions {
  /** If set, a dialog with a different address is treated as not found. */
  readonly address?: string | undefined;
  /** If another process holds the dialog, asks that process to release it. */
  readonly recall?: boolean | undefined;
}

/** A summary of an open dialog, for listings. */
export interface DialogSummary extends DialogKey {
  readonly address: string;
  /** The application's state, as JSON. */
  readonly state: string | undefined;
  readonly inUse: boolean;
  /** The number of messages received but not yet consumed. */
  readonly incoming: number;
  /** The number of messages that the peer has not acknowledged. */
  readonly outgoing: number;
  readonly updatedAt: Date;
}

/** Selects the dialogs to list. A store can ignore `waiting` and `latest`, which are only optimisations. */
export interface DialogFilter extends Partial<Pick<DialogSummary, "side" | "address" | "inUse">> {
  /** Lists only dialogs that have unconsumed messages. */
  readonly waiting?: true | undefined;
  /** Lists only this many of the newest dialogs. */
  readonly latest?: number | undefined;
}

/** A message that could not be processed or delivered. It stays in the store until it is discarded. */
export interface SetAsideMessage extends DialogKey, MessageKey {
  /** Its unique key in the store. */
  readonly key: number;
  readonly address: string;
  readonly reason: string;
  readonly text: string;
  readonly at: Date;
}

/** Persistent storage for dialogs. Test an implementation with `@indigojs/reliable-session/conformance`. */
export interface DialogStore<Connection = unknown> extends AsyncDisposable {
  /** The state that replicas share through this store, if it supports that. */
  readonly shared?: SharedState | undefined;
  create(record: DialogRecord): Promise<DialogLease<Connection>>;
  /**
   * Acquires the lease on a dialog. Returns `"in-use"` if a running process holds it, or `undefined` if it does not
   * exist.
   */
  claim(key: DialogKey, options?: ClaimOptions): Promise<ClaimedDialog<Connection> | "in-use" | undefined>;
  /** Returns the matching open dialogs, oldest first. */
  list(filter?: DialogFilter): Promise<DialogSummary[]>;
  /** Returns up to `limit` (default 100) set-aside messages with keys greater than `after`, in ascending order. */
  listSetAside(page?: {
    readonly after?: number | undefined;
    readonly limit?: number | undefined;
  }): Promise<SetAsideMessage[]>;
  /** Deletes a set-aside message. Returns whether it existed. */
  discard(key: number): Promise<boolean>;
  /** Deletes abandoned dialogs and sets their messages aside. Returns the number of dialogs deleted. */
  sweep(): Promise<number>;
  /**
   * Returns the connection on which SQL commits together with the dialog. Call it inside a handler or
   * `dialog.transact`. Do not commit on the connection, and do not keep it afterwards.
   */
  transaction(): Promise<Connection>;
  /** Finishes pending writes, and releases all dialogs. */
  close(): Promise<void>;
}

/** The reason that `sweep` records for the messages that it sets aside. */
export const ABANDONED = "The dialog was abandoned: no process resumed it within its inactivityTimeoutMs.";
