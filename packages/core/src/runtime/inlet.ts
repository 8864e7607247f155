import type { MessageEncoder } from "../binding/encoder.ts";
import { startTimer } from "../channel/deadline.ts";
import { CommunicationError } from "../errors.ts";
import { costOfBytes } from "../message/message.ts";
import { hasRoomToRead, MemoryAccount, overBudget, SMALL_COST, whenMemoryFrees } from "./memory-budget.ts";

/** How long a request waits for memory before it is rejected. */
export const REQUEST_PATIENCE_MS = 5000;

function tooBusy(cause: Error): CommunicationError {
  const message = "The service has no memory to spare for this message now (memoryBudget.limit). Try again later.";
  return new CommunicationError("SERVER_TOO_BUSY", message, { cause });
}

/**
 * Charges the memory budget for a message that a service's transport is reading. The transport checks it before reading
 * more.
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

  /** @param evict Called when its peer has stalled in the middle of a message, and others need the memory. */
  constructor(evict: (error: Error) => void) {
    this.#account = new MemoryAccount({
      awaitingPeer: () => (this.#resume ? 0 : this.#bytes),
      evict: (error) => evict(tooBusy(error)),
    });
  }

  /**
   * Records how many bytes of a message are buffered, and returns whether reading can continue.
   *
   * @param expected The size of the whole message, when that is known.
   */
  admits(bytes: number, expected = 0): boolean {
    if (bytes > this.#bytes) this.#account.add("arriving", bytes - this.#bytes);
    this.#bytes = Math.max(bytes, this.#bytes);
    this.#expected = Math.max(this.#bytes, expected);
    return this.#account.mayRead(costOfBytes(this.#expected));
  }

  /** Like {@link admits}, for a complete message that is about to be decoded. */
  admitsWhole(bytes: Uint8Array, encoder: MessageEncoder): boolean {
    if (hasRoomToRead()) return true;
    return this.admits(bytes.length, encoder.decodedSize?.(bytes, SMALL_COST));
  }

  /** Calls `resume` once reading can continue, unless the inlet closes first. */
  whenOpen(resume: () => void): void {
    const waiting = this.#resume !== undefined;
    this.#resume = resume;
    if (!waiting) whenMemoryFrees(() => this.#retry());
  }

  /** Resolves once reading can continue. On timeout, rejects with an error that asks the peer to retry later. */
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

  /** Call this when the message has been passed on. */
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
