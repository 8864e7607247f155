import { setTimeout as sleep } from "node:timers/promises";
import {
  type CallOptions,
  defineOptions,
  type EndpointAddress,
  isInDoubt,
  type Message,
  type OptionsDefinition,
  option,
  type SendOptions,
  throwIfAborted,
  uniqueId,
  wasNotDelivered,
} from "@indigojs/core";
import { DIRECT, pathOf, setPath } from "./path.ts";

/** Handles a received message. If it throws a `FaultError`, the sender receives that fault. */
export type MessageHandler = (message: Message) => unknown;

/** Receives a port's incoming messages, except replies to its pending requests. */
export interface ReceiveChannel {
  /** Called for each message, in order of arrival. Async calls can overlap. */
  handler: MessageHandler | undefined;
}

/** Sends messages. It does not modify them, so you can send the same message again. */
export interface SendChannel {
  send(message: Message, options?: CallOptions): Promise<void>;
}

/** Sends requests and waits for their replies. Requests can be concurrent. */
export interface PortRequestChannel {
  /** Returns the reply. A fault is not thrown, so check `reply.fault`. `timeoutMs` applies to each attempt. */
  request(message: Message, options?: CallOptions): Promise<Message>;
}

/** The options of a port's send channel. */
export interface SendChannelOptions {
  /** The intermediaries to route through, nearest first. Each must be a port with `forward: true`. */
  readonly path?: readonly string[] | undefined;
  /** The address to connect to, if it differs from the first intermediary or the destination. */
  readonly via?: string | undefined;
  /** The address for replies. Default: the port's address, or the same connection if the port is anonymous. */
  readonly replyTo?: EndpointAddress | undefined;
}

/** The retry settings for a request. A resent request keeps its `MessageID`, and may be processed more than once. */
export interface RetryOptions {
  /** The total number of attempts. */
  readonly attempts: number;
  /** The delay before the second attempt. It doubles each time, up to 30 s. Default 100 ms. */
  readonly delayMs?: number | undefined;
}

/** The options of a port's request channel. */
export interface RequestChannelOptions extends SendChannelOptions {
  /** How long each attempt waits for its reply. Default: the binding's `sendTimeoutMs`. */
  readonly timeoutMs?: number | undefined;
  /** Resends a request after a timeout or a connection failure. By default a request is sent once. */
  readonly retry?: RetryOptions | undefined;
}

/** A copy of a message with the addressing headers for one destination. */
export function addressed(
  original: Message,
  destination: EndpointAddress,
  own: EndpointAddress | undefined,
  { path, replyTo }: SendChannelOptions,
): Message {
  const message = original.clone();
  const { headers } = message;
  setPath(message, DIRECT);
  headers.addressTo(destination);
  if (path) setPath(message, { forward: [...path, ...(pathOf(message)?.forward ?? [])], reverse: [] });
  headers.messageId ??= uniqueId();
  headers.from ??= own;
  headers.replyTo ??= replyTo ?? own;
  return message;
}

/** Makes a request's attempts. */
export async function withRetry(
  attempt: (options: SendOptions) => Promise<Message>,
  { retry, timeoutMs, via }: RequestChannelOptions,
  call: CallOptions | undefined,
): Promise<Message> {
  const signal = call?.signal;
  for (let made = 1; ; made++) {
    try {
      return await attempt({ signal, timeoutMs: call?.timeoutMs ?? timeoutMs, via });
    } catch (thrown) {
      if (retry === undefined || made >= retry.attempts || !isTransient(thrown)) throw thrown;
      const pauseMs = Math.min((retry.delayMs ?? 100) * 2 ** (made - 1), 30_000);
      await sleep(pauseMs, undefined, { signal }).catch(() => throwIfAborted(call, "The request"));
    }
  }
}

export const sendChannelOptions: OptionsDefinition<SendChannelOptions> = defineOptions({
  path: option.listOf(option.text),
  via: option.any,
  replyTo: option.any,
});

const RETRY = defineOptions<RetryOptions>({ attempts: option.positive, delayMs: option.positive });

export const requestChannelOptions: OptionsDefinition<RequestChannelOptions> = defineOptions({
  ...sendChannelOptions.rules,
  timeoutMs: option.positive,
  retry(retry, path, owner) {
    RETRY(retry, path, owner);
    option.positive((retry as RetryOptions).attempts, `${path}.attempts`, owner);
  },
});

function isTransient(error: unknown): boolean {
  return isInDoubt(error) || wasNotDelivered(error);
}
