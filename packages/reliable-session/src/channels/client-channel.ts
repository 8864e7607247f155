import { setTimeout as sleep } from "node:timers/promises";
import {
  type CallOptions,
  CommunicationError,
  type CommunicationObject,
  Deadline,
  EndpointAddress,
  FaultError,
  type Message,
  ProtocolError,
  statelessClient,
  TimeoutError,
  throwIfAborted,
  uniqueId,
  watchCall,
} from "@indigojs/core";
import { DialogError } from "@indigojs/core/dialogs";
import { Unit } from "../dialog/unit.ts";
import { begin, type Origin, restore, type Terms } from "../session/saved.ts";
import type { DialogStore } from "../store/store.ts";
import { pauseAfter } from "../window/backoff.ts";
import type { Arrival } from "../window/destination.ts";
import type { CreateSequenceResponse, Packet } from "../wire/packet.ts";
import { type Facts, ReliableChannel } from "./channel.ts";
import { type Dialer, DuplexDialer, RequestDialer } from "./dialers.ts";
import type { Stack } from "./stack.ts";

/** Where a client's channel goes. One that resumes a dialog may leave the address to the store. */
export interface Target {
  to: EndpointAddress | undefined;
  via: string | undefined;
  readonly resume?: string | undefined;
}

const TRANSIENT = new Set(["CONNECTION_LOST", "CONNECTION_FAILED", "TIMEOUT"]);

/** The client's end of a dialog. */
export class ClientChannel extends ReliableChannel<Message> {
  readonly #target: Target;
  readonly #dialer: Dialer;
  // The ways to fail the requests that wait for replies.
  readonly #requests = new Set<(error: Error) => void>();
  #stopping: Promise<void> | undefined;

  constructor(
    stack: Stack,
    target: Target,
    dial: (to: EndpointAddress, via: string | undefined) => CommunicationObject,
  ) {
    super(`The reliable session with ${target.via ?? target.to ?? target.resume}`, stack);
    const create = (): CommunicationObject => dial(target.to as EndpointAddress, target.via);
    this.#target = target;
    this.#dialer = stack.overRequests ? new RequestDialer(stack, create) : new DuplexDialer(stack, create);
  }

  get facts(): Facts {
    const { resume } = this.#target;
    return { id: resume ?? this.live.id, resumed: resume !== undefined, identity: undefined };
  }

  get localAddress(): EndpointAddress | undefined {
    return this.#dialer.localAddress;
  }

  /** Resolves when it has ended, and has let go of the channel below. */
  async released(): Promise<void> {
    await this.ended;
    await this.#stopping;
  }

  /** A request that times out stays in the sequence, so the service still gets it. */
  async request(message: Message, options?: CallOptions): Promise<Message | undefined> {
    this.checkOpen();
    throwIfAborted(options, "The request");
    const { outbox, session } = this.live;
    const deadline = new Deadline(options, this.timeouts.sendTimeoutMs);
    const item = this.stack.outgoing(message);
    const awaited = message.headers.messageId !== undefined || !Unit.over(session);
    const sent = outbox.send(item, awaited, deadline, 0);
    if (!awaited) return undefined;
    return new Promise((resolve, reject) => {
      const settle = (): void => {
        stop();
        this.#requests.delete(fail);
        item.onReply = undefined;
      };
      const fail = (error: Error): void => {
        settle();
        reject(error);
      };
      const stop = watchCall(deadline, 0, `${this.label}, while waiting for a reply,`, fail);
      item.onReply = (reply) => {
        settle();
        resolve(reply);
      };
      this.#requests.add(fail);
      sent?.catch(fail);
    });
  }

  protected present({ item }: Arrival<Message>): Message {
    return item;
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    const { resume } = this.#target;
    const { store } = this.stack.settings;
    Unit.checkFree(store, "Opening a dialog");
    const origin =
      resume === undefined ? await this.#create(deadline) : await this.#claim(store as DialogStore, resume);
    const renews = store === undefined && this.stack.context.parameters.get(statelessClient);
    const renew = async (): Promise<Terms> =>
      (await this.#create(new Deadline(undefined, this.timeouts.openTimeoutMs))).saved.terms;
    const session = this.#dialer.createSession(origin, renews ? renew : undefined);
    const live = this.begin(session, origin);
    if (this.hasEnded) {
      // No one has learnt its id, so a new dialog would only lie in the store.
      if (resume === undefined) await live.delete();
      else live.leave(this.stateError());
      return;
    }
    await this.#dialer.start(resume !== undefined);
    // The service keeps a dialog for long only once it has heard that the client has it too.
    if (store) session.probe();
    session.step();
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    const { session } = this.live;
    await this.doneSending(deadline);
    await session.until(() => session.complete);
    await this.finish();
    await this.#stop(true);
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    for (const fail of this.#requests) fail(error ?? this.stateError());
    void this.#stop(this.begun !== undefined && this.begun.session.outcome?.kind !== "suspended");
  }

  #stop(graceful: boolean): Promise<void> {
    this.#stopping ??= this.#dialer.stop(graceful);
    return this.#stopping;
  }

  async #claim(store: DialogStore, id: string): Promise<Origin> {
    let claimed = await store.claim({ side: "client", id });
    // A holder that has just been aborted, or has just died, needs a moment to be seen as gone.
    for (let tries = 3; claimed === "in-use" && tries < 9; tries++) {
      await sleep(pauseAfter(tries));
      claimed = await store.claim({ side: "client", id });
    }
    if (claimed === undefined)
      throw new DialogError(
        "DIALOG_NOT_FOUND",
        `The store has no open dialog ${id}. It has ended, or was begun with another store.`,
      );
    if (claimed === "in-use")
      throw new DialogError(
        "DIALOG_IN_USE",
        `The dialog ${id} is in use. Suspend it there, or wait for that process to end.`,
      );
    try {
      const origin = restore(claimed, this.stack.context.messageVersion);
      this.stack.checkTerms(id, origin.saved.terms);
      if (this.#target.to === undefined) this.#target.via ??= origin.saved.terms.via;
      this.#target.to ??= new EndpointAddress(claimed.record.address);
      return origin;
    } catch (thrown) {
      await claimed.lease.release();
      throw thrown;
    }
  }

  async #create(deadline: CallOptions): Promise<Origin> {
    const { shape, settings } = this.stack;
    const { to, via } = this.#target;
    const offer = shape === "one-way-session" ? undefined : uniqueId();
    const { id, accept } = this.#createdBy(await this.#ask(offer, deadline));
    if (offer && !accept) {
      throw new DialogError(
        "DIALOG_REFUSED",
        `The service at ${to} takes messages one way only, and this client needs answers. Use the same contract on both sides.`,
      );
    }
    const saved = begin({ version: settings.version, shape, inId: offer, outId: id, via });
    const record = { side: "client", id, address: `${to}`, protocol: JSON.stringify(saved), state: undefined } as const;
    return { saved, lease: await settings.store?.create({ ...record, lifetimeMs: settings.inactivityTimeoutMs }) };
  }

  // Every try is the same message, so that a service which has had one does not begin a second session.
  async #ask(offer: string | undefined, deadline: CallOptions): Promise<Packet | undefined> {
    const { retryIntervalMs, maxRetryCount, ordered } = this.stack.settings;
    const limit = Number.isFinite(maxRetryCount) ? maxRetryCount : 8;
    const messageId = uniqueId();
    for (let failures = 0, waitMs = 5 * retryIntervalMs; ; ) {
      try {
        await this.#dialer.connect(deadline);
        const acksTo = this.#dialer.localAddress ?? EndpointAddress.anonymous;
        const timeoutMs = Math.min(waitMs, deadline.timeoutMs as number);
        return await this.#dialer.exchange(
          { control: { kind: "create", acksTo, offer, ordered }, messageId },
          { timeoutMs },
        );
      } catch (thrown) {
        if (this.hasEnded || !TRANSIENT.has((thrown as CommunicationError).code) || ++failures > limit) throw thrown;
        if (thrown instanceof TimeoutError) waitMs *= 2;
        await sleep(pauseAfter(failures));
      }
    }
  }

  #createdBy(response: Packet | undefined): CreateSequenceResponse {
    const control = response?.control;
    const service = `The service at ${this.#target.via ?? this.#target.to}`;
    const remedy = `Check that it has a reliable session of version ${this.stack.settings.version}.`;
    if (control?.kind === "created") return control;
    if (control?.kind === "fault" && control.busy)
      throw new CommunicationError("SERVER_TOO_BUSY", `${service} cannot take a session now: ${control.reason}`);
    if (control?.kind === "fault")
      throw new DialogError("DIALOG_REFUSED", `${service} refused the session: ${control.reason}`);
    if (control?.kind !== "other-fault") throw new ProtocolError(`${service} did not answer CreateSequence. ${remedy}`);
    const cause = new FaultError(control.fault);
    if (control.fault.hasSubcode("EndpointUnavailable"))
      throw new CommunicationError("ENDPOINT_NOT_FOUND", `${service} takes no sessions: ${cause.message}`, { cause });
    throw new DialogError("DIALOG_REFUSED", `${service} refused the session. ${remedy} It said: ${cause.message}`, {
      cause,
    });
  }
}
