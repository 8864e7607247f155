import { IndigoError } from "@indigojs/xml";
import type { CallOptions } from "../channel/deadline.ts";
import type { CommunicationObject } from "../channel/life-cycle.ts";
import type { ChannelFactory } from "../channel/shapes.ts";
import { ConfigurationError } from "../errors.ts";
import type { EndpointAddress } from "../message/address.ts";
import type { Message } from "../message/message.ts";
import { type Capable, Key } from "../properties.ts";
import type { CallerIdentity } from "./identity.ts";

/** The error codes of {@link DialogError}. */
export type DialogCode =
  /** The service rejected the dialog. */
  | "DIALOG_REFUSED"
  /** One side ended it early, or no longer knows it. Messages that were not acknowledged may be lost. */
  | "DIALOG_TERMINATED"
  /** The peer did not respond after `maxRetryCount` retries. */
  | "RETRIES_EXHAUSTED"
  /** Nothing was received from the peer for `inactivityTimeoutMs`. */
  | "DIALOG_INACTIVE"
  /** This process has suspended the dialog. It is still in its store, and can be resumed. */
  | "DIALOG_SUSPENDED"
  /** The application on this side has deleted it. */
  | "DIALOG_DELETED"
  /** The store has no open dialog with that id. */
  | "DIALOG_NOT_FOUND"
  /** It is in use, here or in another process. */
  | "DIALOG_IN_USE"
  /** A message's handler kept failing, so the message was set aside. The dialog goes on. */
  | "MESSAGE_SET_ASIDE";

/** Thrown when a dialog cannot meet its delivery guarantees, or cannot be started or resumed. */
export class DialogError extends IndigoError {
  declare readonly code: DialogCode;

  constructor(code: DialogCode, message: string, options?: ErrorOptions) {
    super(code, message, options);
  }
}

/**
 * A session with delivery guarantees, as provided by a reliable session. At the channel level, a service accepts a
 * dialog by opening its channel, and rejects it by aborting the channel instead.
 */
export interface Dialog {
  /**
   * The dialog's id, which is the same on both sides and after a restart. On a client, it is set once the dialog is
   * open.
   */
  readonly id: string;
  /** Whether the dialog is saved in a store. If so, aborting its channel suspends it without notifying the peer. */
  readonly durable: boolean;
  /** Whether the dialog was resumed from a store. */
  readonly resumed: boolean;
  /** On a service: the caller who started the dialog, if authenticated. */
  readonly identity: CallerIdentity | undefined;
  /** The application state that was last passed to `setState`. */
  readonly state: unknown;
  /** Saves a JSON value with the dialog. Inside a transaction, it is committed with the rest of the transaction. */
  setState(state: unknown): Promise<void>;
  /** Runs `work` atomically: its sends, state changes and SQL in the dialog's store are all committed, or none is. */
  transact<T>(work: () => T | Promise<T>): Promise<T>;
  /**
   * Runs a handler for a received message under the dialog's delivery guarantee. Call it before the next `receive`,
   * which otherwise marks the message as consumed. A failed handler is retried, and its message is eventually set
   * aside. If `recover` is given, that runs instead. It never rejects.
   */
  handle(message: Message, handler: () => unknown, recover?: (error: Error) => unknown): Promise<void>;
  /** Resolves when the peer has acknowledged every message sent so far. */
  acknowledged(options?: CallOptions): Promise<void>;
  /** Waits for running handlers, then leaves a durable dialog in its store so that it can be resumed. */
  suspend(): Promise<void>;
  /** Ends the dialog immediately, notifies the peer, and removes the dialog and its messages from the store. */
  delete(): Promise<void>;
}

/** Describes an unfinished dialog in a store. */
export interface DialogInfo {
  readonly id: string;
  /** The service's address. */
  readonly address: string;
  /** The application's own state. */
  readonly state: unknown;
  /** Whether a running process is using the dialog. */
  readonly inUse: boolean;
}

/** The dialogs that a factory's clients have left in its store. */
export interface StoredDialogs<C = CommunicationObject> {
  /** Lists the unfinished dialogs that clients have started in the store, oldest first. */
  listDialogs(): Promise<DialogInfo[]>;
  /**
   * Creates a channel that resumes a stored dialog when it is opened. `to` defaults to the dialog's original address.
   */
  resumeChannel(id: string, to?: EndpointAddress | string, via?: string): C;
}

/** Returns whether an error only means that the local application suspended or deleted the dialog. */
export function wasDismissed(error: Error | undefined): boolean {
  return error instanceof DialogError && (error.code === "DIALOG_SUSPENDED" || error.code === "DIALOG_DELETED");
}

/** The capability that holds a channel's dialog. */
export const channelDialog: Key<Dialog> = new Key("dialog");

/** The capability of an element or a listener whose channels are all dialogs. */
export const dialogs: Key<{ readonly durable: boolean }> = new Key("dialogs");

/**
 * The listener parameter that says what the application keeps in memory for a dialog. It determines when an idle,
 * stored dialog must stay loaded:
 *
 * - `"nothing"`: the dialog can be unloaded.
 * - `"state"`: state that would be lost if the dialog were unloaded.
 * - `"contact"` (the default): a way to send first, so the dialog must also be reloaded after a restart.
 */
export const keptForDialogs: Key<"nothing" | "state" | "contact"> = new Key("what is kept for dialogs");

/** The capability of a factory whose channels are dialogs. */
export const storedDialogs: Key<StoredDialogs> = new Key("stored dialogs");

/** Returns a channel's dialog, or `undefined` if it has none. */
export function dialogOf(channel: Capable): Dialog | undefined {
  return channel.get(channelDialog);
}

/** Returns a factory's stored dialogs. Throws if the factory's channels are not dialogs. */
export function storedDialogsOf<C extends CommunicationObject>(factory: ChannelFactory<C>): StoredDialogs<C> {
  const stored = factory.get(storedDialogs);
  if (stored) return stored as StoredDialogs<C>;
  throw new ConfigurationError(
    "This binding has no dialogs. Put reliableSession() at the top of it: in a preset, pass the option reliable.",
  );
}
