import {
  BusyMap,
  type Deadline,
  FaultError,
  type Message,
  type OutputChannel,
  Patrol,
  type Patrolled,
  ProtocolError,
} from "@indigojs/core";

interface Pending extends Patrolled {
  readonly id: string;
  readonly resolve: (reply: Message) => void;
  readonly reject: (error: Error) => void;
}

/** Makes requests of a duplex channel, by matching each reply's `RelatesTo` with a request's `MessageID`. */
export class Correlator {
  readonly #pending = new BusyMap<string, Pending>();
  #patrol: Patrol<Pending> | undefined;

  get size(): number {
    return this.#pending.size;
  }

  request(channel: OutputChannel, message: Message, deadline: Deadline, what: string): Promise<Message> {
    const id = message.headers.messageId as string;
    return new Promise((resolve, reject) => {
      const pending = { id, deadline, what, resolve, reject, stopWatching: undefined };
      this.#pending.set(id, pending);
      this.#patrol ??= this.#createPatrol();
      this.#patrol.add(pending);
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
    this.#patrol?.stop();
    for (const pending of this.#pending.values()) this.#take(pending).reject(error);
  }

  #take(pending: Pending): Pending {
    pending.stopWatching?.();
    this.#pending.delete(pending.id);
    return pending;
  }

  #createPatrol(): Patrol<Pending> {
    return new Patrol(
      () => this.#pending.values(),
      (pending, error) => this.#take(pending).reject(error),
    );
  }
}
