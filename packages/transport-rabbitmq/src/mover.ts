import type { BuildContext } from "@indigojs/core";
import type { ConfirmChannel, Message } from "amqplib";
import type { QueueAddress } from "./address.ts";
import { publishCopy } from "./headers.ts";
import { Link } from "./link.ts";
import type { Settings } from "./settings.ts";

/**
 * Publishes a host's copies of messages. It has a connection of its own, since under an alarm the broker stops reading
 * from one that publishes, and the acknowledgements that would end the alarm must still get through.
 */
export class Mover {
  readonly link: Link;
  #channel: ConfirmChannel | undefined;

  /** @param lost Called when a copy has reached no queue. */
  constructor(
    address: QueueAddress,
    context: BuildContext,
    settings: Settings,
    lost: (cause: Error) => void,
    blocked: () => void,
  ) {
    this.link = new Link(address, context, settings, {
      attach: async (_connection, channel) => {
        // The broker confirms a message that no queue took, but gives it back first.
        channel.on("return", ({ fields }) => lost(new Error(`the queue ${fields.routingKey} is gone`)));
        this.#channel = channel;
      },
      detach: () => undefined,
      blocked,
    });
  }

  async copy(message: Message, queue: string, headers: object): Promise<void> {
    await publishCopy(this.#channel as ConfirmChannel, queue, message, headers);
  }
}
