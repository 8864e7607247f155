import type { OperationDescription } from "@indigojs/contract";
import { type IndigoError, isLoss, logOnce } from "@indigojs/core";

/** Describes the source of an error that is passed to an {@link ErrorHook}. */
export interface ErrorInfo {
  /**
   * The source of the error:
   *
   * - `"service"`: application code threw, or returned a value that does not match its contract.
   * - `"request"`: a message was rejected.
   * - `"channel"`: a connection or a session failed.
   * - `"queue"`: the broker disconnected or rejected the host, or a message was dead-lettered.
   */
  readonly source: "service" | "request" | "channel" | "queue";
  readonly operation?: OperationDescription | undefined;
}

/** Called with every error except the faults that the application throws on purpose. */
export type ErrorHook = (error: Error, info: ErrorInfo) => void;

/**
 * The default `onError`. Writes errors from the application, its store and its queues, and lost messages, to stderr.
 */
export function defaultErrorHook(error: Error, { source }: ErrorInfo): void {
  const { code = "" } = error as Partial<IndigoError>;
  if (source === "service" || source === "queue" || /^(?:STORE_|MESSAGE_SET_ASIDE)/.test(code)) console.error(error);
  else if (isLoss(error)) logOnce(error);
}

/** Wraps a hook so that it cannot fail. */
export function safeHook(hook: ErrorHook = defaultErrorHook): ErrorHook {
  const log = (error: unknown): void => console.error(error);
  return (error, info) => {
    try {
      Promise.resolve(hook(error, info)).catch(log);
    } catch (thrown) {
      log(thrown);
    }
  };
}
