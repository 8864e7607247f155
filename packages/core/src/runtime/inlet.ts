import type { MessageEncoder } from "../binding/encoder.ts";
import { startTimer } from "../channel/deadline.ts";
import { CommunicationError } from "../errors.ts";
import { costOfBytes } from "../message/message.ts";
import { hasRoomToRead, MemoryAccount, overBudget, SMALL_COST, whenMemoryFrees } from "./memory-budget.ts";

/** How long a request waits for memory before it is turned away. */
export const REQUEST_PATIENCE_MS = 5000;

function tooBusy(cause: Error): CommunicationError {
  const message = "The service has no memory to spare for this message now (memoryBudget.limit). Try again later.";
  return new CommunicationError("SERVER_TOO_BUSY", message, { cause });
}

/**
 * A service's transport counts through it the bytes of the message that it is reading, and asks it before it reads more.
 *
 * @example
 * ```ts
 * if (!inlet.admits(received, announced)) return inlet.whenOpen(() => socket.resume());
 * ```
 */
export class Inlet {
  readonly #account: MemoryAccount;
  #bytes = 0;
  #expected = 0;
  #resume: (() => void) | undefined;
  #onClose: (() => void) | undefined;

  /** @param evict Is called when its peer has stalled in the middle of a message, and others need the memory. */
  constructor(evict: (error: Error) => void) {
    this.#account = new MemoryAccount({
      awaitingPeer: () => (this.#resume ? 0 : this.#bytes),
      evict: (error) => evict(tooBusy(error)),
    });
  }

  /**
   * Notes how much of a message is held, and returns whether reading may go on.
   *
   * @param expected The size of the whole message, when that is known.
   */
  admits(bytes: number, expected = 0): boolean {
    if (bytes > this.#bytes) this.#account.add("arriving", bytes - this.#bytes);
    this.#bytes = Math.max(bytes, this.#bytes);
    this.#expected = Math.max(this.#bytes, expected);
    return this.#account.mayRead(costOfBytes(this.#expected));
  }

  /** As {@link admits}, for a message that is whole and is about to be decoded. */
  admitsWhole(bytes: Uint8Array, encoder: MessageEncoder): boolean {
    if (hasRoomToRead()) return true;
    return this.admits(bytes.length, encoder.decodedSize?.(bytes, SMALL_COST));
  }

  /** Calls `resume` once reading may go on, unless the inlet closes first. */
  whenOpen(resume: () => void): void {
    const waiting = this.#resume !== undefined;
    this.#resume = resume;
    if (!waiting) whenMemoryFrees(() => this.#retry());
  }

  /** Resolves once reading may go on. After the time it rejects, with an error that asks the peer to try again later. */
  wait(patienceMs: number = REQUEST_PATIENCE_MS): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = startTimer(patienceMs, () => reject(tooBusy(overBudget("with the requests under way"))));
      this.#onClose = () => {
        clearTimeout(timer);
        resolve();
      };
      this.whenOpen(this.#onClose);
    });
  }

  /** Says that the message has been handed on. */
  done(): void {
    if (this.#bytes > 0) this.#account.add("arriving", -this.#bytes);
    this.#bytes = this.#expected = 0;
    this.#account.doneReading();
  }

  close(): void {
    this.done();
    this.#resume = undefined;
    this.#account.close();
    this.#onClose?.();
  }

  #retry(): boolean {
    const resume = this.#resume;
    if (resume && !this.#account.mayRead(costOfBytes(this.#expected))) return false;
    this.#resume = undefined;
    if (resume) this.#account.restartClock();
    resume?.();
    return true;
  }
}
