import { ConfigurationError, defineOptions, option } from "@indigojs/core";
import type { DialogStore } from "./store/store.ts";
import { MAX_WINDOW } from "./window/destination.ts";

/** A version of WS-ReliableMessaging. */
export type ReliableVersion = "2005/02" | "1.1";

/** The delivery guarantee for messages that the application receives. */
export type Assurance = "exactly-once" | "at-least-once" | "at-most-once";

/** The options of {@link reliableSession}. */
export interface ReliableSessionOptions {
  /**
   * The protocol version, which must be the same on both sides. Default `"2005/02"`, or `"1.1"` in `ws2007Http()`, as
   * in WCF.
   */
  readonly version?: ReliableVersion | undefined;
  /** The delivery guarantee for messages that this side receives. Default `"exactly-once"`. */
  readonly assurance?: Assurance | undefined;
  /** Whether this side receives messages in the order in which they were sent. Default true. */
  readonly ordered?: boolean | undefined;
  /** Saves dialogs so that they can be resumed after a restart. By default they exist only in memory. */
  readonly store?: DialogStore | undefined;
  /**
   * The maximum number of messages in flight, and of received messages waiting to be read. Default 256, at most 4,096.
   */
  readonly maxTransferWindowSize?: number | undefined;
  /**
   * Whether to tell the peer how many more messages this side can buffer, and to respect the peer's limit. Default
   * true.
   */
  readonly flowControl?: boolean | undefined;
  /**
   * The number of unacknowledged messages at which `send` starts to wait. Default: 4 times the window, or 4,096 with a
   * store.
   */
  readonly maxPendingMessages?: number | undefined;
  /** The maximum number of waiting sends. Exceeding it ends the session. Default 16,384. */
  readonly maxPendingSends?: number | undefined;
  /** The first retransmission delay. It doubles with each retry, up to 30 s. Default 1 s. */
  readonly retryIntervalMs?: number | undefined;
  /** The number of unanswered retries before the dialog fails. Default 8, or no limit with a store. */
  readonly maxRetryCount?: number | undefined;
  /** How long an acknowledgement can be delayed, so that several are sent together. Default 200 ms. */
  readonly acknowledgementIntervalMs?: number | undefined;
  /** How long the peer can be silent before the dialog fails. Default 10 min, or 7 days with a store. */
  readonly inactivityTimeoutMs?: number | undefined;
  /** The maximum number of dialogs waiting to be accepted. Further dialogs are refused. Default 128. */
  readonly maxPendingSessions?: number | undefined;
  /** The maximum number of dialogs per listener. Further dialogs are refused. Default 16,384. */
  readonly maxSessions?: number | undefined;
  /** With a store: how many times a message's handler is tried before the message is set aside. Default 5. */
  readonly maxDeliveryCount?: number | undefined;
}

/** The options with their defaults. */
export type Settings = {
  readonly [K in Exclude<keyof ReliableSessionOptions, "store">]-?: NonNullable<ReliableSessionOptions[K]>;
} & Pick<ReliableSessionOptions, "store">;

/** WCF's default, and Indigo's where there is no store. */
export const INACTIVITY_TIMEOUT_MS = 600_000;
export const ACKNOWLEDGEMENT_INTERVAL_MS = 200;

const OPTIONS = defineOptions<ReliableSessionOptions>({
  version: option.oneOf("2005/02", "1.1"),
  assurance: option.oneOf("exactly-once", "at-least-once", "at-most-once"),
  ordered: option.flag,
  store: option.any,
  maxTransferWindowSize: option.positive,
  flowControl: option.flag,
  maxPendingMessages: option.positive,
  maxPendingSends: option.positive,
  retryIntervalMs: option.positive,
  maxRetryCount: option.positive,
  acknowledgementIntervalMs: option.positive,
  inactivityTimeoutMs: option.positive,
  maxPendingSessions: option.positive,
  maxSessions: option.positive,
  maxDeliveryCount: option.positive,
});

export function settingsOf(options: ReliableSessionOptions): Settings {
  OPTIONS.check("reliableSession()", options);
  const { store, maxTransferWindowSize = 256 } = options;
  if (!Number.isInteger(maxTransferWindowSize) || maxTransferWindowSize > MAX_WINDOW) {
    throw new ConfigurationError(
      `The option maxTransferWindowSize of reliableSession() is a whole number up to ${MAX_WINDOW}, not ${maxTransferWindowSize}.`,
    );
  }
  if (store !== undefined && typeof store?.claim !== "function") {
    throw new ConfigurationError('The option store of reliableSession() takes a store: sqliteStore("dialogs.db").');
  }
  return {
    version: options.version ?? "2005/02",
    assurance: options.assurance ?? "exactly-once",
    ordered: options.ordered ?? true,
    flowControl: options.flowControl ?? true,
    store,
    maxTransferWindowSize,
    maxPendingMessages: options.maxPendingMessages ?? (store ? 4096 : 4 * maxTransferWindowSize),
    maxPendingSends: options.maxPendingSends ?? 16_384,
    retryIntervalMs: options.retryIntervalMs ?? 1000,
    maxRetryCount: options.maxRetryCount ?? (store ? Infinity : 8),
    acknowledgementIntervalMs: options.acknowledgementIntervalMs ?? ACKNOWLEDGEMENT_INTERVAL_MS,
    inactivityTimeoutMs: options.inactivityTimeoutMs ?? (store ? 7 * 24 * 3_600_000 : INACTIVITY_TIMEOUT_MS),
    maxPendingSessions: options.maxPendingSessions ?? 128,
    maxSessions: options.maxSessions ?? 16_384,
    maxDeliveryCount: options.maxDeliveryCount ?? 5,
  };
}
