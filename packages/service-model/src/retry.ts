import { setTimeout as sleep } from "node:timers/promises";
import type { ServiceContract } from "@indigojs/contract";
import {
  type CommunicationError,
  defineOptions,
  FaultError,
  isInDoubt,
  option,
  throwIfAborted,
  wasNotDelivered,
} from "@indigojs/core";
import type { Behavior, OperationKey, OutgoingCall } from "./behaviors.ts";

/** The options of {@link retry}. */
export interface RetryOptions<C extends ServiceContract = ServiceContract> {
  /** The maximum number of attempts, including the first. Default 4. */
  readonly attempts?: number | undefined;
  /**
   * The delay after the first failure. It doubles with each attempt, less up to 50% of random jitter. Default 200 ms.
   */
  readonly delayMs?: number | undefined;
  /** The maximum delay. A call is not retried if the service's `Retry-After` asks for longer. Default 30 s. */
  readonly maxDelayMs?: number | undefined;
  /** Operations that are safe to run twice, in addition to those marked `idempotent: true` in the contract. */
  readonly idempotent?: readonly OperationKey<C>[] | undefined;
}

const OPTIONS = defineOptions<RetryOptions>({
  attempts: option.positive,
  delayMs: option.positive,
  maxDelayMs: option.positive,
  idempotent: option.listOf(option.text),
});

const MAX_TIMER = 2 ** 31 - 1;

function mayRepeat(error: unknown, isIdempotent: boolean): error is Error {
  if (error instanceof FaultError) return error.fault.hasSubcode("ServerTooBusy");
  return wasNotDelivered(error) || (isIdempotent && isInDoubt(error));
}

/** RFC 9110, 10.2.3: seconds, or a date. */
function askedDelayMs(error: Error): number {
  const text = `${(error as CommunicationError).http?.headers["retry-after"] ?? ""}`.trim();
  return (/^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now()) || 0;
}

/**
 * Returns a client behaviour that retries calls that the service did not process, and idempotent calls whose outcome is
 * unknown. A call's own `timeoutMs` covers all its attempts. A call that sends a stream is never retried.
 *
 * @example
 * ```ts
 * createClient(Orders, { address, binding, behaviors: [retry({ idempotent: ["GetOrder"] })] });
 * ```
 */
export function retry<C extends ServiceContract = ServiceContract>(options: RetryOptions<C> = {}): Behavior<C> {
  OPTIONS.check("retry()", options);
  const { attempts = 4, delayMs = 200, maxDelayMs = 30_000, idempotent = [] } = options as RetryOptions;
  const repeat = async (call: OutgoingCall, next: () => Promise<unknown>): Promise<unknown> => {
    const isIdempotent = call.operation.definition.idempotent === true || idempotent.includes(call.key);
    const { timeoutMs = Infinity, signal } = call.options;
    const end = performance.now() + timeoutMs;
    for (let attempt = 1; ; attempt++) {
      try {
        return await next();
      } catch (thrown) {
        if (attempt >= attempts || !mayRepeat(thrown, isIdempotent)) throw thrown;
        const backoff = Math.min(delayMs * 2 ** (attempt - 1), maxDelayMs) * (1 - Math.random() / 2);
        const wait = Math.max(backoff, askedDelayMs(thrown));
        if (wait > Math.min(maxDelayMs, MAX_TIMER, end - performance.now())) throw thrown;
        await sleep(wait, undefined, signal && { signal }).catch(() => undefined);
        throwIfAborted(call.options, `The call of ${call.operation.name}`);
        if (timeoutMs < Infinity) call.options = { ...call.options, timeoutMs: Math.max(end - performance.now(), 1) };
      }
    }
  };
  const behavior: Behavior = {
    intercept: (call, next) =>
      call.direction === "outgoing" && !call.operation.request.buffer ? repeat(call, next) : next(),
  };
  return behavior as Behavior<C>;
}
