import { LimitError } from "@indigojs/xml";
import { StateError, toError } from "../errors.ts";
import type { EndpointAddress } from "../message/address.ts";
import type { Message } from "../message/message.ts";
import { uniqueId } from "../message/unique-id.ts";
import { applyAddress, QueuedChannel } from "./base.ts";
import { type CallOptions, throwIfAborted, watchCall, withDeadline } from "./deadline.ts";
import type { Timeouts } from "./life-cycle.ts";
import type { DuplexSessionChannel } from "./shapes.ts";

/** Bounds on a duplex session. */
export interface DuplexSessionLimits {
  /** Sends that may wait for a peer that is not reading. One more fails. Default 16,384. */
  readonly maxPendingSends?: number | undefined;
}

const SENT = Promise.resolve();

interface PendingSend {
  /** Absent for the end of the session. */
  readonly message: Message | undefined;
  settle(error?: Error): void;
  /** Says that its wait is over, though its writing is not. */
  begin?(): void;
}

/**
 * A duplex session over any ordered, two-way link. It keeps the order of sends, holds them back while the link is
 * full, and runs the closing handshake. A subclass writes to the link, pushes what arrives into `incoming`, and calls
 * {@link BaseDuplexSession.peerDone} when the peer has finished sending.
 */
export abstract class BaseDuplexSession extends QueuedChannel<Message> implements DuplexSessionChannel {
  readonly #remote: EndpointAddress | undefined;
  readonly #maxPendingSends: number;
  #sessionId: string | undefined;
  // Present while the link is full.
  #waiting: Set<PendingSend> | undefined;
  #doneSending: Promise<void> | undefined;
  #onPeerDone: (() => void) | undefined;

  /** @param remote On the client's side, the address that goes into each message. */
  constructor(
    label: string,
    timeouts: Timeouts,
    remote: EndpointAddress | undefined,
    limits: DuplexSessionLimits = {},
  ) {
    super(label, timeouts, 16);
    this.#remote = remote;
    this.#maxPendingSends = limits.maxPendingSends ?? 16_384;
  }

  /**
   * Encodes and writes a message. Gives false when the link is full, until {@link writable} is called.
   * For a streamed message it gives a promise, and the link is full until that settles.
   */
  protected abstract write(message: Message): boolean | Promise<void>;

  /** Tells the peer that no more will be sent. */
  protected abstract writeEnd(): void;

  get sessionId(): string {
    this.#sessionId ??= uniqueId();
    return this.#sessionId;
  }

  send(message: Message, options?: CallOptions): Promise<void> {
    try {
      return this.#send(message, options) ?? SENT;
    } catch (thrown) {
      return Promise.reject(thrown);
    }
  }

  #send(message: Message, options: CallOptions | undefined): Promise<void> | undefined {
    this.checkOpen();
    if (this.#doneSending) throw new StateError(`${this.label} is done sending, and can send no more.`);
    throwIfAborted(options, "The send");
    if (this.#remote) applyAddress(message, this.#remote);
    const waiting = this.#waiting;
    if (waiting === undefined) {
      const room = this.write(message);
      if (room !== true) this.#waiting = new Set();
      return typeof room === "boolean" ? undefined : room.finally(() => this.writable());
    }
    return this.#sendLater(message, waiting, options);
  }

  #sendLater(message: Message, waiting: Set<PendingSend>, options: CallOptions | undefined): Promise<void> {
    if (waiting.size >= this.#maxPendingSends) {
      throw new LimitError(
        "The number of messages that wait for the peer to read",
        "maxPendingSends",
        this.#maxPendingSends,
      );
    }
    return new Promise((resolve, reject) => {
      const settle = (error?: Error): void => {
        stop();
        waiting.delete(pending);
        if (error) reject(error);
        else resolve();
      };
      const pending = { message, settle, begin: () => stop() };
      const stop = watchCall(options, this.timeouts.sendTimeoutMs, "The send, to a peer that is not reading,", settle);
      waiting.add(pending);
    });
  }

  async doneSending(options?: CallOptions): Promise<void> {
    if (this.#doneSending === undefined) {
      if (this.state !== "closing") this.checkOpen();
      this.#doneSending = new Promise((resolve, reject) => {
        if (this.#waiting) {
          this.#waiting.add({ message: undefined, settle: (error) => (error ? reject(error) : resolve()) });
        } else {
          this.writeEnd();
          resolve();
        }
      });
    }
    return withDeadline(
      this.#doneSending,
      options,
      this.timeouts.closeTimeoutMs,
      `${this.label}, while finishing its sends,`,
    );
  }

  /** Says that the link has room again. */
  protected writable(): void {
    for (const pending of this.#waiting ?? []) {
      this.#waiting?.delete(pending);
      try {
        if (pending.message === undefined) this.writeEnd();
        const room = pending.message === undefined || this.write(pending.message);
        if (typeof room === "boolean") pending.settle();
        else {
          pending.begin?.();
          void room.then(() => pending.settle(), pending.settle).then(() => this.writable());
        }
        if (room !== true) return;
      } catch (thrown) {
        pending.settle(toError(thrown));
      }
    }
    this.#waiting = undefined;
  }

  /** Says that the peer will send no more. */
  protected peerDone(): void {
    this.incoming.end();
    this.#onPeerDone?.();
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await this.doneSending(deadline);
    if (this.incoming.isEnded) return;
    await new Promise<void>((resolve) => {
      this.#onPeerDone = resolve;
    });
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    for (const pending of this.#waiting ?? []) pending.settle(error ?? this.stateError());
    this.#waiting = undefined;
  }
}
