import type { Channel, ConsumeMessage } from "amqplib";

/** Acknowledges once for each turn of the event loop. One frame for a run of messages saves the broker much work. */
export class Acknowledgements {
  readonly #channel: Pick<Channel, "ack">;
  // In the order of delivery.
  readonly #outstanding = new Set<ConsumeMessage>();
  readonly #done = new Set<ConsumeMessage>();

  constructor(channel: Pick<Channel, "ack">) {
    this.#channel = channel;
  }

  /** Call it for every message that the channel delivers, since a later acknowledgement must not cover it. */
  expect(message: ConsumeMessage): void {
    this.#outstanding.add(message);
  }

  add(message: ConsumeMessage): void {
    if (this.#done.add(message).size === 1) setImmediate(() => this.flush());
  }

  flush(): void {
    let last: ConsumeMessage | undefined;
    for (const message of this.#outstanding) {
      if (!this.#done.delete(message)) break;
      this.#outstanding.delete(message);
      last = message;
    }
    try {
      if (last) this.#channel.ack(last, true);
      for (const message of this.#done) {
        this.#outstanding.delete(message);
        this.#channel.ack(message, false);
      }
    } catch {
      // The connection is closing, so the messages come again.
    }
    this.#done.clear();
  }
}
