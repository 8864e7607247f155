import {
  type AddressGuard,
  addressingFault,
  CommunicationError,
  type Delivery,
  EndpointAddress,
  FaultError,
  isSessionShape,
  Message,
  reportAsLoss,
  toError,
  withDeadline,
} from "@indigojs/core";
import { BackChannels, type HeldRequest } from "./back-channels.ts";
import type { ReceiveChannel } from "./channels.ts";
import { checkPathLength, DIRECT, pathOf, setPath, through } from "./path.ts";
import { Pipeline } from "./pipeline.ts";

/** What the receiving side needs of its port. */
interface ReceivingPort {
  readonly guard: AddressGuard;
  readonly backChannels: BackChannels;
  readonly channel: ReceiveChannel;
  readonly forwards: boolean;
  readonly maxHops: number;
  readonly sendTimeoutMs: number;
  address(): string | undefined;
  /** Returns `true` if the message is the reply to one of the port's requests. */
  correlate(message: Message): boolean;
  send(message: Message): Promise<void>;
  report(error: Error): void;
}

/** What is learnt about a delivery on its way through the stages. */
interface Progress {
  /** The message, once its return addresses may be used. */
  admitted?: Message;
  held?: HeldRequest;
}

/** A port's receive pipeline, and the faults for the messages that fail in it. */
export class Receiving {
  readonly pipeline: Pipeline<Delivery>;
  readonly #port: ReceivingPort;
  readonly #progress = new WeakMap<Delivery, Progress>();
  // Judging an address can take a look-up, which must not let a later message overtake.
  readonly #admissions = new WeakMap<object, Promise<unknown>>();

  constructor(port: ReceivingPort) {
    this.#port = port;
    this.pipeline = new Pipeline<Delivery>({
      "return-address": (message, next, delivery) => this.#admitInTurn(message, delivery).then(() => next()),
      path: (message, next, delivery) => (pathOf(message)?.forward.length ? this.#forward(message, delivery) : next()),
      correlate: (message, next) => (port.correlate(message) ? undefined : next()),
      dispatch: (message, next, delivery) => this.#dispatch(message, delivery).then(() => next()),
    });
  }

  /** Takes a message through the pipeline. It never rejects. */
  async receive(delivery: Delivery): Promise<void> {
    const progress: Progress = {};
    this.#progress.set(delivery, progress);
    try {
      await this.pipeline.run(delivery.message, delivery);
    } catch (thrown) {
      await this.#refuse(delivery, progress, toError(thrown)).catch((error) => this.#port.report(toError(error)));
    }
    progress.held?.release();
  }

  #admitInTurn(message: Message, delivery: Delivery): Promise<void> {
    const { connection } = delivery;
    const admit = (): Promise<void> => this.#admit(message, delivery);
    if (!isSessionShape(connection.shape)) return admit();
    const admission = (this.#admissions.get(connection) ?? Promise.resolve()).then(admit, admit);
    this.#admissions.set(connection, admission);
    return admission;
  }

  /** Checks the way back, and writes it into `ReplyTo` and `FaultTo`, where `createReply()` finds it. */
  async #admit(message: Message, delivery: Delivery): Promise<void> {
    const { guard, maxHops } = this.#port;
    const { headers } = message;
    const progress = this.#progress.get(delivery) as Progress;
    const path = pathOf(message) ?? DIRECT;
    const [nearest] = path.reverse;
    checkPathLength(path, maxHops);
    // Behind intermediaries, only the nearest is connected to. It is the last of them that judges ReplyTo.
    await (nearest === undefined ? guard.checkReturnAddresses(message) : guard.check(nearest, "Path", message));
    const wayBack = (address: EndpointAddress | undefined): EndpointAddress | undefined => {
      if (address?.isNone) return address;
      if (address && !address.isAnonymous) return through(address, path.reverse);
      const uri = nearest === undefined ? this.#backChannel(message, delivery, progress) : undefined;
      return uri === undefined ? undefined : through(new EndpointAddress(uri, address), []);
    };
    headers.faultTo &&= wayBack(headers.faultTo);
    headers.replyTo = wayBack(headers.replyTo);
    progress.admitted = message;
  }

  #backChannel(message: Message, delivery: Delivery, progress: Progress): string | undefined {
    const { backChannels } = this.#port;
    const { replyTo, messageId } = message.headers;
    if (delivery.connection.shape === "duplex-session") return backChannels.ofSession(delivery.connection);
    // An intermediary cannot see whether a reply will come, so it holds a request only when that says so.
    const asks = replyTo?.isAnonymous || (messageId !== undefined && !pathOf(message)?.forward.length);
    if (delivery.request && asks) progress.held ??= backChannels.ofRequest(delivery);
    return progress.held?.uri;
  }

  async #forward(received: Message, delivery: Delivery): Promise<void> {
    const port = this.#port;
    const own = port.address();
    const { forward, reverse } = pathOf(received) ?? DIRECT;
    const hop = forward[1] ?? received.headers.to;
    const unreachable = (why: string): FaultError => addressingFault(received.version, "DestinationUnreachable", why);
    if (!port.forwards || own === undefined)
      throw unreachable("The message's path names a port that does not forward. Give that port forward: true.");
    if (hop === undefined) throw unreachable("The message has a path, but no To.");
    const { action, to, messageId, relatesTo, from, replyTo, faultTo } = received.headers;
    const message = new Message({ body: received.body, headers: [...received.headers].filter((h) => !h.understood) });
    const returns = { replyTo: replyTo && through(replyTo, []), faultTo: faultTo && through(faultTo, []) };
    Object.assign(message.headers, { action, to, messageId, relatesTo, from }, returns);
    setPath(message, { forward: forward.slice(1), reverse: [own, ...reverse] });
    try {
      // An address that an earlier message gave as its way back has been judged already.
      const known = BackChannels.names(hop) || port.guard.viaOf(hop) !== undefined;
      if (!known) await port.guard.check(hop, "Path", received);
      await port.send(message);
    } catch (cause) {
      port.report(toError(cause));
      const denied = cause instanceof CommunicationError && cause.code === "ACCESS_DENIED";
      throw unreachable(`The intermediary ${own} ${denied ? "may not" : "could not"} reach ${hop}.`);
    }
    const held = this.#progress.get(delivery)?.held;
    if (held === undefined) return;
    await withDeadline(held.answered, { signal: delivery.request?.signal }, port.sendTimeoutMs, "").catch(() => {});
  }

  async #dispatch(message: Message, delivery: Delivery): Promise<void> {
    const { channel, report } = this.#port;
    if (channel.handler === undefined) {
      const reason = `This port has no handler for the action "${message.headers.action ?? ""}".`;
      throw message.fault
        ? new FaultError(message.fault)
        : addressingFault(message.version, "ActionNotSupported", reason);
    }
    // A sender that expects nothing on its request need not wait for the handler.
    if (this.#progress.get(delivery)?.held === undefined) delivery.reply().catch(report);
    await channel.handler(message);
  }

  async #refuse(delivery: Delivery, { admitted }: Progress, error: Error): Promise<void> {
    const { message } = delivery;
    const { messageId, relatesTo } = message.headers;
    const way = admitted?.headers.faultTo ?? admitted?.headers.replyTo;
    // A fault is never answered with a fault, or two ports could keep each other busy for ever.
    const answerable = messageId !== undefined && relatesTo === undefined && message.fault === undefined;
    if (!(error instanceof FaultError && answerable && way))
      this.#port.report(answerable && way ? error : reportAsLoss(error));
    if (!answerable) return;
    const fault = (admitted ?? message).createFault(faultFor(error, admitted !== undefined));
    if (way) return this.#port.send(fault);
    if (admitted) return;
    // Its return addresses have not been allowed, so the answer can only go back the way that it came.
    fault.headers.addressTo(EndpointAddress.anonymous);
    await delivery.reply(fault);
  }
}

function faultFor(error: Error, admitted: boolean): FaultError {
  if (error instanceof FaultError) return error;
  if (!admitted && error instanceof CommunicationError) return new FaultError(error.message);
  return new FaultError("The port could not process the message. The cause was reported to its onError.", {
    faultCode: "Receiver",
  });
}
