import { LimitError } from "@indigojs/xml";
import { type CallOptions, Deadline, throwIfAborted, withDeadline } from "../channel/deadline.ts";
import type { Timeouts } from "../channel/life-cycle.ts";
import { Patrol, type Patrolled } from "../channel/patrol.ts";
import type { DuplexSessionChannel } from "../channel/shapes.ts";
import { reportAsLoss, StateError, toError } from "../errors.ts";
import type { EndpointAddress } from "../message/address.ts";
import { captureMessage } from "../message/capture.ts";
import type { Message } from "../message/message.ts";
import { uniqueId } from "../message/unique-id.ts";
import { MemoryAccount, type SendingUse } from "../runtime/memory-budget.ts";
import { applyAddress, QueuedChannel } from "./base.ts";

/** The limits of a duplex session. */
export interface DuplexSessionLimits {
  /** The maximum number of sends that can wait for a slow peer. Exceeding it ends the session. Default 16,384. */
  readonly maxPendingSends?: number | undefined;
}

/** A snapshot of a message that is waiting for room on the connection. */
export interface PreparedMessage {
  /** Its size in bytes. */
  readonly size: number;
  /** Writes the message, like {@link BaseDuplexSession.write}. */
  write(): boolean | Promise<void>;
}

const SENT = Promise.resolve();
const SLACK_MS = 50;

interface PendingSend extends PreparedMessage, Patrolled {
  settle(error?: Error): void;
}

/**
 * The base class for a duplex session over any ordered, two-way connection. It keeps sends in order, queues them while
 * the connection is full, ends the session if the queue overflows, and runs the closing handshake.
 *
 * A subclass writes to the connection, pushes received messages into `incoming`, and calls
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
  #account: MemoryAccount | undefined;
  #patrol: Patrol<PendingSend> | undefined;
  // What the link held when it filled.
  #inLink = 0;
  readonly #use: SendingUse;

  /** @param remote On the client's side, the address that goes into each message. */
  constructor(
    label: string,
    timeouts: Timeouts,
    remote: EndpointAddress | undefined,
    limits: DuplexSessionLimits = {},
  ) {
    super(label, timeouts, 16);
    this.backlog.bounded = true;
    this.#use = remote ? "clientUnsent" : "serviceUnsent";
    this.#remote = remote;
    this.#maxPendingSends = limits.maxPendingSends ?? 16_384;
  }

  /**
   * Encodes and writes a message. Return `false` if the connection is full, and call {@link writable} when it drains.
   * For a streamed message, return a promise; the connection counts as full until it settles.
   */
  protected abstract write(message: Message): boolean | Promise<void>;

  /** Tells the peer that this side has finished sending. */
  protected abstract writeEnd(): void;

  /**
   * Takes a snapshot of a message that must wait. It will be written in order unless the session ends, so a connection
   * that has its own encoder should encode it now.
   */
  protected prepare(message: Message): PreparedMessage {
    const copy = captureMessage(message);
    return { size: copy.size, write: () => this.write(copy) };
  }

  /** The number of bytes that the connection has buffered and not yet sent. */
  protected get unsent(): number {
    return 0;
  }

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
      if (room === true) return undefined;
      if (!this.hasEnded) this.#waiting = new Set();
      if (room !== false) return room.finally(() => this.writable());
      return void this.#countLink();
    }
    return this.#sendLater(message, waiting, options);
  }

  // A caller may stop waiting, but its message keeps its place: to take it out would leave a gap in the session.
  #sendLater(message: Message, waiting: Set<PendingSend>, options: CallOptions | undefined): Promise<void> {
    if (waiting.size >= this.#maxPendingSends) {
      const what = "The number of messages that wait for the peer to read";
      throw this.#overflow(new LimitError(what, "maxPendingSends", this.#maxPendingSends));
    }
    const { size, write } = this.prepare(message);
    this.#reserve(size);
    const what = "The send, to a peer that is not reading,";
    const sent = new Promise<void>((resolve, reject) => {
      const settle = (error?: Error): void => (error ? reject(error) : resolve());
      const own = options instanceof Deadline ? options.budgetMs : (options?.timeoutMs ?? 0);
      const deadline = new Deadline(undefined, Math.max(own, this.timeouts.sendTimeoutMs));
      const pending = { size, write, settle, deadline, what, stopWatching: undefined };
      waiting.add(pending);
      this.#patrol ??= new Patrol(
        () => this.#waiting ?? [],
        (_pending, error) => this.#overflow(error),
      );
      this.#patrol.add(pending);
    });
    const impatient = options?.signal || (options?.timeoutMs ?? Infinity) < this.timeouts.sendTimeoutMs - SLACK_MS;
    return impatient ? withDeadline(sent, options, Infinity, what) : sent;
  }

  #reserve(bytes: number): void {
    const account: MemoryAccount =
      this.#account ??
      new MemoryAccount({
        // A client's own sends wait for as long as its timeouts say.
        awaitingPeer: () => (this.#use === "serviceUnsent" ? account.bytes : 0),
        evict: (error) => this.fault(error),
      });
    this.#account = account;
    try {
      account.reserve(this.#use, bytes);
    } catch (thrown) {
      throw this.#overflow(toError(thrown));
    }
  }

  #countLink(): void {
    const { unsent } = this;
    if (this.hasEnded || unsent === 0) return;
    this.#reserve(unsent);
    this.#inLink += unsent;
  }

  #overflow(error: Error): Error {
    this.fault(reportAsLoss(error));
    return error;
  }

  async doneSending(options?: CallOptions): Promise<void> {
    if (this.#doneSending === undefined) {
      if (this.state !== "closing") this.checkOpen();
      this.#doneSending = new Promise((resolve, reject) => {
        if (this.#waiting) {
          const write = (): boolean => {
            this.writeEnd();
            return true;
          };
          const settle = (error?: Error): void => (error ? reject(error) : resolve());
          const deadline = new Deadline(undefined, Infinity);
          this.#waiting.add({ size: 0, write, settle, deadline, what: "", stopWatching: undefined });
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

  /** Call this when the connection has room again. */
  protected writable(): void {
    this.#account?.add(this.#use, -this.#inLink);
    this.#inLink = 0;
    for (const pending of this.#waiting ?? []) {
      this.#leave(pending);
      try {
        const room = pending.write();
        if (typeof room === "boolean") pending.settle();
        else void room.then(() => pending.settle(), pending.settle).then(() => this.writable());
        if (room === false) this.#countLink();
        if (room !== true) return;
      } catch (thrown) {
        // Later messages have been accepted, and must not arrive without this one.
        pending.settle(this.#overflow(toError(thrown)));
      }
    }
    this.#waiting = undefined;
  }

  #leave(pending: PendingSend): void {
    pending.stopWatching?.();
    this.#waiting?.delete(pending);
    if (pending.size > 0) this.#account?.add(this.#use, -pending.size);
  }

  /** Call this when the peer has finished sending. */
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
    for (const pending of this.#waiting ?? []) {
      this.#leave(pending);
      pending.settle(error ?? this.stateError());
    }
    this.#account?.add(this.#use, -this.#inLink);
    this.#inLink = 0;
    this.#account?.close();
    this.#patrol?.stop();
    this.#waiting = undefined;
  }
}
