import {
  addressingFault,
  andThen,
  ConfigurationError,
  type Delivery,
  FaultError,
  isInDoubt,
  isThenable,
  type Message,
  reportAsLoss,
  toError,
  wasNotDelivered,
} from "@indigojs/core";
import { XmlError } from "@indigojs/xml";
import type { Destination, Outlet } from "./outlet.ts";
import type { Arrival, Route, RoutingTable } from "./routes.ts";
import type { RoutedSession } from "./session.ts";
import type { ShadowOutlet } from "./shadow.ts";
import { nextHop, replyFor } from "./translate.ts";

/** A message that a router is forwarding. */
export interface Forwarding {
  readonly received: Message;
  /** The message that will be sent to the destination. You can modify its headers. */
  readonly onward: Message;
  readonly oneWay: boolean;
}

/** Extends a router, as `telemetry()` does. */
export interface RouterBehavior {
  /**
   * Called around the forwarding of each message, and returns the reply. Call `next` synchronously to preserve a
   * session's order.
   */
  interceptForward(forwarding: Forwarding, next: () => Promise<Message | undefined>): Promise<Message | undefined>;
}

/** Takes each message to its destinations, and brings back the answer. */
export class Forwarder {
  readonly #table: RoutingTable;
  readonly #outlets: ReadonlyMap<Destination, Outlet>;
  readonly #shadows: ReadonlyMap<Route, ShadowOutlet>;
  readonly #maxHops: number;
  readonly #behaviors: readonly RouterBehavior[];
  readonly #report: (error: Error) => void;

  constructor(
    table: RoutingTable,
    outlets: ReadonlyMap<Destination, Outlet>,
    shadows: ReadonlyMap<Route, ShadowOutlet>,
    maxHops: number,
    report: (error: Error) => void,
    behaviors: readonly RouterBehavior[],
  ) {
    this.#behaviors = behaviors;
    this.#table = table;
    this.#outlets = outlets;
    this.#shadows = shadows;
    this.#maxHops = maxHops;
    this.#report = report;
  }

  async handle(delivery: Delivery, endpoint: Arrival["endpoint"], session: RoutedSession | undefined): Promise<void> {
    const { message, request, connection } = delivery;
    const { messageId, replyTo } = message.headers;
    const asks =
      !connection.shape.startsWith("one-way") &&
      (message.version.addressing === "none" || (messageId !== undefined && !replyTo?.isNone));
    let twoWay = asks;
    try {
      const forward = (routes: readonly Route[]): Promise<Message | undefined> => {
        twoWay = asks && (routes.length === 0 || !routes.every((route) => route.oneWay));
        return this.#forward(routes, delivery, twoWay, session);
      };
      const selected = this.#table.select({ message, endpoint });
      const reply = await (session ? session.selection.pass(selected, forward) : andThen(selected, forward));
      if (reply && (twoWay || request)) await delivery.reply(replyFor(message, reply));
      else if (reply?.fault) throw new FaultError(reply.fault);
    } catch (thrown) {
      const error = toError(thrown);
      this.#report(twoWay || request ? error : reportAsLoss(error));
      if (session && !twoWay) session.break(error);
      if (twoWay || request || (asks && !session)) await delivery.reply(message.createFault(faultFor(error, message)));
      // A session does not go on without one of its one-way messages.
      if (session && !twoWay) void (request ? connection.close() : connection.abort(error));
    }
  }

  #forward(
    routes: readonly Route[],
    delivery: Delivery,
    twoWay: boolean,
    session: RoutedSession | undefined,
  ): Promise<Message | undefined> {
    const { message, request } = delivery;
    checkRoutes(routes, twoWay, message);
    const onward = nextHop(message, this.#maxHops);
    const send = (): Promise<Message | undefined> => {
      const answer =
        routes.length > 1
          ? this.#multicast(routes, onward, session)
          : this.#send(routes[0] as Route, onward, twoWay, twoWay ? request?.signal : undefined, session);
      for (const route of this.#shadows.size > 0 ? routes : [])
        this.#shadows.get(route)?.copy(delivery, onward, twoWay, answer, session);
      return answer;
    };
    const step = (index: number): Promise<Message | undefined> => {
      const behavior = this.#behaviors[index];
      if (behavior === undefined) return session ? session.inTurn(!twoWay, send) : send();
      const outcome = behavior.interceptForward({ received: message, onward, oneWay: !twoWay }, () => step(index + 1));
      if (isThenable(outcome)) return outcome;
      throw new ConfigurationError("A router's interceptForward must return a promise, such as that of next().");
    };
    return step(0);
  }

  /** Succeeds when any destination has taken the message. */
  async #multicast(routes: readonly Route[], message: Message, session: RoutedSession | undefined): Promise<undefined> {
    const attempt = async (route: Route): Promise<void> => {
      const answer = await this.#send(route, message, false, undefined, session);
      if (answer?.fault) throw new FaultError(answer.fault);
    };
    const outcomes = await Promise.allSettled(routes.map(attempt));
    const failures = outcomes.flatMap((outcome) => (outcome.status === "rejected" ? [toError(outcome.reason)] : []));
    const decisive = failures.length === routes.length ? failures.pop() : undefined;
    for (const failure of failures) this.#report(reportAsLoss(failure));
    if (decisive) throw decisive;
  }

  async #send(
    route: Route,
    message: Message,
    twoWay: boolean,
    signal: AbortSignal | undefined,
    session: RoutedSession | undefined,
  ): Promise<Message | undefined> {
    const chosen = session?.chosen.get(route);
    const outlets = chosen ? [chosen] : [route.to, ...(route.backups ?? [])].map((each) => this.#outlets.get(each));
    for (let index = 0; ; index++) {
      const outlet = outlets[index] as Outlet;
      const sender = session?.senderFor(outlet);
      try {
        const reply = await outlet.forward(message, twoWay, signal, sender);
        if (sender) session?.chosen.set(route, outlet);
        return reply;
      } catch (thrown) {
        const repeatable = route.idempotent && sender === undefined && isInDoubt(thrown);
        if (index === outlets.length - 1 || !(wasNotDelivered(thrown) || repeatable)) throw thrown;
        this.#report(toError(thrown));
      }
    }
  }
}

function checkRoutes(routes: readonly Route[], twoWay: boolean, { version, headers }: Message): void {
  const action = JSON.stringify(headers.action ?? "");
  if (routes.length === 0)
    throw addressingFault(
      version,
      "DestinationUnreachable",
      `No route matches this message, whose action is ${action}.`,
    );
  if (routes.length > 1 && twoWay) {
    throw new FaultError(
      `${routes.length} routes match the request ${action}, and a request can take only one. Give one a higher priority.`,
      { faultCode: "Receiver" },
    );
  }
}

// The causes name addresses behind the router, which are not the caller's to know.
function faultFor(error: Error, { version }: Message): FaultError {
  if (error instanceof FaultError) return error;
  if (error instanceof XmlError) return new FaultError(`The message could not be forwarded. ${error.message}`);
  if (wasNotDelivered(error))
    return addressingFault(version, "EndpointUnavailable", "The router could not reach the service. Try again later.");
  const reason = isInDoubt(error)
    ? "The service did not answer the router. The message may have been processed."
    : "The router could not forward the message. The cause was reported to its onError.";
  return new FaultError(reason, { faultCode: "Receiver" });
}
