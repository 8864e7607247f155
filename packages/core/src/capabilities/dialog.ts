import { IndigoError } from "@indigojs/xml";
import type { CallOptions } from "../channel/deadline.ts";
import type { CommunicationObject } from "../channel/life-cycle.ts";
import type { ChannelFactory } from "../channel/shapes.ts";
import { ConfigurationError } from "../errors.ts";
import type { EndpointAddress } from "../message/address.ts";
import type { Message } from "../message/message.ts";
import { type Capable, Key } from "../properties.ts";
import type { CallerIdentity } from "./identity.ts";

/** The ways in which a dialog fails. */
export type DialogCode =
  /** The service would not begin the dialog. */
  | "DIALOG_REFUSED"
  /** One side ended it early, or no longer knows it. Messages that were not acknowledged may be lost. */
  | "DIALOG_TERMINATED"
  /** The peer did not answer in `maxRetryCount` further tries. */
  | "RETRIES_EXHAUSTED"
  /** Nothing was heard from the peer for `inactivityTimeoutMs`. */
  | "DIALOG_INACTIVE"
  /** This process has let go of it. It is still in its store, and can be resumed. */
  | "DIALOG_SUSPENDED"
  /** The application on this side has deleted it. */
  | "DIALOG_DELETED"
  /** The store has no open dialog with that id. */
  | "DIALOG_NOT_FOUND"
  /** It is in use, here or in another process. */
  | "DIALOG_IN_USE"
  /** A message's handler kept failing, so the message was set aside. The dialog goes on. */
  | "MESSAGE_SET_ASIDE";

/** A dialog could not keep its assurances, or could not be begun or resumed. */
export class DialogError extends IndigoError {
  declare readonly code: DialogCode;

  constructor(code: DialogCode, message: string, options?: ErrorOptions) {
    super(code, message, options);
  }
}

/**
 * What a session with delivery assurances adds to its channel. A service accepts one by opening the channel, and
 * refuses it by aborting the channel first.
 */
export interface Dialog {
  /** The same on both sides, and after a restart. A client's dialog has it once it is open. */
  readonly id: string;
  /** Whether it is kept in a store. Aborting its channel then suspends it, and the peer is told nothing. */
  readonly durable: boolean;
  /** Whether it was taken from a store, and not begun anew. */
  readonly resumed: boolean;
  /** On the service's side, who began it, when a security element has proved that. */
  readonly identity: CallerIdentity | undefined;
  /** The application's own state, as last set. */
  readonly state: unknown;
  /** Keeps a JSON value with the dialog. Within a transaction, it takes effect with the rest. */
  setState(state: unknown): Promise<void>;
  /** Runs work whose sends, state and SQL in the dialog's store all take effect, or none does. */
  transact<T>(work: () => T | Promise<T>): Promise<T>;
  /**
   * Consumes a received message through a handler, under the dialog's assurance. Call it before the next `receive`,
   * which otherwise counts the message as consumed. A handler that fails is tried again, and in the end its message is
   * set aside; or, when there is a `recover`, that runs in its place. It never rejects.
   */
  handle(message: Message, handler: () => unknown, recover?: (error: Error) => unknown): Promise<void>;
  /** Resolves when the peer has acknowledged all that has been sent. */
  acknowledged(options?: CallOptions): Promise<void>;
  /** Finishes the handlers that are running, and leaves a durable dialog in its store to be resumed. */
  suspend(): Promise<void>;
  /** Ends it at once, tells the peer, and removes it and its messages from the store. */
  delete(): Promise<void>;
}

/** An open dialog in a store. */
export interface DialogInfo {
  readonly id: string;
  /** The service's address. */
  readonly address: string;
  /** The application's own state. */
  readonly state: unknown;
  /** Whether a running process has it. */
  readonly inUse: boolean;
}

/** The dialogs that a factory's clients have left in its store. */
export interface StoredDialogs<C = CommunicationObject> {
  /** The dialogs that clients have begun with its store, and that have not ended. The oldest comes first. */
  listDialogs(): Promise<DialogInfo[]>;
  /** Makes a channel that, once opened, goes on with a stored dialog. By default it goes to the same address. */
  resumeChannel(id: string, to?: EndpointAddress | string, via?: string): C;
}

/** Whether a dialog ended only because the application on this side suspended or deleted it. */
export function wasDismissed(error: Error | undefined): boolean {
  return error instanceof DialogError && (error.code === "DIALOG_SUSPENDED" || error.code === "DIALOG_DELETED");
}

/** A channel's dialog. */
export const channelDialog: Key<Dialog> = new Key("dialog");

/** An element or a listener has it when each of its channels is a dialog. */
export const dialogs: Key<{ readonly durable: boolean }> = new Key("dialogs");

/**
 * The listener parameter that says what the application keeps in memory for a dialog, and so when a stored one that is
 * at rest must be held: `"nothing"`; `"state"`, which would be lost if the dialog were put away; or
 * `"contact"` (the default), through which it may send first, so that it must be given the dialog after a restart too.
 */
export const keptForDialogs: Key<"nothing" | "state" | "contact"> = new Key("what is kept for dialogs");

/** A factory of dialogs has it. */
export const storedDialogs: Key<StoredDialogs> = new Key("stored dialogs");

/** A channel's dialog, if it is one. */
export function dialogOf(channel: Capable): Dialog | undefined {
  return channel.get(channelDialog);
}

/** A factory's stored dialogs. It throws when the factory's channels are no dialogs. */
export function storedDialogsOf<C extends CommunicationObject>(factory: ChannelFactory<C>): StoredDialogs<C> {
  const stored = factory.get(storedDialogs);
  if (stored) return stored as StoredDialogs<C>;
  throw new ConfigurationError(
    "This binding has no dialogs. Put reliableSession() at the top of it: in a preset, pass the option reliable.",
  );
}
