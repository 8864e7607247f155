import {
  BaseCommunicationObject,
  type CallOptions,
  Deadline,
  iterate,
  type Message,
  StateError,
  throwIfAborted,
  toError,
  withDeadline,
} from "@indigojs/core";
import { channelDialog, type Dialog, type Settlement, settlement } from "@indigojs/core/dialogs";
import { LiveDialog } from "../dialog/dialog.ts";
import { Unit } from "../dialog/unit.ts";
import type { Origin } from "../session/saved.ts";
import type { Session } from "../session/session.ts";
import type { Arrival } from "../window/destination.ts";
import type { Stack } from "./stack.ts";

const SENT = Promise.resolve();

/** What is known of a dialog before it has begun. */
export type Facts = Pick<Dialog, "id" | "resumed" | "identity">;

/** What the channels of both sides and all shapes share. A factory or listener shows only what its shape has. */
export abstract class ReliableChannel<Item> extends BaseCommunicationObject {
  protected readonly stack: Stack;
  readonly #present = (arrival: Arrival<Message>): Item => this.present(arrival);
  #live: LiveDialog | undefined;

  constructor(label: string, stack: Stack) {
    super(label, stack.context.timeouts);
    this.stack = stack;
    // It can be asked for at any time, and used once the channel is open.
    const dialog = new DialogHandle(this);
    this.provide(channelDialog, dialog);
    if (this.durable) this.provide(settlement, settlementIn(dialog));
  }

  abstract get facts(): Facts;
  protected abstract present(arrival: Arrival<Message>): Item;

  get durable(): boolean {
    return this.stack.settings.store !== undefined;
  }

  get sessionId(): string {
    return this.facts.id;
  }

  /** The dialog, once it has begun. */
  get begun(): LiveDialog | undefined {
    return this.#live;
  }

  get live(): LiveDialog {
    if (this.#live === undefined) throw this.stateError();
    return this.#live;
  }

  send(message: Message, options?: CallOptions): Promise<void> {
    try {
      this.checkOpen();
      throwIfAborted(options, "The send");
      const { messageId, replyTo } = message.headers;
      const awaited = this.stack.shape === "duplex-session" && messageId !== undefined && replyTo !== undefined;
      const item = this.stack.outgoing(message);
      return this.live.outbox.send(item, awaited, options, this.timeouts.sendTimeoutMs) ?? SENT;
    } catch (thrown) {
      return Promise.reject(thrown);
    }
  }

  receive(options?: CallOptions): Promise<Item | undefined> {
    const live = this.state === "created" ? undefined : this.#live;
    return live ? live.inbox.receive(this.#present, options) : Promise.reject(this.stateError());
  }

  [Symbol.asyncIterator](): AsyncIterator<Item> {
    return iterate(() => this.receive());
  }

  /** Resolves when the peer has acknowledged all that was sent. */
  async doneSending(options?: CallOptions): Promise<void> {
    if (this.state !== "closing") this.checkOpen();
    const { outbox, session } = this.live;
    const unit = Unit.over(session);
    if (unit) return void unit.effects.push({ commit: () => outbox.finish() });
    const deadline = new Deadline(options, this.timeouts.closeTimeoutMs);
    const what = `${this.label}, while its messages are acknowledged,`;
    outbox.finish();
    await session.until(() => outbox.empty && session.phase !== "open", deadline, what);
    if (session.journal) await withDeadline(session.journal.flushed(), deadline, 0, what);
  }

  override abort(reason?: Error): void {
    super.abort(reason);
    // After a fault the base class has nothing more to do, but a durable dialog still waits to be read.
    if (this.#live?.session.outcome) this.#live.leave(this.#live.session.endError());
  }

  /** Takes the session that it is the face of. */
  protected begin(session: Session, origin: Origin): LiveDialog {
    const live = new LiveDialog(session, origin, this.timeouts, this.stack.context.reportError);
    this.#live = live;
    session.onEnd(({ error }) => error && this.fault(error));
    return live;
  }

  /** Ends a session that has run its course, once a durable one's messages have all been handled. */
  protected async finish(): Promise<void> {
    const { session, inbox, settled } = this.live;
    if (this.durable) {
      await session.until(() => !session.destination.readable && inbox.busy === 0);
      inbox.release();
    }
    session.end("finished");
    await settled;
  }

  protected override onEnd(error: Error | undefined): void {
    const live = this.#live;
    if (live && live.session.outcome === undefined)
      live.leave(error ?? new StateError(`${this.label} was closed before it was opened.`));
  }
}

/** Handles each message within the dialog's transaction. An attempt that fails is undone, and answered or tried again. */
function settlementIn(dialog: Dialog): Settlement {
  return {
    undoes: true,
    settle(message, handling) {
      const run = (): Promise<void> => handling.run();
      if (handling.answers) return dialog.handle(message, run, (error) => handling.fail(error));
      const handled = dialog.handle(message, () =>
        run().catch(async (thrown) => {
          await handling.fail(toError(thrown));
          throw thrown;
        }),
      );
      // The message is in the store, so its sender need not wait for its turn.
      handling.accept();
      return handled;
    },
  };
}

/** The public face of a channel's dialog. */
class DialogHandle implements Dialog {
  readonly #channel: ReliableChannel<unknown>;

  constructor(channel: ReliableChannel<unknown>) {
    this.#channel = channel;
  }

  get id(): string {
    return this.#channel.facts.id;
  }

  get durable(): boolean {
    return this.#channel.durable;
  }

  get resumed(): boolean {
    return this.#channel.facts.resumed;
  }

  get identity(): Dialog["identity"] {
    return this.#channel.facts.identity;
  }

  get state(): unknown {
    return this.#channel.begun?.state;
  }

  async setState(state: unknown): Promise<void> {
    return this.#channel.live.setState(state);
  }

  async transact<T>(work: () => T | Promise<T>): Promise<T> {
    return this.#channel.live.transact(work);
  }

  handle(message: Message, handler: () => unknown, recover?: (error: Error) => unknown): Promise<void> {
    return this.#channel.live.handle(message, handler, recover);
  }

  async acknowledged(options?: CallOptions): Promise<void> {
    return this.#channel.live.acknowledged(options);
  }

  async suspend(): Promise<void> {
    return this.#channel.live.suspend();
  }

  async delete(): Promise<void> {
    return this.#channel.live.delete();
  }
}
