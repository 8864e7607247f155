import type { ConfirmChannel, Message } from "amqplib";

/** The AMQP headers that Indigo adds. The broker's own begin with `x-`. */
export const HEADERS = {
  /** How many attempts have failed. */
  attempts: "indigo-attempts",
  /** How often it had been delivered when it was last put back in its queue. */
  deliveries: "indigo-deliveries",
  /** When the time to live ends, in ms since 1970. A message loses AMQP's own expiry on its way through a retry. */
  expires: "indigo-expires",
  /** Why the last attempt failed. */
  reason: "indigo-reason",
  /** The queue in which it failed. */
  queue: "indigo-queue",
} as const;

/** A count in a header, which anyone may have written. */
export function countIn({ properties }: Message, header: string): number {
  const value: unknown = properties.headers?.[header];
  return typeof value === "number" && value > 0 ? Math.floor(value) : 0;
}

/** Publishes a copy of a message to a queue. A header in `added` that is `undefined` is taken off. */
export function publishCopy(
  channel: ConfirmChannel,
  queue: string,
  { content, properties }: Message,
  added: object,
): Promise<void> {
  // The broker would refuse another's user id, and route a copy to whatever CC names.
  const { expiration: _expiration, userId: _userId, headers: given, ...rest } = properties;
  const headers = Object.entries({ ...given, ...added }).filter(
    ([name, value]) => value !== undefined && !/^(?:x-(?:.*death|delivery-count)|B?CC$)/.test(name),
  );
  return new Promise((resolve, reject) => {
    const publish = (kept: typeof headers): unknown =>
      channel.publish(
        "",
        queue,
        content,
        { ...rest, headers: Object.fromEntries(kept), persistent: true, mandatory: true },
        (error) => (error ? reject(error) : resolve()),
      );
    try {
      publish(headers);
    } catch {
      // A sender's headers that cannot be written again must not keep the message at the head of its queue.
      publish(headers.filter(([name]) => name.startsWith("indigo-")));
    }
  });
}
