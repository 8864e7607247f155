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
  /** Default `"/"`. */
  readonly virtualHost?: string | undefined;
  /** Whether to make the address's queue, exchange and binding when they are not there. Default true. */
  readonly declare?: boolean | undefined;
  /** Messages that a host holds, and may handle, at once. Default 64. */
  readonly prefetch?: number | undefined;
  /** The pause before each further attempt at a message whose operation failed. Default 1 s, 10 s, 1 min and 10 min. */
  readonly retryDelaysMs?: readonly number[] | undefined;
  /** How often hosts may die or be cut off while they hold a message, before it is dead-lettered. Default 20. */
  readonly maxDeliveries?: number | undefined;
  /** Default: the queue's name and `.dead`. */
  readonly deadLetterQueue?: string | undefined;
  /** On a client: how long a message may wait, before it is dead-lettered. Default: without limit. */
  readonly timeToLiveMs?: number | undefined;
  /** On a host: a store's `inbox`, with which a message that is delivered again takes effect once. */
  readonly inbox?: Inbox | undefined;
  /** Default 32 MiB. */
  readonly maxMessageSize?: number | undefined;
  /** Sends that may wait for the broker's confirmation. Default 10,000. */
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

/** The rules of the transport's options, for a preset that takes them too. */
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
 * The property of an outgoing message that gives its id, of at most 255 bytes. To send again after a crash or a
 * timeout is safe when the id is the same and the service has an inbox.
 *
 * @example
 * ```ts
 * await client.Place(order, { properties: new Properties().set(queuedMessageId, `order-${order.id}`) });
 * ```
 */
export const queuedMessageId: Key<string> = new Key("queued message id");

/** Tells a host's error hook that a message has been moved to the dead-letter queue. */
export class DeadLetterError extends IndigoError {
  constructor(message: string, options?: ErrorOptions) {
    super("MESSAGE_DEAD_LETTERED", message, options);
  }
}
