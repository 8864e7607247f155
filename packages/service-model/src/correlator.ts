import {
  type CallOptions,
  FaultError,
  type Message,
  type OutputChannel,
  ProtocolError,
  watchCall,
} from "@indigojs/core";

interface Pending {
  resolve(reply: Message): void;
  reject(error: Error): void;
}

/** Makes requests of a duplex channel, by matching each reply's `RelatesTo` with a request's `MessageID`. */
export class Correlator {
  readonly #pending = new Map<string, Pending>();

  get size(): number {
    return this.#pending.size;
  }

  request(
    channel: OutputChannel,
    message: Message,
    options: CallOptions | undefined,
    defaultMs: number,
    what: string,
  ): Promise<Message> {
    const id = message.headers.messageId as string;
    return new Promise((resolve, reject) => {
      const finish =
        <T>(settle: (outcome: T) => void) =>
        (outcome: T): void => {
          stop();
          this.#pending.delete(id);
          settle(outcome);
        };
      const pending = { resolve: finish(resolve), reject: finish(reject) };
      const stop = watchCall(options, defaultMs, what, pending.reject);
      this.#pending.set(id, pending);
      channel.send(message, options).catch(pending.reject);
    });
  }

  /** Hands a message to the request that it answers. Gives false when it answers none. */
  accept(message: Message): boolean {
    const { relatesTo } = message.headers;
    if (relatesTo !== undefined) {
      const pending = this.#pending.get(relatesTo);
      pending?.resolve(message);
      return pending !== undefined;
    }
    if (message.fault === undefined || this.#pending.size === 0) return false;
    // Mono sends faults with no RelatesTo. With several requests open, no one can tell whose fault it is.
    const cause = new FaultError(message.fault);
    if (this.#pending.size === 1) this.#pending.values().next().value?.resolve(message);
    else
      this.fail(
        new ProtocolError(`The peer sent a fault without saying which call it answers: ${cause.message}`, { cause }),
      );
    return true;
  }

  fail(error: Error): void {
    for (const pending of this.#pending.values()) pending.reject(error);
  }
}
