import { EventEmitter } from "node:events";
import {
  type CallerIdentity,
  type CallOptions,
  type DuplexSessionChannel,
  iterate,
  type Message,
  ReadLoop,
  StateError,
  toError,
} from "@indigojs/core";
import { type Dialog, dialogOf, wasDismissed } from "@indigojs/core/dialogs";

/** The events of a {@link PortDialog}. Each is emitted at most once. */
export interface PortDialogEvents {
  /** The peer is done sending, and all its messages have been received or handled. */
  doneReceiving: [];
  /** Both sides are done sending, and the peer has acknowledged every message. */
  done: [];
  /**
   * The dialog failed and could not meet its delivery assurances. Without a listener, the error goes to the port's
   * `onError`.
   */
  error: [error: Error];
}

// Handlers that may wait for their turn before reading stops.
const MAX_HANDLERS = 256;

/** A reliable, two-way session of raw messages. It either meets its delivery assurances or reports an error. */
export class PortDialog
  extends EventEmitter<PortDialogEvents>
  implements Omit<Dialog, "handle">, AsyncIterable<Message>
{
  /** Resolves when the dialog stops in this process: with the cause, unless it completed normally. It never rejects. */
  readonly ended: Promise<Error | undefined>;
  readonly #channel: DuplexSessionChannel;
  readonly #dialog: Dialog;
  readonly #report: (error: Error) => void;
  #sentAll = false;
  #receivedAll = false;
  #handled = false;

  constructor(channel: DuplexSessionChannel, report: (error: Error) => void) {
    super({ captureRejections: true });
    this.#channel = channel;
    this.#dialog = dialogOf(channel) as Dialog;
    this.#report = report;
    // A listener's failure is the application's, and not the dialog's.
    Object.assign(this, { [EventEmitter.captureRejectionSymbol]: (thrown: unknown) => report(toError(thrown)) });
    this.ended = channel.ended;
    void channel.ended.then((error) => {
      if (error === undefined) this.#tell(() => this.emit("done"));
      else if (!wasDismissed(error))
        this.#tell(() => (this.listenerCount("error") > 0 ? this.emit("error", error) : report(error)));
    });
  }

  get id(): string {
    return this.#dialog.id;
  }

  get durable(): boolean {
    return this.#dialog.durable;
  }

  get resumed(): boolean {
    return this.#dialog.resumed;
  }

  get identity(): CallerIdentity | undefined {
    return this.#dialog.identity;
  }

  get state(): unknown {
    return this.#dialog.state;
  }

  /** Sends a message. Resolves when the dialog has buffered it or, with a store, saved it. */
  send(message: Message, options?: CallOptions): Promise<void> {
    return this.#channel.send(message, options);
  }

  /**
   * Returns the next message, or `undefined` if the peer is done sending. Calling it marks the previous message as
   * consumed.
   */
  async receive(options?: CallOptions): Promise<Message | undefined> {
    if (this.#handled) throw new StateError(`The dialog ${this.id} has a handler, which takes all its messages.`);
    const message = await this.#channel.receive(options);
    if (message === undefined) this.#doneReceiving();
    return message;
  }

  [Symbol.asyncIterator](): AsyncIterator<Message> {
    return iterate(() => this.receive());
  }

  /**
   * Calls a handler for every message. With a store, each message is consumed in the same transaction as the handler's
   * work.
   */
  onMessage(handler: (message: Message) => unknown): this {
    if (this.#handled) throw new StateError(`The dialog ${this.id} has a handler already.`);
    this.#handled = true;
    const handle = (message: Message): Promise<void> => this.#dialog.handle(message, () => handler(message));
    const loop = new ReadLoop(this.#channel, { maxConcurrent: MAX_HANDLERS, handle });
    // A failure has ended the channel, and is emitted from there.
    void loop.settled().then((error) => error ?? this.#doneReceiving());
    return this;
  }

  /** Tells the peer that this side will send nothing more. Resolves when the peer has acknowledged every message. */
  async doneSending(options?: CallOptions): Promise<void> {
    if (this.#sentAll) return;
    await this.#channel.doneSending(options);
    this.#sentAll = true;
    this.#closeIfDone();
  }

  setState(state: unknown): Promise<void> {
    return this.#dialog.setState(state);
  }

  transact<T>(work: () => T | Promise<T>): Promise<T> {
    return this.#dialog.transact(work);
  }

  acknowledged(options?: CallOptions): Promise<void> {
    return this.#dialog.acknowledged(options);
  }

  suspend(): Promise<void> {
    return this.#dialog.suspend();
  }

  delete(): Promise<void> {
    return this.#dialog.delete();
  }

  #doneReceiving(): void {
    if (this.#receivedAll || this.#channel.state === "faulted") return;
    this.#receivedAll = true;
    this.#tell(() => this.emit("doneReceiving"));
    this.#closeIfDone();
  }

  #closeIfDone(): void {
    // The peer may be away for as long as the dialog lasts. A failure ends the channel, and so is emitted.
    if (this.#sentAll && this.#receivedAll) this.#channel.close({ timeoutMs: Infinity }).catch(() => undefined);
  }

  #tell(emit: () => unknown): void {
    try {
      emit();
    } catch (thrown) {
      this.#report(toError(thrown));
    }
  }
}
