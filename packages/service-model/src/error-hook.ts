import type { OperationDescription } from "@indigojs/contract";
import { type IndigoError, isLoss, logOnce } from "@indigojs/core";

/** Where an error came from. */
export interface ErrorInfo {
  /**
   * `"service"`: the application's code threw, or gave a value that does not fit its contract.
   * `"request"`: a message was refused. `"channel"`: a connection or a session failed.
   * `"queue"`: a queue's broker was lost or refused the host, or a message was dead-lettered.
   */
  readonly source: "service" | "request" | "channel" | "queue";
  readonly operation?: OperationDescription | undefined;
}

/** Hears of every error that is not an answer which the application chose to give. */
export type ErrorHook = (error: Error, info: ErrorInfo) => void;

/** What stands for a missing `onError`. The errors of the application, its store and its queues go to stderr, as do lost messages. */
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
