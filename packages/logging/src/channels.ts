import {
  type CallOptions,
  type ChannelFactory,
  type ChannelListener,
  type CommunicationObject,
  type DialogFactory,
  type DuplexSessionChannel,
  type EndpointAddress,
  iterate,
  Message,
  type RequestChannel,
  type RequestContext,
} from "@indigojs/core";
import type { Place, Recorder } from "./entry.ts";

/** What the channels of one factory or listener report to. */
export interface Tap {
  readonly record: Recorder;
  readonly level: Place["level"];
  opened(what: string): void;
}

type AnyChannel = DuplexSessionChannel & RequestChannel;

let exchanges = 0;

/**
 * The same object, with some of its methods replaced. All else shows through, so what a lower element adds to its
 * channels, such as a dialog, still reaches the layers above.
 */
function overlay<T extends object>(target: T, methods: Record<string | symbol, unknown>): T {
  return new Proxy(target, {
    get(_target, key) {
      const value: unknown = Reflect.get(target, key);
      if (typeof value !== "function") return value;
      return Object.hasOwn(methods, key) ? methods[key] : value.bind(target);
    },
    set: (_target, key, value) => Reflect.set(target, key, value),
  });
}

function tapChannel<C extends object>(given: C, { record, level }: Tap, side: Place["side"], address?: string): C {
  const channel = given as unknown as AnyChannel;
  const place = (exchange?: number): Place => ({ side, level, address, session: channel.sessionId, exchange });
  const receive = async (options?: CallOptions): Promise<Message | RequestContext | undefined> => {
    const item = (await channel.receive(options)) as Message | RequestContext | undefined;
    if (item instanceof Message) record("Receive", item, place());
    if (item instanceof Message || item === undefined) return item;
    const exchange = place(++exchanges);
    record("Receive", item.message, exchange);
    return overlay(item, {
      reply(reply?: Message, replyOptions?: CallOptions) {
        if (reply) record("Send", reply, exchange);
        return item.reply(reply, replyOptions);
      },
    });
  };
  return overlay(given, {
    receive,
    [Symbol.asyncIterator]: () => iterate(receive),
    send(message: Message, options?: CallOptions) {
      record("Send", message, place());
      return channel.send(message, options);
    },
    async request(message: Message, options?: CallOptions) {
      const exchange = place(++exchanges);
      record("Send", message, exchange);
      const reply = await channel.request(message, options);
      if (reply) record("Receive", reply, exchange);
      return reply;
    },
  });
}

function announcing(target: CommunicationObject, announce: () => void): CommunicationObject["open"] {
  return async (options) => {
    const first = target.state === "created";
    await target.open(options);
    if (first) announce();
  };
}

export function tapFactory<C extends object>(factory: ChannelFactory<C>, tap: Tap): ChannelFactory<C> {
  return overlay(factory, {
    open: announcing(factory, () => tap.opened("A client")),
    createChannel: (to: EndpointAddress | string, via?: string) =>
      tapChannel(factory.createChannel(to, via), tap, "client", `${to}`),
    resumeChannel: (id: string, to?: EndpointAddress | string, via?: string) =>
      tapChannel((factory as DialogFactory<C>).resumeChannel(id, to, via), tap, "client", to?.toString()),
  });
}

export function tapListener<C extends object>(listener: ChannelListener<C>, tap: Tap): ChannelListener<C> {
  const accept = async (options?: CallOptions): Promise<C | undefined> => {
    const channel = await listener.accept(options);
    return channel && tapChannel(channel, tap, "service", listener.uri.href);
  };
  return overlay(listener, {
    open: announcing(listener, () => tap.opened(`The listener at ${listener.uri.href}`)),
    accept,
    [Symbol.asyncIterator]: () => iterate(accept),
  });
}
