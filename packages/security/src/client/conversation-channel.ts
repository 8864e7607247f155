import {
  type CallOptions,
  CommunicationError,
  EndpointAddress,
  type Fault,
  FaultError,
  type Message,
  StateError,
  startTimer,
  toError,
} from "@indigojs/core";
import { type SecureSession, type SecurityContext, secureSession } from "@indigojs/core/security";
import { cutShort, SecurityError } from "../errors.ts";
import { CONTEXT_FAULT } from "../names.ts";
import { cancelResponse, requestAction, responseAction } from "../trust/wire.ts";
import { SecuredChannel } from "./channel.ts";
import { Conversation } from "./conversation.ts";
import { address, type ClientStack, type Target } from "./stack.ts";

/**
 * A session that is one security context. On a duplex channel, the side that is done first sends Cancel, and the other
 * answers it when it is done too.
 */
export class ConversationChannel extends SecuredChannel<Conversation> implements SecureSession {
  #renewal: NodeJS.Timeout | undefined;
  #idleness: NodeJS.Timeout | undefined;
  #lastUsed = performance.now();
  #cancelling = false;
  #cancelAnswer: Message | undefined;
  #doneSending: Promise<void> | undefined;
  #peerDone: (() => void) | undefined;

  constructor(stack: ClientStack, target: Target) {
    super(stack, target, new Conversation(stack, target));
    this.provide(secureSession, this);
  }

  override get sessionId(): string {
    return this.guard.context?.id ?? "";
  }

  get context(): SecurityContext | undefined {
    return this.guard.context;
  }

  inherit(broken: SecureSession): void {
    if (broken instanceof ConversationChannel && broken.guard.alive) this.guard = broken.guard;
  }

  override async request(message: Message, options?: CallOptions): Promise<Message | undefined> {
    this.#lastUsed = performance.now();
    const reply = await super.request(message, options);
    this.#lastUsed = performance.now();
    if (reply?.headers.action === CONTEXT_FAULT && reply.fault) throw this.#contextFault(reply.fault);
    return reply;
  }

  override async send(message: Message, options?: CallOptions): Promise<void> {
    if (this.#doneSending) throw new StateError(`${this.label} is done sending, and can send no more.`);
    return super.send(message, options);
  }

  override doneSending(options?: CallOptions): Promise<void> {
    this.#doneSending ??= this.#finish(options);
    return this.#doneSending;
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    await super.onOpen(deadline);
    this.#planRenewal(this.guard.renewAt - Date.now());
    if (this.reading === undefined && !this.hasEnded) this.#watchIdleness();
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await this.doneSending(deadline);
    if (!this.reading || !this.stack.settings.cancelContext) return super.onClose(deadline);
    if (!this.incoming.isEnded) {
      await new Promise<void>((resolve) => {
        this.#peerDone = resolve;
      });
    }
    // The session has ended in good order, whatever becomes of the connection.
    await this.inner.close({ timeoutMs: 1000 }).catch(() => undefined);
  }

  protected override onEnd(error: Error | undefined): void {
    clearTimeout(this.#renewal);
    clearTimeout(this.#idleness);
    super.onEnd(error);
  }

  protected override take(message: Message): boolean {
    const { names } = this.stack.settings;
    const { action } = message.headers;
    if (action === CONTEXT_FAULT && message.fault) {
      this.fault(this.#contextFault(message.fault));
      return false;
    }
    if (action === requestAction(names, "SCT/Cancel"))
      this.#cancelAnswer = cancelResponse(names, message, this.sessionId);
    else if (action !== responseAction(names, "SCT/Cancel")) return true;
    this.guard.disowned();
    this.incoming.end();
    this.#peerDone?.();
    return false;
  }

  protected override innerDone(): void {
    if (this.incoming.isEnded || !this.stack.settings.cancelContext) super.innerDone();
    else this.fault(cutShort());
  }

  protected override innerFailed(error: Error): void {
    if (!(this.incoming.isEnded && this.#doneSending)) this.fault(error);
  }

  protected override disowned(error: Error): void {
    super.disowned(error);
    this.fault(error);
  }

  #contextFault(fault: Fault): Error {
    const cause = new FaultError(fault);
    const error = new SecurityError(`The service has given up the key of the security context: ${cause.message}`, {
      cause,
      code: "CONNECTION_LOST",
    });
    if (fault.hasSubcode("RenewNeeded")) this.#planRenewal(0);
    else this.disowned(error);
    return error;
  }

  async #finish(options: CallOptions | undefined): Promise<void> {
    await this.drained();
    // A renewal under way changes the key that the cancellation must name and be signed with.
    this.#cancelling = true;
    clearTimeout(this.#renewal);
    await this.refreshed();
    const overConnection = this.stack.innerShape === "duplex-session";
    if (!this.stack.settings.cancelContext) return overConnection ? this.inner.doneSending(options) : undefined;
    const last = this.#cancelAnswer ?? this.guard.cancellation();
    if (last.headers.messageId) last.headers.replyTo = EndpointAddress.anonymous;
    this.guard.disowned();
    if (this.reading) return this.tell(last, options);
    const sent = this.guard.seal(address(last, this.target, this.inner));
    // A service that has gone, or has forgotten the context, has nothing left to cancel.
    await this.inner.request(sent.message, options).catch((error) => {
      if (!(error instanceof CommunicationError)) throw error;
    });
  }

  // A key that cannot be renewed serves out its time. The session then ends in good order, and a client that keeps no
  // state in it goes on with a new context.
  #planRenewal(delayMs: number): void {
    clearTimeout(this.#renewal);
    if (this.hasEnded || this.#cancelling) return;
    const { guard } = this;
    const end = (): void => void this.close().catch(() => undefined);
    const renew = (): Promise<void> =>
      this.refresh().then(
        () => this.#planRenewal(Math.max(100, guard.renewAt - Date.now())),
        (thrown) => {
          if (this.state !== "opened") return;
          // A service that does not renew refuses the request, and nothing is wrong with that.
          if (!(thrown instanceof SecurityError)) this.stack.context.reportError(toError(thrown));
          const left = guard.endAt - Date.now();
          if (left > 1 && delayMs !== 0) this.#planRenewal(left);
          else end();
        },
      );
    const { renewContext } = this.stack.settings;
    const endInMs = delayMs === 0 ? 0 : guard.endAt - Date.now();
    this.#renewal = (renewContext ? startTimer(delayMs, renew) : startTimer(endInMs, end))?.unref();
  }

  // Over requests a service cannot say that it has dropped an idle context, so the client ends it a little sooner.
  #watchIdleness(): void {
    const limit = this.timeouts.idleTimeoutMs * 0.9;
    const left = this.busy ? limit : this.#lastUsed + limit - performance.now();
    if (left > 0) this.#idleness = startTimer(left, () => this.#watchIdleness())?.unref();
    else this.close().catch(() => undefined);
  }
}
