import {
  AcceptLoop,
  type CallOptions,
  type ChannelListener,
  type CommunicationObject,
  type DuplexChannel,
  EndpointAddress,
  type Message,
  type Properties,
  type ReplyChannel,
  toError,
} from "@indigojs/core";
import type { DuplexLink } from "../session/duplex-session.ts";
import type { Respond } from "../session/reply-session.ts";
import type { Packet } from "../wire/packet.ts";
import { GRACE_MS, relay, type Stack, watchSends } from "./stack.ts";

/** A way to one client, which outlives the message that showed it. */
export interface Route {
  /** Rises with each new connection. A session never goes back to an older one. */
  readonly serial: number;
  /** Where the client listens, on a composite duplex. */
  readonly address: string | undefined;
  /** The sessions that use it. Each is told when it breaks. */
  readonly users: Set<(error: Error | undefined) => void>;
  /** @param local The address by which the client knows this service. */
  link(local: EndpointAddress): DuplexLink;
}

/** A received message, with the ways to answer it. */
export interface Inbound {
  readonly message: Message;
  readonly respond: Respond;
  /** Absent over request-reply, and on a composite duplex for a message that names no way back. */
  readonly route: Route | undefined;
}

const VACANT_MS = 30_000;
// Connections are expected to break, and the sessions go on without them. These failures are more than that.
const WORTH_REPORTING = new Set(["LIMIT_EXCEEDED", "PROTOCOL_VIOLATION", "XML_MALFORMED"]);

/** Runs the listener below, and reads all its channels, whatever their shape. */
export class Intake {
  readonly listener: ChannelListener<CommunicationObject>;
  readonly #stack: Stack;
  readonly #take: (inbound: Inbound) => Promise<void> | undefined;
  readonly #loop: AcceptLoop<CommunicationObject>;
  #serial = 0;

  /** @param take It never rejects. A connection is not read further until its promise has resolved. */
  constructor(stack: Stack, uri: URL, parameters: Properties, take: (inbound: Inbound) => Promise<void> | undefined) {
    this.listener = stack.context.buildInnerListener(stack.innerShape, uri, parameters);
    this.#stack = stack;
    this.#take = take;
    this.#loop = new AcceptLoop(this.listener, {
      serve: (channel) => this.#serve(channel),
      onError: (error) => this.#failed(error),
    });
  }

  async open(options: CallOptions): Promise<void> {
    await this.listener.open(options);
    // The owner learns of a failure from the listener's `ended`.
    this.#loop.start(() => undefined);
  }

  /** Stops listening, after a short wait for the last answers to go out. It never rejects. */
  async close(): Promise<void> {
    const options = { timeoutMs: GRACE_MS };
    await Promise.allSettled([this.listener.close(options), this.#loop.channels.close(options)]);
    this.abort();
  }

  abort(reason?: Error): void {
    this.#loop.abort(reason);
  }

  async #serve(channel: CommunicationObject): Promise<void> {
    await channel.open();
    if (this.#stack.overRequests) await this.#readRequests(channel as ReplyChannel);
    else if (this.#stack.innerShape === "duplex") await this.#readComposite(channel as DuplexChannel);
    else await this.#readConnection(channel as DuplexChannel);
    await channel.close();
  }

  #failed(error: Error & { code?: string }): void {
    if (WORTH_REPORTING.has(error.code ?? "")) this.#stack.context.reportError(error);
  }

  #readRequests(channel: ReplyChannel): Promise<void> {
    return relay(channel, (context) => {
      const respond: Respond = (packet) => {
        if (packet === "drop") context.abort();
        else context.reply(packet && this.#stack.writer.write(packet)).catch(() => context.abort());
      };
      void this.#take({ message: context.message, respond, route: undefined });
    });
  }

  #readComposite(channel: DuplexChannel): Promise<void> {
    return relay(channel, (message) => {
      const { replyTo } = message.headers;
      const route =
        replyTo && !replyTo.isAnonymous && !replyTo.isNone ? this.#compositeRoute(channel, replyTo) : undefined;
      const respond: Respond = (packet) => {
        if (packet && packet !== "drop")
          route
            ?.link(EndpointAddress.anonymous)
            .send(packet)
            ?.catch(() => undefined);
      };
      void this.#take({ message, respond, route });
    });
  }

  #compositeRoute(channel: DuplexChannel, to: EndpointAddress): Route {
    const link = (local: EndpointAddress): DuplexLink => ({
      send: (packet) => {
        const message = this.#stack.writer.write(packet, local);
        message.headers.addressTo(to);
        return channel.send(message);
      },
    });
    return { serial: ++this.#serial, address: to.uri, users: new Set(), link };
  }

  async #readConnection(channel: DuplexChannel): Promise<void> {
    const { writer } = this.#stack;
    const broken = (error?: Error): void => channel.abort(error);
    const watch = watchSends(broken);
    const send = (packet: Packet, local?: EndpointAddress): void => {
      if (channel.state === "opened") watch(channel.send(writer.write(packet, local)));
    };
    const link = (local: EndpointAddress): DuplexLink => ({ send: (packet) => void send(packet, local) });
    const route: Route = { serial: ++this.#serial, address: undefined, users: new Set(), link };
    const respond: Respond = (packet) => (packet === "drop" ? broken() : packet && send(packet));
    // A connection that carries no session is not kept.
    const timer = setInterval(() => route.users.size === 0 && broken(), VACANT_MS).unref();
    let error: Error | undefined;
    try {
      await relay(channel, (message) => this.#take({ message, respond, route }));
    } catch (thrown) {
      error = toError(thrown);
      throw error;
    } finally {
      clearInterval(timer);
      for (const tell of route.users) tell(error);
    }
  }
}
