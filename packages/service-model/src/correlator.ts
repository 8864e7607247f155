import {
  type Deadline,
  FaultError,
  type Message,
  type OutputChannel,
  ProtocolError,
  startTimer,
  watchCall,
} from "@indigojs/core";

interface Pending {
  readonly id: string;
  readonly deadline: Deadline;
  readonly what: string;
  readonly resolve: (reply: Message) => void;
  readonly reject: (error: Error) => void;
  stopWatching: (() => void) | undefined;
}

const PATROL_MS = 50;

/** Makes requests of a duplex channel, by matching each reply's `RelatesTo` with a request's `MessageID`. */
export class Correlator {
  readonly #pending = new Map<string, Pending>();
  // Most replies come at once, and a timer costs more than the rest of a request. So one timer looks in now and then,
  // and gives each request that is still open a timer of its own.
  #patrol: NodeJS.Timeout | undefined;

  get size(): number {
    return this.#pending.size;
  }

  request(channel: OutputChannel, message: Message, deadline: Deadline, what: string): Promise<Message> {
    const id = message.headers.messageId as string;
    return new Promise((resolve, reject) => {
      const pending = { id, deadline, what, resolve, reject, stopWatching: undefined };
      this.#pending.set(id, pending);
      if (deadline.signal || deadline.budgetMs < 10 * PATROL_MS) this.#watch(pending);
      else this.#patrol ??= startTimer(PATROL_MS, () => this.#watchAll());
      channel.send(message, deadline).catch((error) => this.#take(pending).reject(error));
    });
  }

  /** Hands a message to the request that it answers. Gives false when it answers none. */
  accept(message: Message): boolean {
    const { relatesTo } = message.headers;
    if (relatesTo !== undefined) {
      const pending = this.#pending.get(relatesTo);
      if (pending) this.#take(pending).resolve(message);
      return pending !== undefined;
    }
    if (message.fault === undefined || this.#pending.size === 0) return false;
    // Mono sends faults with no RelatesTo. With several requests open, no one can tell whose fault it is.
    const cause = new FaultError(message.fault);
    if (this.#pending.size === 1) this.#take(this.#pending.values().next().value as Pending).resolve(message);
    else
      this.fail(
        new ProtocolError(`The peer sent a fault without saying which call it answers: ${cause.message}`, { cause }),
      );
    return true;
  }

  fail(error: Error): void {
    clearTimeout(this.#patrol);
    this.#patrol = undefined;
    for (const pending of this.#pending.values()) this.#take(pending).reject(error);
  }

  #take(pending: Pending): Pending {
    pending.stopWatching?.();
    this.#pending.delete(pending.id);
    return pending;
  }

  #watch(pending: Pending): void {
    pending.stopWatching ??= watchCall(pending.deadline, 0, pending.what, (error) => this.#take(pending).reject(error));
  }

  #watchAll(): void {
    this.#patrol = undefined;
    for (const pending of this.#pending.values()) this.#watch(pending);
  }
}
