import { IndigoError } from "@indigojs/core";
import type { SharedState } from "@indigojs/core/hosting";

/** The ways in which a store fails. */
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

/** A store could not do its work. The dialogs concerned are suspended, as they were at their last commit. */
export class StoreError extends IndigoError {
  declare readonly code: StoreCode;

  constructor(code: StoreCode, message: string, options?: ErrorOptions) {
    super(code, message, options);
  }
}

/** Names a dialog. Its two sides have the same id, and may share a store. */
export interface DialogKey {
  readonly side: "client" | "service";
  readonly id: string;
}

/** A dialog apart from its messages. */
export interface DialogRecord extends DialogKey {
  /** For a client, where it calls. For a service, the scheme and path at which it listens. */
  readonly address: string;
  /** The protocol's state, which means nothing to the store. */
  readonly protocol: string;
  /** The application's state, as JSON. */
  readonly state: string | undefined;
  /** How long it may lie unheld and unchanged before it counts as abandoned. It may be `Infinity`. */
  readonly lifetimeMs: number;
}

/**
 * Where a message lies. `"in"`: received, and not consumed. `"out"`: not acknowledged. `"staged"`: sent within the
 * transaction of another dialog, and not yet numbered.
 */
export type Box = "in" | "out" | "staged";

/** Names a message within a dialog. */
export interface MessageKey {
  readonly box: Box;
  readonly number: number;
}

/** A message in a store. */
export interface StoredMessage extends MessageKey {
  /** A SOAP 1.2 envelope. */
  readonly text: string;
  /** For a reply that is kept for replay, the number of its request. Otherwise 0. */
  readonly answers: number;
  /** How often its handler is known to have been started. */
  readonly attempts: number;
}

/** One atomic step of a dialog. Its parts apply in the order in which they are listed here. */
export interface DialogChange {
  readonly protocol: string;
  readonly state?: string | undefined;
  readonly put?: readonly StoredMessage[] | undefined;
  /** New counts for messages in the box `"in"`. */
  readonly attempts?: readonly { readonly number: number; readonly attempts: number }[] | undefined;
  readonly remove?: readonly MessageKey[] | undefined;
  readonly setAside?: readonly (MessageKey & { readonly reason: string })[] | undefined;
  /** Messages for other dialogs of the same store. The change fails unless those leases hold too. */
  readonly stage?: readonly { readonly lease: DialogLease; readonly message: StoredMessage }[] | undefined;
  /** Removes the dialog. Its remaining messages are set aside with the reason, or with none are dropped. */
  readonly end?: { readonly reason: string | undefined } | undefined;
}

/** The application's share of a transaction in the store. Call `commit` or `rollback`, once. */
export interface StoreTransaction<Connection = unknown> {
  readonly connection: Connection;
  /** Says that the application has finished. It rejects when that work cannot be kept, and `rollback` must follow. */
  prepare(): Promise<void>;
  /** Commits the application's work together with a change. Like `write`, it keeps the order of the calls. */
  commit(change: DialogChange): Promise<void>;
  /** Undoes the application's work alone. It rejects when the cause was a failure of the store, such as a full disk. */
  rollback(cause: Error): Promise<void>;
}

/** The sole right to change a dialog. */
export interface DialogLease<Connection = unknown> {
  /** Set by the holder. It is called when another process wants the dialog, or has taken it. */
  onRecall?: (() => void) | undefined;
  /**
   * Resolves when the change is safe. Changes apply in the order of the calls, and once one has failed, so do all
   * later ones: a caller need not wait for one before it makes the next.
   */
  write(change: DialogChange): Promise<void>;
  /** Begins a transaction, which sees the work of this lease's earlier ones. */
  begin(): Promise<StoreTransaction<Connection>>;
  /** Lets go of the dialog, after the writes so far. It never rejects. */
  release(): Promise<void>;
}

/** A dialog that has been claimed. */
export interface ClaimedDialog<Connection = unknown> {
  readonly lease: DialogLease<Connection>;
  readonly record: DialogRecord;
  /** Within each box, by rising number. */
  readonly messages: readonly StoredMessage[];
}

/** How to claim a dialog. */
export interface ClaimOptions {
  /** A dialog with another address counts as absent. */
  readonly address?: string | undefined;
  /** When another process has it, asks that one to let go. */
  readonly recall?: boolean | undefined;
}

/** An open dialog, as an operator sees it. */
export interface DialogSummary extends DialogKey {
  readonly address: string;
  /** The application's state, as JSON. */
  readonly state: string | undefined;
  readonly inUse: boolean;
  /** Messages that were received and are not yet consumed. */
  readonly incoming: number;
  /** Messages that the peer has not acknowledged. */
  readonly outgoing: number;
  readonly updatedAt: Date;
}

/** Which dialogs to list. A store may ignore `waiting` and `latest`, at the cost of listing them all. */
export interface DialogFilter extends Partial<Pick<DialogSummary, "side" | "address" | "inUse">> {
  /** Only those with received messages that are not yet consumed. */
  readonly waiting?: true | undefined;
  /** Only this many of the newest. */
  readonly latest?: number | undefined;
}

/** A message that could not be handled or delivered. It stays until it is discarded. */
export interface SetAsideMessage extends DialogKey, MessageKey {
  /** Names it within the store. */
  readonly key: number;
  readonly address: string;
  readonly reason: string;
  readonly text: string;
  readonly at: Date;
}

/** Keeps dialogs. `@indigojs/reliable-session/conformance` checks an implementation. */
export interface DialogStore<Connection = unknown> extends AsyncDisposable {
  /** What else the processes that use it share, if they can. */
  readonly shared?: SharedState | undefined;
  create(record: DialogRecord): Promise<DialogLease<Connection>>;
  /** Takes a dialog that no running process has. */
  claim(key: DialogKey, options?: ClaimOptions): Promise<ClaimedDialog<Connection> | "in-use" | undefined>;
  /** The open dialogs that match, the oldest first. */
  list(filter?: DialogFilter): Promise<DialogSummary[]>;
  /** Up to `limit` (default 100) set-aside messages whose keys are above `after`, by rising key. */
  listSetAside(page?: {
    readonly after?: number | undefined;
    readonly limit?: number | undefined;
  }): Promise<SetAsideMessage[]>;
  /** Drops a set-aside message. Gives whether there was one. */
  discard(key: number): Promise<boolean>;
  /** Removes abandoned dialogs, and sets their messages aside. Gives how many. */
  sweep(): Promise<number>;
  /**
   * Within a handler or `dialog.transact`, gives the connection on which SQL commits together with the dialog.
   * Do not commit on it, and do not keep it.
   */
  transaction(): Promise<Connection>;
  /** Finishes the writes under way, and lets go of all dialogs. */
  close(): Promise<void>;
}

/** The reason with which `sweep` sets messages aside. */
export const ABANDONED = "The dialog was abandoned: no process took it up within its inactivityTimeoutMs.";
