import {
  type Binding,
  type CallOptions,
  type CapturingEncoder,
  type CommunicationObject,
  Connection,
  type ConnectionSettings,
  captureInPlace,
  type Deadline,
  type EndpointAddress,
  FaultError,
  type Incoming,
  type Message,
  plainHttp,
  reportAsLoss,
  Turnstile,
  toError,
  withDeadline,
} from "@indigojs/core";
import { type Dialog, type Settlement, settlement } from "@indigojs/core/dialogs";
import { asksToReconnect } from "@indigojs/core/hosting";
import { receiveContext } from "@indigojs/core/queues";
import { isInspecting } from "./behaviors.ts";
import { byMessage, plainSettlement } from "./dispatch/settlements.ts";
import { streamOf } from "./streaming.ts";
import type { Session } from "./types.ts";

/** A received call, with the means to reply to it. */
export type IncomingCall = Incoming<Conversation>;

/** What takes the messages that are not replies. */
export interface Receiver {
  /** Whether the sender of this message waits for a reply. */
  expectsReply(message: Message): boolean;
  /** Handles a message. It never rejects. */
  receive(incoming: IncomingCall): Promise<void>;
  report(error: Error): void;
}

/** What the conversations of one client or listener share. */
export interface ConversationSettings extends ConnectionSettings {
  readonly receiver: Receiver;
  readonly capturing: CapturingEncoder | undefined;
}

const GRACE_MS = 1000;

/** Completes the settings of a connection whose messages are calls. */
export function conversationSettings(
  settings: Omit<ConnectionSettings, "handle" | "owes">,
  receiver: Receiver,
  binding: Binding,
): ConversationSettings {
  return {
    ...settings,
    // Without SOAP a body may hold what XML cannot, so its encoder must make the copies.
    capturing: binding.get(plainHttp) && binding.encoder.createEncoder(),
    receiver,
    handle(incoming) {
      const { message, connection, request } = incoming;
      const related = message.headers.relatesTo !== undefined;
      if (request || !(message.fault || (related && connection.isDuplex)))
        return receiver.receive(incoming as IncomingCall);
      // One that is related is the late reply to a call that has timed out. Its stream would block those behind it.
      streamOf(message)?.cancel();
      if (message.fault === undefined) return undefined;
      const error = new FaultError(message.fault);
      message.properties.get(receiveContext)?.reject(error);
      return related ? undefined : receiver.report(reportAsLoss(error));
    },
    // A one-way callback may itself be waiting for the client to close.
    owes: ({ late, message }) => !late && (settings.accepted || receiver.expectsReply(message)),
  };
}

/** A connection as clients and hosts use it. */
export class Conversation extends Connection {
  /** The dialog, when it is kept in a store. */
  readonly durable: Dialog | undefined;
  readonly settlement: Settlement;
  /** Its factory's pooled connections lead to a process that has asked its clients to leave. */
  needsNewConnections = false;
  /** Set while the service's `onSession` is running. It stays set if that fails. */
  greeting: Promise<void> | undefined;
  readonly #receiver: Receiver;
  readonly #overRequests: boolean;
  readonly #sendTimeoutMs: number;
  readonly #capturing: CapturingEncoder | undefined;
  readonly #leavesWhenAsked: boolean;
  #session: Session | undefined;
  #departures: Turnstile | undefined;

  constructor(channel: CommunicationObject, settings: ConversationSettings) {
    super(channel, settings);
    this.durable = this.dialog?.durable ? this.dialog : undefined;
    this.settlement = channel.get(settlement) ?? (settings.shape.startsWith("one-way") ? byMessage : plainSettlement);
    this.#receiver = settings.receiver;
    this.#capturing = settings.capturing;
    this.#sendTimeoutMs = settings.timeouts.sendTimeoutMs;
    this.#overRequests = settings.shape.startsWith("request-reply");
    this.#leavesWhenAsked = settings.replaceable === true && settings.shape !== "request-reply" && !this.durable;
  }

  /** Where replies must be sent, when that is not back over the connection. */
  get localAddress(): EndpointAddress | undefined {
    return this.isDuplex ? this.channel.localAddress : undefined;
  }

  /** The application's view of it, when its shape has sessions. */
  get session(): Session | undefined {
    if (!this.hasSession) return undefined;
    this.#session ??= {
      id: this.channel.sessionId,
      dialog: this.dialog,
      doneReceiving: this.doneReceiving,
      ended: this.ended,
      doneSending: () => void this.doneSending().catch((error) => this.abort(toError(error))),
      close: () => void this.close(),
      abort: (reason) => this.abort(reason),
    };
    return this.#session;
  }

  /** Whether earlier messages of its session still wait for their inspectors. */
  get isHeldUp(): boolean {
    return this.#departures?.isBusy === true && !isInspecting();
  }

  /** Calls `send` once a message's inspectors are done and, in a session, the messages before it have gone. */
  async sendInspected<T>(
    message: Message,
    inspected: Promise<unknown> | undefined,
    send: () => Promise<T>,
    deadline: CallOptions | undefined,
    what: string,
  ): Promise<T> {
    // The message may not fit its contract, and then no one waits for its inspectors.
    inspected?.catch(() => undefined);
    captureInPlace(message, this.#capturing);
    this.#departures ??= this.hasSession ? new Turnstile() : undefined;
    const turnstile = (isInspecting() ? undefined : this.#departures) ?? new Turnstile();
    const wait = <U>(work: Promise<U>): Promise<U> => withDeadline(work, deadline, this.#sendTimeoutMs, what);
    let isGivenUp = false;
    const turn = Promise.resolve(
      turnstile.pass(inspected && wait(inspected), () => {
        const work = isGivenUp ? undefined : send();
        work?.catch(() => undefined);
        return { work };
      }),
    );
    const sent = wait(turn).then(
      ({ work }) => work as Promise<T>,
      (thrown) => {
        isGivenUp = true;
        throw thrown;
      },
    );
    this.holdFor(sent);
    return sent;
  }

  /** Sends a message, and returns the reply, if the shape has one or `twoWay` asks for one. */
  call(message: Message, twoWay: boolean, deadline: Deadline, what: string): Promise<Message | undefined> {
    if (!twoWay && !this.#overRequests) return this.send(message, deadline) as Promise<undefined>;
    const outcome = this.request(message, deadline, what);
    if (this.#leavesWhenAsked) outcome.then(this.#heedReconnect, () => undefined);
    return outcome;
  }

  readonly #heedReconnect = (reply: Message | undefined): void => {
    if (reply === undefined || !asksToReconnect(reply)) return;
    this.needsNewConnections = this.#overRequests;
    void this.close();
  };

  /** Closes for a host that is stopping. A durable dialog is left in its store, unless it is just about to end. */
  async stop(options: CallOptions): Promise<void> {
    if (this.durable === undefined) return this.close(options);
    if (this.isClosing) await withDeadline(this.ended, { timeoutMs: GRACE_MS }, 0, "").catch(() => undefined);
    await this.durable.suspend();
  }

  /** Tells the error hook of a failure that no caller may be waiting for. */
  report(error: Error): void {
    this.#receiver.report(error);
  }
}
