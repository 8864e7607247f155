import type { Channel, ChannelModel } from "amqplib";
import type { QueueAddress } from "./address.ts";
import type { Settings } from "./settings.ts";

type Work = (channel: Channel) => Promise<unknown>;

const QUORUM = { "x-queue-type": "quorum" };
// RabbitMQ 4 drops a message after 20 deliveries unless told otherwise. Hosts count for themselves.
export const UNLIMITED: { readonly "x-delivery-limit": number } = { "x-delivery-limit": 2 ** 31 - 1 };

/** A quorum queue that keeps each expired message until another queue has confirmed it. */
function expiringInto(queue: string): object {
  return {
    ...QUORUM,
    ...UNLIMITED,
    "x-dead-letter-exchange": "",
    "x-dead-letter-routing-key": queue,
    "x-dead-letter-strategy": "at-least-once",
    "x-overflow": "reject-publish",
  };
}

/** The arguments of an address's queue, when Indigo makes it. */
export function argumentsOf(address: QueueAddress, settings: Settings): object {
  return expiringInto(deadLetterQueueOf(address, settings));
}

export const DEAD_LETTER_ARGUMENTS: object = { ...QUORUM, ...UNLIMITED };

export function deadLetterQueueOf({ queue }: QueueAddress, { deadLetterQueue }: Settings): string {
  return deadLetterQueue ?? `${queue}.dead`;
}

/** Each delay has a queue of its own, since only the message at a queue's head expires. */
export function retryQueueOf({ queue }: QueueAddress, delayMs: number): string {
  return `${queue}.retry.${delayMs}`;
}

/** Runs work on a channel of its own, since the broker closes a channel on which something is refused. */
export async function onChannel(connection: ChannelModel, work: Work): Promise<void> {
  const channel = await connection.createChannel();
  channel.on("error", () => undefined);
  await work(channel);
  await channel.close();
}

/** What exists is used as it is: to declare it with other arguments would be refused. */
async function ensure(connection: ChannelModel, check: Work, make: Work): Promise<void> {
  try {
    await onChannel(connection, check);
  } catch (thrown) {
    if ((thrown as { code?: number }).code !== 404) throw thrown;
    await onChannel(connection, make);
  }
}

function ensureQueue(connection: ChannelModel, name: string, settings: object): Promise<void> {
  return ensure(
    connection,
    (channel) => channel.checkQueue(name),
    (channel) => channel.assertQueue(name, { durable: true, arguments: settings }),
  );
}

/** Makes what an address names. Senders do it too, so that they can send before the service has ever run. */
export async function declareAddress(
  connection: ChannelModel,
  address: QueueAddress,
  settings: Settings,
): Promise<void> {
  const { queue, exchange, routingKey } = address;
  if (queue === "" || !settings.declare) return;
  const dead = deadLetterQueueOf(address, settings);
  await ensureQueue(connection, dead, DEAD_LETTER_ARGUMENTS);
  await ensureQueue(connection, queue, expiringInto(dead));
  if (exchange === "") return;
  await ensure(
    connection,
    (channel) => channel.checkExchange(exchange),
    (channel) => channel.assertExchange(exchange, "direct", { durable: true }),
  );
  await onChannel(connection, (channel) => channel.bindQueue(queue, exchange, routingKey));
}

/** Makes the queues into which a host moves the messages that have failed. */
export async function declareFailures(
  connection: ChannelModel,
  address: QueueAddress,
  settings: Settings,
): Promise<void> {
  await ensureQueue(connection, deadLetterQueueOf(address, settings), DEAD_LETTER_ARGUMENTS);
  for (const delayMs of new Set(settings.retryDelaysMs))
    await ensureQueue(connection, retryQueueOf(address, delayMs), {
      ...expiringInto(address.queue),
      "x-message-ttl": delayMs,
    });
}
