import { createHash } from "node:crypto";
import {
  CommunicationError,
  type Credentials,
  credentialsOptions,
  defineOptions,
  type MaybeAsync,
  parseAddress,
} from "@indigojs/core";
import type { ChannelModel, ConfirmChannel, GetMessage } from "amqplib";
import { PLAIN_SCHEMES, queueAddress, TLS_SCHEMES } from "./address.ts";
import { countIn, HEADERS, publishCopy } from "./headers.ts";
import { inspectQueue } from "./inspection.ts";
import { Link } from "./link.ts";
import { type RabbitMqTransportOptions, rabbitMqTransportOptions, settingsOf } from "./settings.ts";
import { DEAD_LETTER_ARGUMENTS, deadLetterQueueOf } from "./topology.ts";

/** A message in a dead-letter queue. */
export interface DeadLetter {
  /** The message ID, or a hash of the content if the message has no ID. */
  readonly id: string;
  /** The queue in which it failed. */
  readonly queue: string;
  readonly attempts: number;
  readonly reason: string;
  readonly contentType: string | undefined;
  readonly content: Buffer;
}

/** The connection options for reading a queue's dead letters. */
export interface DeadLetterOptions
  extends Pick<RabbitMqTransportOptions, "virtualHost" | "deadLetterQueue" | "security"> {
  readonly credentials?: Credentials | undefined;
}

const { virtualHost, deadLetterQueue, security } = rabbitMqTransportOptions.rules;
const OPTIONS = defineOptions<DeadLetterOptions>({
  virtualHost,
  deadLetterQueue,
  security,
  credentials: credentialsOptions,
});

/**
 * Calls `visit` for each dead letter of a queue, oldest first. If `visit` returns `"resend"` for a message that failed
 * in this queue, the message is put back with the same ID, its attempt count reset, and no time to live. Other messages
 * stay in the dead-letter queue.
 *
 * @example
 * ```ts
 * await visitDeadLetters("net.amqp://broker/orders", ({ reason }) => (/Timeout/.test(reason) ? "resend" : undefined));
 * ```
 */
export async function visitDeadLetters(
  address: string,
  visit: (letter: DeadLetter) => MaybeAsync<"resend" | undefined>,
  options: DeadLetterOptions = {},
): Promise<void> {
  OPTIONS.check("visitDeadLetters()", options);
  const { credentials = {}, ...own } = options;
  const [where, settings] = [queueAddress(parseAddress(address, [...PLAIN_SCHEMES, ...TLS_SCHEMES])), settingsOf(own)];
  const dead = deadLetterQueueOf(where, settings);
  let opened: [ChannelModel, ConfirmChannel] | undefined;
  const attach = async (...parts: [ChannelModel, ConfirmChannel, unknown]): Promise<void> => {
    opened = [parts[0], parts[1]];
  };
  const link = new Link(where, { credentials, reportError: () => undefined }, settings, {
    attach,
    detach: () => undefined,
  });
  await link.open(() => undefined);
  try {
    const [connection, channel] = opened as [ChannelModel, ConfirmChannel];
    const { isPatient } = await inspectQueue(connection, dead, DEAD_LETTER_ARGUMENTS).catch(missing(dead));
    let returned = false;
    channel.on("return", () => {
      returned = true;
    });
    for (let left = (await channel.checkQueue(dead)).messageCount; left > 0; left--) {
      const message = await channel.get(dead);
      if (message === false) break;
      const letter = letterOf(message, where.queue);
      const resends = (await visit(letter)) === "resend";
      // Whoever sends a message writes its headers, so they do not choose where it goes.
      if (resends && letter.queue !== where.queue) continue;
      // To look at a message counts as a delivery, and another's queue may drop it after some. A copy begins with none.
      if (!resends && isPatient) continue;
      await publishCopy(channel, resends ? letter.queue : dead, message, resends ? AFRESH : {});
      if (returned) missing(letter.queue)({ code: 404 });
      channel.ack(message);
    }
  } finally {
    await link.close();
  }
}

const AFRESH = Object.fromEntries(Object.values(HEADERS).map((name) => [name, undefined]));

const missing =
  (queue: string) =>
  (error: { code?: number }): never => {
    throw error.code === 404
      ? new CommunicationError("ENDPOINT_NOT_FOUND", `The broker has no queue ${queue}.`)
      : error;
  };

function letterOf(message: GetMessage, queue: string): DeadLetter {
  const {
    content,
    properties: { messageId, contentType, headers = {} },
  } = message;
  const death = headers["x-death"]?.[0];
  return {
    id: messageId || createHash("sha256").update(content).digest("hex").slice(0, 16),
    queue: `${headers[HEADERS.queue] ?? death?.queue ?? queue}`,
    attempts: countIn(message, HEADERS.attempts),
    reason: `${headers[HEADERS.reason] ?? death?.reason ?? ""}`,
    contentType,
    content,
  };
}
