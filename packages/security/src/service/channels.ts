import {
  type CallOptions,
  callerIdentity,
  type DuplexSessionChannel,
  EndpointAddress,
  type Key,
  LimitError,
  type Message,
  ProtocolError,
  QueuedChannel,
  type RequestContext,
  type Shape,
  StateError,
  type Timeouts,
} from "@indigojs/core";
import { cutShort, refused } from "../errors.ts";
import { sameToken } from "../message/keyring.ts";
import type { Settings } from "../settings.ts";
import { cancelRequest, cancelResponse, requestAction, responseAction } from "../trust/wire.ts";
import type { Context } from "./contexts.ts";
import { type Admitted, type Sealer, sameCaller } from "./recipient.ts";

/** A channel of the stack below, as the widest shape. Only what `shape` has is used. */
export interface Link {
  readonly channel: DuplexSessionChannel;
  readonly shape: Shape;
}

type Peer = Pick<Admitted, "identity" | "signer" | "seal">;

const MAX_PEERS = 16_384;
const MAX_QUEUED = 1024;

/** What a listener yields. It receives only what has been admitted. */
export abstract class ServiceChannel extends QueuedChannel<Message | RequestContext> {
  readonly link: Link;
  /** The requests that have been received and not yet answered. */
  unanswered = 0;

  constructor(link: Link, timeouts: Timeouts, capacity: number) {
    super("The service's secured channel", timeouts, capacity);
    this.link = link;
    this.backlog.bounded = link.shape.endsWith("-session");
  }

  override get<T>(key: Key<T>): T | undefined {
    return super.get(key) ?? this.link.channel.get(key);
  }

  get localAddress(): EndpointAddress | undefined {
    return this.link.channel.localAddress;
  }

  /** Takes a message, or throws to have it refused. `request` is the one below, on a shape that has requests. */
  abstract deliver(admitted: Admitted, request: RequestContext | undefined): Promise<void> | void;

  /** Called when the channel below will receive no more. */
  abstract linkEnded(error: Error | undefined): void;

  protected enqueue({ message, seal }: Admitted, request: RequestContext | undefined): void {
    if (this.incoming.isEnded) throw refused("its session has ended", { code: "CONNECTION_LOST" });
    if (request === undefined) {
      this.incoming.push(message);
      return;
    }
    let open = true;
    const answered = (): void => {
      if (open) this.unanswered--;
      open = false;
      this.answered();
    };
    this.unanswered++;
    this.incoming.push({
      message,
      get signal() {
        return request.signal;
      },
      get gone() {
        return request.gone;
      },
      reply: async (reply, options) => request.reply(reply && seal(reply, true), options).finally(answered),
      abort(reason) {
        answered();
        request.abort(reason);
      },
    });
  }

  protected answered(): void {}

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    if (error && this.link.shape.startsWith("request-reply"))
      for (const request of this.incoming.drain()) (request as RequestContext).abort(error);
  }
}

/** A channel whose messages each prove their sender. It lives and ends with the channel below. */
export class PlainChannel extends ServiceChannel {
  // Whom to secure messages for, by the address that each listens at. A connection has one peer, with no address.
  readonly #peers = new Map<string, Peer>();

  constructor(link: Link, timeouts: Timeouts) {
    super(link, timeouts, 16);
  }

  get sessionId(): string {
    return this.link.channel.sessionId;
  }

  deliver(admitted: Admitted, request: RequestContext | undefined): Promise<void> {
    const { shape } = this.link;
    const { identity, signer, seal, message } = admitted;
    const place = shape === "duplex" ? message.headers.replyTo?.uri : shape.endsWith("-session") ? "" : undefined;
    if (place !== undefined) {
      const known = this.#peers.get(place);
      if (identity && place === "" && !known) this.provide(callerIdentity, identity);
      const sameKey = !shape.startsWith("duplex") || sameToken(known?.signer, signer);
      if (known && !(sameCaller(known.identity, identity) && sameKey))
        throw refused("its session or its ReplyTo belongs to another caller");
      this.#peers.delete(place);
      if (this.#peers.size >= MAX_PEERS) this.#peers.delete(this.#peers.keys().next().value as string);
      this.#peers.set(place, { identity, signer, seal });
    }
    this.enqueue(admitted, request);
    return this.incoming.space();
  }

  linkEnded(error: Error | undefined): void {
    if (error) this.fault(error);
    else this.incoming.end();
  }

  async send(message: Message, options?: CallOptions): Promise<void> {
    this.checkOpen();
    const { to } = message.headers;
    if (to === EndpointAddress.none.uri) return;
    const peer = this.#peers.get(this.link.shape === "duplex" ? (to ?? "") : "");
    if (!peer) throw new ProtocolError(`No client has proved itself at ${to}, so no message can be secured for it.`);
    return this.link.channel.send(peer.seal(message, false), options);
  }

  doneSending(options?: CallOptions): Promise<void> {
    return this.link.channel.doneSending(options);
  }

  protected override onClose(deadline: CallOptions): Promise<void> {
    return this.link.channel.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.link.channel.abort(error);
  }
}

/** What a session needs of its listener. */
export interface SessionOwner {
  /** Forgets a session's channel, and with `cancelled` its context too. */
  release(channel: SessionChannel, cancelled: boolean): Promise<void> | undefined;
}

/** The session of one security context. Over connections, each one that the context comes back on has its own. */
export class SessionChannel extends ServiceChannel {
  readonly context: Context;
  readonly #settings: Settings;
  readonly #owner: SessionOwner;
  #seal: Sealer | undefined;
  #replyTo: EndpointAddress | undefined;
  #cancelAnswer: Message | undefined;
  #doneSending: Promise<void> | undefined;
  #peerDone: (() => void) | undefined;

  constructor(link: Link, context: Context, settings: Settings, timeouts: Timeouts, owner: SessionOwner) {
    super(link, timeouts, link.shape.endsWith("-session") ? 16 : MAX_QUEUED);
    this.context = context;
    if (context.identity) this.provide(callerIdentity, context.identity);
    this.#settings = settings;
    this.#owner = owner;
  }

  get sessionId(): string {
    return this.context.id;
  }

  /** Whether the client has asked to end it. */
  get isCancelled(): boolean {
    return this.#cancelAnswer !== undefined;
  }

  /** Whether the channel below is its alone. */
  get ownsLink(): boolean {
    return this.link.shape.endsWith("-session");
  }

  async deliver(admitted: Admitted, request: RequestContext | undefined): Promise<void> {
    const { names } = this.#settings;
    const { message, seal } = admitted;
    const { action, replyTo } = message.headers;
    this.#seal = seal;
    if (replyTo && !replyTo.isAnonymous && !replyTo.isNone) this.#replyTo = replyTo;
    const cancels = action === requestAction(names, "SCT/Cancel");
    if (cancels || action === responseAction(names, "SCT/Cancel")) {
      this.#cancelAnswer = cancels ? cancelResponse(names, message, this.sessionId) : undefined;
      await request?.reply(this.#cancelAnswer && seal(this.#cancelAnswer, true)).catch(() => undefined);
      this.#endInput();
    } else if (this.ownsLink) {
      this.enqueue(admitted, request);
      await this.incoming.space();
    } else {
      // The channel below is shared, so it cannot wait for one session.
      if (this.incoming.isFull)
        throw new LimitError("The number of one session's messages that wait", "maxCallsPerSession", MAX_QUEUED);
      this.enqueue(admitted, request);
    }
  }

  linkEnded(error: Error | undefined): void {
    if (this.incoming.isEnded) return;
    if (error || (this.ownsLink && this.#settings.cancelContext)) this.fault(error ?? cutShort());
    else this.#endInput();
  }

  async send(message: Message, options?: CallOptions): Promise<void> {
    this.checkOpen();
    if (this.#doneSending) throw new StateError(`${this.label} is done sending, and can send no more.`);
    return this.#transmit(message, options);
  }

  doneSending(options?: CallOptions): Promise<void> {
    const { names, cancelContext } = this.#settings;
    const { id, keys } = this.context;
    if (this.#doneSending) return this.#doneSending;
    if (cancelContext || this.#cancelAnswer) {
      const last = this.#cancelAnswer ?? cancelRequest(names, id, keys[0]?.instance);
      if (last.headers.messageId) last.headers.replyTo = this.localAddress ?? EndpointAddress.anonymous;
      this.#doneSending = this.#transmit(last, options);
    } else this.#doneSending = this.ownsLink ? this.link.channel.doneSending(options) : Promise.resolve();
    return this.#doneSending;
  }

  protected override answered(): void {
    this.context.lastUsed = performance.now();
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    if (this.link.shape.startsWith("duplex")) {
      await this.doneSending(deadline);
      if (!this.incoming.isEnded && this.#settings.cancelContext) {
        await new Promise<void>((resolve) => {
          this.#peerDone = resolve;
        });
      }
    }
    // The session has ended in good order, whatever becomes of the connection, which WCF's client may just drop.
    if (this.ownsLink) await this.link.channel.close({ timeoutMs: 1000 }).catch(() => undefined);
    await this.#owner.release(this, true);
  }

  protected override onEnd(error: Error | undefined): void {
    // A context whose connection has merely broken can come back on another.
    void this.#owner.release(this, this.incoming.isEnded || !this.ownsLink);
    super.onEnd(error);
    if (this.ownsLink) this.link.channel.abort(error);
  }

  #endInput(): void {
    this.incoming.end();
    this.#peerDone?.();
  }

  async #transmit(message: Message, options: CallOptions | undefined): Promise<void> {
    if (this.link.shape === "duplex" && this.#replyTo && message.headers.to === undefined)
      message.headers.addressTo(this.#replyTo);
    this.context.lastUsed = performance.now();
    return this.link.channel.send((this.#seal as Sealer)(message, false), options);
  }
}
