import { AbortError, CommunicationError, reportAsLoss, TimeoutError } from "../errors.ts";

const SILENT_TIMEOUTS = 2;
const SILENT_MS = 30_000;

/** Returns whether a call failed by timing out, through its own timeout or `AbortSignal.timeout()`. */
export function ranOutOfTime(error: unknown): boolean {
  const cause = error instanceof AbortError ? error.cause : undefined;
  return error instanceof TimeoutError || (cause instanceof Error && cause.name === "TimeoutError");
}

/** Distinguishes a dead connection from a slow call: on a dead one, calls keep timing out and nothing arrives. */
export class Silence {
  /** Read it when a call begins. It changes when something arrives or a timeout has counted. */
  epoch = 0;
  #timeouts = 0;

  heard(): void {
    this.epoch++;
    this.#timeouts = 0;
  }

  /** Notes a call that has timed out, and returns whether the connection counts as dead. */
  timedOut(epoch: number, waitedMs: number): boolean {
    if (epoch !== this.epoch) return false;
    this.epoch++;
    return ++this.#timeouts >= SILENT_TIMEOUTS || waitedMs >= SILENT_MS;
  }
}

/** Which of a session's one-way messages the peer is known to have. A reply proves it for all that went before. */
export class Receipts {
  /** The number of the latest message. */
  sent = 0;
  #accepted = 0;
  #confirmed = 0;

  /** The messages whose senders were told that they had gone, and that may not have arrived. */
  get inDoubt(): number {
    return Math.max(0, this.#accepted - this.#confirmed);
  }

  accepted(number: number): void {
    this.#accepted = Math.max(this.#accepted, number);
  }

  confirmed(number: number): void {
    this.#confirmed = Math.max(this.#confirmed, number);
  }

  /** The error that tells of the messages in doubt, if there are any. */
  lossBy(cause: Error): Error | undefined {
    const count = this.inDoubt;
    if (count === 0) return undefined;
    const what = count === 1 ? "the last one-way message" : `the last ${count} one-way messages`;
    const problem = `The session broke, and ${what} on it may not have arrived. The cause: ${cause.message}`;
    return reportAsLoss(new CommunicationError("CONNECTION_LOST", problem, { cause }));
  }
}
