import {
  type CallOptions,
  captureMessage,
  Deadline,
  type DuplexSessionChannel,
  type EndpointAddress,
  isSessionShape,
  type Key,
  type Message,
  QueuedChannel,
  ReadLoop,
  type RequestChannel,
  reportAsLoss,
  throwIfAborted,
  toError,
  withDeadline,
} from "@indigojs/core";
import type { Ticket } from "@indigojs/spnego";
import { SecurityError } from "../errors.ts";
import { isSequenced } from "../stack.ts";
import type { Guard, Request } from "./prover.ts";
import { address, type ClientStack, type Target } from "./stack.ts";

/** A client's channel of any shape. Only the members of its shape are used. */
export class SecuredChannel<G extends Guard = Guard> extends QueuedChannel<Message> {
  protected readonly stack: ClientStack;
  protected readonly target: Target;
  protected guard: G;
  protected readonly inner: DuplexSessionChannel & RequestChannel;
  /** On a duplex channel: resolves when no more will be received. */
  protected reading: Promise<void> | undefined;
  readonly #calls = new Set<Promise<unknown>>();
  readonly #lifetime = new AbortController();
  #refreshing: Promise<void> | undefined;
  #waiting = 0;

  constructor(stack: ClientStack, target: Target, guard: G) {
    super(`The secured channel to ${target.via}`, stack.context.timeouts, 16);
    this.backlog.bounded = true;
    this.stack = stack;
    this.target = target;
    this.guard = guard;
    this.inner = stack.inner.createChannel(target.to, target.via) as DuplexSessionChannel & RequestChannel;
  }

  override get<T>(key: Key<T>): T | undefined {
    return super.get(key) ?? this.inner.get(key);
  }

  get sessionId(): string {
    return this.inner.sessionId;
  }

  get localAddress(): EndpointAddress | undefined {
    return this.inner.localAddress;
  }

  async request(message: Message, options?: CallOptions): Promise<Message | undefined> {
    this.checkOpen();
    return this.#call(message, options, async (request, deadline) => {
      const reply = await this.inner.request(request.message, deadline);
      try {
        if (reply) return request.open(reply);
      } catch (thrown) {
        this.#failed(thrown);
      }
      const { protection, allowUnsecuredReplies } = this.stack.settings;
      // Anyone on the way can say "accepted", and an operation with no result would then seem to have run.
      if (message.headers.replyTo && protection !== "transport" && !allowUnsecuredReplies && !isSequenced(message))
        throw new SecurityError("The request was answered with no message, so nothing shows that the service had it.");
      return undefined;
    });
  }

  async send(message: Message, options?: CallOptions): Promise<void> {
    this.checkOpen();
    return this.tell(message, options);
  }

  async doneSending(options?: CallOptions): Promise<void> {
    await this.drained();
    await this.inner.doneSending(options);
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    if (!this.guard.ready) await this.refresh(deadline.timeoutMs);
    if (this.hasEnded) return;
    await this.inner.open(deadline);
    if (this.stack.innerShape.startsWith("duplex")) this.reading = this.#read();
    // What has been received is handed on before the channel fails.
    void Promise.all([this.inner.ended, this.reading]).then(([error]) => error && this.innerFailed(error));
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await this.drained();
    await this.inner.close(deadline);
    await this.reading;
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#lifetime.abort(error);
    this.inner.abort(error);
  }

  /** Resolves when the calls that have been made have ended. */
  protected async drained(): Promise<void> {
    await Promise.allSettled(this.#calls);
  }

  protected get busy(): boolean {
    return this.#calls.size > 0;
  }

  /** Resolves when no new tokens are being fetched. */
  protected async refreshed(): Promise<void> {
    await this.#refreshing?.catch(() => undefined);
  }

  /** Gets new tokens. All who need them share one attempt, which no single caller can end. */
  protected refresh(timeoutMs: number = this.timeouts.openTimeoutMs): Promise<void> {
    this.#refreshing ??= this.guard.refresh(new Deadline({ signal: this.#lifetime.signal }, timeoutMs)).finally(() => {
      this.#refreshing = undefined;
    });
    return this.#refreshing;
  }

  protected tell(message: Message, options: CallOptions | undefined): Promise<void> {
    return this.#call(message, options, (request, deadline) => this.inner.send(request.message, deadline));
  }

  /** Sees each verified message of a duplex channel, and returns false to keep it from the consumer. */
  protected take(_message: Message): boolean {
    return true;
  }

  /** Called when the channel below will receive no more. */
  protected innerDone(): void {
    this.incoming.end();
  }

  protected innerFailed(error: Error): void {
    this.fault(error);
  }

  /** Called when the service no longer knows this channel's context. */
  protected disowned(_error: Error): void {
    this.guard.disowned();
  }

  #failed(thrown: unknown): never {
    if (thrown instanceof SecurityError && thrown.code === "CONNECTION_LOST") this.disowned(thrown);
    throw thrown;
  }

  #call<T>(
    message: Message,
    options: CallOptions | undefined,
    go: (request: Request, deadline: CallOptions) => Promise<T>,
  ): Promise<T> {
    const run = async (): Promise<T> => {
      throwIfAborted(options, "The call");
      const deadline = new Deadline(options, this.timeouts.sendTimeoutMs);
      const { nextTicket } = this.guard as Guard;
      let ticket: Ticket | undefined;
      // While earlier calls wait for a token, this one waits behind them, to keep the order.
      if (nextTicket || this.#waiting > 0 || !this.guard.ready) {
        message = captureMessage(message);
        this.#waiting++;
        try {
          if (nextTicket) ticket = await withDeadline(nextTicket(), deadline, 0, "The wait for a Kerberos ticket");
          else {
            const refreshed = this.guard.ready ? (this.#refreshing ?? Promise.resolve()) : this.refresh();
            await withDeadline(refreshed, deadline, 0, "The wait for a security token");
          }
        } catch (thrown) {
          // A context whose key has run out, and cannot be renewed, is of no more use.
          if (thrown instanceof SecurityError && !nextTicket) this.disowned(thrown);
          // The calls behind this one must not go on without it.
          if (isSessionShape(this.stack.shape)) this.fault(toError(thrown));
          throw thrown;
        } finally {
          this.#waiting--;
        }
      }
      return go(this.guard.seal(address(message, this.target, this.inner), ticket), deadline);
    };
    const call: Promise<T> = run().finally(() => this.#calls.delete(call));
    this.#calls.add(call);
    return call;
  }

  async #read(): Promise<void> {
    const handle = (received: Message): Promise<void> | undefined => {
      const message = this.#open(received);
      return message && this.take(message) && !this.incoming.push(message) ? this.incoming.space() : undefined;
    };
    const abort = (error: Error): void => this.innerFailed(error);
    const error = await new ReadLoop(
      { receive: () => this.inner.receive(), abort },
      { relays: true, handle },
    ).settled();
    if (error) this.innerFailed(error);
    else this.innerDone();
  }

  #open(received: Message): Message | undefined {
    try {
      return this.guard.open(received);
    } catch (thrown) {
      // Anyone can send to a client that listens, and that must not end its session.
      if (this.stack.innerShape !== "duplex" || received.fault) this.#failed(thrown);
      this.stack.context.reportError(reportAsLoss(toError(thrown)));
      return undefined;
    }
  }
}
