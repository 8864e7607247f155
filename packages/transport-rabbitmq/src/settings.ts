import {
  ConfigurationError,
  DEFAULT_MAX_MESSAGE_SIZE,
  definedOnly,
  defineOptions,
  IndigoError,
  Key,
  type OptionsDefinition,
  option,
} from "@indigojs/core";
import type { Inbox } from "@indigojs/core/queues";
import { securityParts, type TransportSecurityOption } from "@indigojs/core/security";

/** The options of `rabbitMqTransport()`. */
export interface RabbitMqTransportOptions extends TransportSecurityOption {
  /** The RabbitMQ virtual host. Default `"/"`. */
  readonly virtualHost?: string | undefined;
  /** Whether to create the address's queue, exchange and queue binding if they do not exist. Default true. */
  readonly declare?: boolean | undefined;
  /** The maximum number of messages that a host holds and processes concurrently. Default 64. */
  readonly prefetch?: number | undefined;
  /** The delay before each retry of a message whose operation failed. Default 1 s, 10 s, 1 min and 10 min. */
  readonly retryDelaysMs?: readonly number[] | undefined;
  /** How many deliveries can end in a host crash or disconnection before the message is dead-lettered. Default 20. */
  readonly maxDeliveries?: number | undefined;
  /** The name of the dead-letter queue. Default: the queue's name followed by `.dead`. */
  readonly deadLetterQueue?: string | undefined;
  /** On a client: how long a message can wait in the queue before it is dead-lettered. Default: no limit. */
  readonly timeToLiveMs?: number | undefined;
  /** On a host: a store's `inbox`, which discards redelivered messages that were already processed. */
  readonly inbox?: Inbox | undefined;
  /** The maximum size of a message, in bytes. Default 32 MiB. */
  readonly maxMessageSize?: number | undefined;
  /** The maximum number of sends waiting for the broker's confirmation. Default 10,000. */
  readonly maxPendingSends?: number | undefined;
}

const DEFAULTS = {
  virtualHost: "/",
  declare: true,
  prefetch: 64,
  retryDelaysMs: [1000, 10_000, 60_000, 600_000],
  maxDeliveries: 20,
  timeToLiveMs: Infinity,
  maxMessageSize: DEFAULT_MAX_MESSAGE_SIZE,
  maxPendingSends: 10_000,
};
type Defaulted =
  | "virtualHost"
  | "declare"
  | "prefetch"
  | "retryDelaysMs"
  | "maxDeliveries"
  | "timeToLiveMs"
  | "maxMessageSize"
  | "maxPendingSends";

/** The options, with their defaults. */
export type Settings = RabbitMqTransportOptions & {
  readonly [K in Defaulted]: NonNullable<RabbitMqTransportOptions[K]>;
} & {
  readonly tls: "anonymous" | "certificate" | undefined;
};

/** The validation rules for this element's options, for presets that accept the same options. */
export const rabbitMqTransportOptions: OptionsDefinition<RabbitMqTransportOptions> = defineOptions({
  virtualHost: option.text,
  declare: option.flag,
  prefetch: option.positive,
  retryDelaysMs: option.any,
  maxDeliveries: option.positive,
  deadLetterQueue: option.text,
  timeToLiveMs: option.positive,
  inbox: option.any,
  maxMessageSize: option.positive,
  maxPendingSends: option.positive,
  security: option.any,
});

const OWNER = "rabbitMqTransport()";
// The broker refuses a time to live of more than ten years.
const LONGEST_MS = 315_360_000_000;

export function settingsOf(options: RabbitMqTransportOptions): Settings {
  rabbitMqTransportOptions.check(OWNER, options);
  const parts = securityParts(OWNER, options, "http");
  const settings = { ...DEFAULTS, ...definedOnly(options), tls: parts[0]?.tls } as Settings;
  const { prefetch, retryDelaysMs, timeToLiveMs, inbox } = settings;
  const must = (holds: boolean, name: string, rule: string): void => {
    if (!holds) throw new ConfigurationError(`The option ${name} of ${OWNER} must be ${rule}.`);
  };
  const isDelay = (ms: number): boolean => Number.isInteger(ms) && ms > 0 && ms <= LONGEST_MS;
  must(
    parts.every(({ tls, authentication }) => tls && !authentication),
    "security",
    "tls(). The broker's user goes in credentials",
  );
  must(Number.isInteger(prefetch) && prefetch <= 65_535, "prefetch", "a whole number up to 65535");
  must(
    Array.isArray(retryDelaysMs) && retryDelaysMs.every(isDelay),
    "retryDelaysMs",
    "an array of whole numbers above 0",
  );
  must(timeToLiveMs === Infinity || isDelay(timeToLiveMs), "timeToLiveMs", "a whole number, and at most ten years");
  must(inbox === undefined || typeof inbox?.once === "function", "inbox", "a store's inbox: { inbox: store.inbox }");
  must(settings.deadLetterQueue !== "", "deadLetterQueue", "a name");
  return settings;
}

/**
 * The message property that sets an outgoing message's ID, of up to 255 bytes. If the service has an inbox, you can
 * safely resend a message with the same ID after a crash or a timeout.
 *
 * @example
 * ```ts
 * await client.Place(order, { properties: new Properties().set(queuedMessageId, `order-${order.id}`) });
 * ```
 */
export const queuedMessageId: Key<string> = new Key("queued message id");

/** Passed to a host's `onError` when a message has been moved to the dead-letter queue. */
export class DeadLetterError extends IndigoError {
  constructor(message: string, options?: ErrorOptions) {
    super("MESSAGE_DEAD_LETTERED", message, options);
  }
}
