import type { OperationDescription, ServiceContract } from "@indigojs/contract";
import {
  type CallOptions,
  ConfigurationError,
  costOf,
  type Delivery,
  defineOptions,
  FaultError,
  LimitError,
  type Message,
  type MessageSender,
  type OptionRule,
  option,
  toError,
  withDeadline,
} from "@indigojs/core";
import { isTransactionHeader } from "@indigojs/core/transactions";
import { sameName } from "@indigojs/xml";
import { compareReplies, type Difference } from "./compare.ts";
import { type Destination, destinationOption, Outlet } from "./outlet.ts";
import type { RoutedSession } from "./session.ts";

/** Reports a request for which the shadow's reply differed from the primary destination's. */
export interface ShadowDifference {
  readonly action: string;
  /** The operation's name, if the shadow has a `contract`. */
  readonly operation: string | undefined;
  readonly request: Message;
  /**
   * The differences, of which there is at least one. A missing reply from the shadow is a difference at the path `""`.
   */
  readonly differences: readonly Difference[];
  /** The error, if the shadow did not reply. */
  readonly error: Error | undefined;
}

/** A second service that receives a copy of each message on a route. Its replies are compared, and then discarded. */
export interface Shadow {
  readonly to: Destination;
  readonly onDifference: (difference: ShadowDifference) => unknown;
  /** If set, replies are compared as this contract's typed values. Otherwise they are compared as XML. */
  readonly contract?: ServiceContract | undefined;
  /** The paths at which differences are ignored, such as `result.Created`. */
  readonly ignore?: readonly string[] | undefined;
  /** How long to wait for the shadow to handle a message. Default 10 s. */
  readonly timeoutMs?: number | undefined;
  /** The memory limit for copies queued for the shadow. Above it, messages are not copied. Default 16 MiB. */
  readonly maxPendingBytes?: number | undefined;
}

export const shadowOption: OptionRule = defineOptions<Shadow>({
  to: destinationOption,
  onDifference: option.hook,
  contract: option.any,
  ignore: option.listOf(option.text),
  timeoutMs: option.positive,
  maxPendingBytes: option.positive,
});

// What a waiting call holds beside its messages, such as a connection. It keeps their number to 256 by default.
const CALL_COST = 64 * 1024;
const CLOSING_GRACE_MS = 1000;

/** The shadow's side of a caller's session. */
interface ShadowSession {
  readonly sender: MessageSender | undefined;
  /** Settles when the last copy has, so that copies keep their order on any stack. */
  last: Promise<unknown>;
  /** It has missed a message, so its state is no longer the old service's. */
  broken: boolean;
}

/** Sends copies to a shadow and compares the replies. It never throws to the router, or makes it wait. */
export class ShadowOutlet {
  readonly #shadow: Shadow;
  readonly #outlet: Outlet;
  readonly #report: (error: Error) => void;
  readonly #sessions = new WeakMap<RoutedSession, ShadowSession>();
  readonly #pending = new Set<Promise<void>>();
  #bytes = 0;
  #isFull = false;
  #metTransaction = false;
  #ended = false;

  constructor(shadow: Shadow, report: (error: Error) => void) {
    if (typeof shadow.onDifference !== "function" || shadow.to?.binding === undefined)
      throw new ConfigurationError(
        "A shadow needs a destination and a hook: shadow: { to: { address, binding }, onDifference }.",
      );
    this.#shadow = shadow;
    this.#report = report;
    // Each of its failures reaches onDifference with the message that it concerns.
    this.#outlet = new Outlet(shadow.to, () => undefined);
  }

  open(options: CallOptions): Promise<void> {
    return this.#outlet.open(options).catch((thrown) => this.#report(toError(thrown)));
  }

  /** Gives the last comparisons a moment to finish. */
  async close(): Promise<void> {
    await withDeadline(Promise.all(this.#pending), undefined, CLOSING_GRACE_MS, "A shadow").catch(() => undefined);
    this.abort(undefined);
  }

  abort(reason: Error | undefined): void {
    this.#ended = true;
    this.#outlet.abort(reason);
  }

  /** Sends a copy of a message, and compares its reply with `answer`, which is the route's own. */
  copy(
    { message: received, connection }: Delivery,
    onward: Message,
    twoWay: boolean,
    answer: Promise<Message | undefined>,
    caller: RoutedSession | undefined,
  ): void {
    const session = caller && this.#sessionOf(caller, connection.ended);
    const { maxPendingBytes = 16 * 1024 * 1024 } = this.#shadow;
    let held = costOf(received) + CALL_COST;
    const fits = this.#bytes === 0 || this.#bytes + held <= maxPendingBytes;
    if (!fits && !this.#isFull)
      this.#report(
        new LimitError("The memory of the copies that wait for a shadow", "maxPendingBytes", maxPendingBytes),
      );
    this.#isFull = !fits || (this.#isFull && this.#bytes > 0);
    const inTransaction = [...onward.headers].some(isTransactionHeader);
    if (inTransaction && !this.#metTransaction)
      this.#report(
        new ConfigurationError("Messages in a transaction are not copied to a shadow, which could abort it."),
      );
    this.#metTransaction ||= inTransaction;
    // A stream can be read only once.
    if (!fits || inTransaction || onward.body.isStreamed || session?.broken) {
      if (session) session.broken = true;
      return;
    }
    this.#bytes += held;
    const request = onward.clone();
    const sent = (session?.last ?? Promise.resolve()).then(() => this.#send(request, twoWay, session));
    if (session) session.last = sent;
    const kept = answer.then(
      (reply) => {
        const cost = reply ? costOf(reply) : 0;
        held += cost;
        this.#bytes += cost;
        return reply;
      },
      () => undefined,
    );
    const done: Promise<void> = Promise.all([kept, sent])
      // The caller's reply goes out first.
      .then((replies) => new Promise<typeof replies>((resolve) => setImmediate(resolve, replies)))
      .then(([old, fresh]) => this.#judge(request, old, fresh))
      .catch((thrown) => this.#report(toError(thrown)))
      .finally(() => {
        this.#bytes -= held;
        this.#pending.delete(done);
      });
    this.#pending.add(done);
  }

  async #send(
    request: Message,
    twoWay: boolean,
    session: ShadowSession | undefined,
  ): Promise<Message | Error | undefined> {
    if (session?.broken && session.sender?.state !== "opened") return undefined;
    try {
      return await this.#outlet.forward(
        request,
        twoWay,
        AbortSignal.timeout(this.#shadow.timeoutMs ?? 10_000),
        session?.sender,
      );
    } catch (thrown) {
      if (session?.sender) {
        session.broken = true;
        session.sender.abort();
      }
      return toError(thrown);
    }
  }

  #sessionOf(caller: RoutedSession, ended: Promise<unknown>): ShadowSession {
    const known = this.#sessions.get(caller);
    if (known) return known;
    // The caller gets the old service's callbacks only.
    const handle = async ({ message, reply }: Delivery): Promise<void> => {
      if (message.headers.messageId !== undefined && message.headers.relatesTo === undefined)
        await reply(message.createFault(new FaultError("A shadow's callbacks do not reach the client.")));
    };
    const sender =
      this.#outlet.isStateful && !this.#ended
        ? this.#outlet.createSender({ idleTimeoutMs: Infinity, reconnects: false, handle })
        : undefined;
    const session: ShadowSession = { sender, last: Promise.resolve(), broken: false };
    this.#sessions.set(caller, session);
    void ended
      .then(() => session.last)
      .then(() => sender?.close())
      .catch(() => sender?.abort());
    return session;
  }

  #operationOf({ headers, body }: Message): OperationDescription | undefined {
    const all = this.#shadow.contract?.operations.filter(({ action }) => action === (headers.action ?? "")) ?? [];
    const first = all.length > 1 ? body.firstElement : undefined;
    return all.find(({ request: { bodyElement } }) => !first || (bodyElement && sameName(bodyElement, first)));
  }

  async #judge(request: Message, old: Message | undefined, fresh: Message | Error | undefined): Promise<void> {
    if (this.#ended) return;
    const { ignore, onDifference } = this.#shadow;
    const operation = this.#operationOf(request);
    const error = fresh instanceof Error ? fresh : undefined;
    let differences: Difference[] = [];
    if (fresh instanceof Error)
      differences = [{ path: "", old: old ? "a reply" : "no reply", new: `no reply: ${fresh.message}` }];
    else if (old && fresh && !old.body.isStreamed && !fresh.body.isStreamed)
      differences = compareReplies(old, fresh, { operation, ignore });
    if (differences.length > 0)
      await onDifference({
        action: request.headers.action ?? "",
        operation: operation?.key,
        request,
        differences,
        error,
      });
  }
}
