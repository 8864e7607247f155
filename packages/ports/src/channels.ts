import { setTimeout as sleep } from "node:timers/promises";
import {
  type CallOptions,
  CommunicationError,
  defineOptions,
  type EndpointAddress,
  type Message,
  type OptionsDefinition,
  option,
  type SendOptions,
  TimeoutError,
  throwIfAborted,
  uniqueId,
  wasNotDelivered,
} from "@indigojs/core";
import { DIRECT, pathOf, setPath } from "./path.ts";

/** Takes a received message. Throwing a `FaultError` answers with that fault. */
export type MessageHandler = (message: Message) => unknown;

/** Where a port's messages arrive, but for the replies that its request channels wait for. */
export interface ReceiveChannel {
  /** Calls start in the order of arrival, and overlap wherever they await. */
  handler: MessageHandler | undefined;
}

/** Sends messages. It leaves each as it is, so the same one can be sent again. */
export interface SendChannel {
  send(message: Message, options?: CallOptions): Promise<void>;
}

/** Sends requests, many at once. */
export interface PortRequestChannel {
  /** Gives the reply, which may carry a fault. `timeoutMs` is for each attempt. */
  request(message: Message, options?: CallOptions): Promise<Message>;
}

/** How a channel reaches its destination. */
export interface SendChannelOptions {
  /** The intermediaries to pass, from the nearest. Each is a port with `forward: true`. */
  readonly path?: readonly string[] | undefined;
  /** Where to connect, when that is not the first intermediary or the destination. */
  readonly via?: string | undefined;
  /** Where replies go. Default: the port's address, or back over the connection when it has none. */
  readonly replyTo?: EndpointAddress | undefined;
}

/** When a request is sent again. It keeps its `MessageID`, and may be processed more than once. */
export interface RetryOptions {
  /** How often it is sent in all. */
  readonly attempts: number;
  /** The pause before the second attempt, which doubles each time up to 30 s. Default 100 ms. */
  readonly delayMs?: number | undefined;
}

/** How a request channel behaves. */
export interface RequestChannelOptions extends SendChannelOptions {
  /** How long each attempt waits for its reply. Default: the binding's `sendTimeoutMs`. */
  readonly timeoutMs?: number | undefined;
  /** Sends again after a timeout or a failed connection. By default a request is sent once. */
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
  const lost = error instanceof CommunicationError && error.code === "CONNECTION_LOST";
  return lost || error instanceof TimeoutError || wasNotDelivered(error);
}
