import { ConfigurationError } from "@indigojs/core";
import type { ChannelModel } from "amqplib";
import { onChannel, UNLIMITED } from "./topology.ts";

/** What is known of a queue that exists. A policy on the broker does not show. */
export interface QueueFacts {
  /** Its arguments, with `durable` and `auto_delete`. Those that could not be found out are missing. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** Whether it counts a message's deliveries and takes any number of them, as the queues that Indigo makes do. */
  readonly isPatient: boolean;
  readonly hasDeadLetterExchange: boolean;
}

const DIFFERENCE =
  /inequivalent arg '([\w-]+)'.* but current is (?:(none)|(?:the value )?'(.*?)'(?: of type '(\w+)')?"?$)/s;
const MAX_TRIES = 16;

/**
 * AMQP cannot ask for a queue's arguments, but a declaration that differs is refused with one of them. So this declares
 * the queue until the broker agrees. That changes nothing, and needs the right to configure it.
 *
 * @param guess The arguments that it most likely has.
 */
export async function inspectQueue(connection: ChannelModel, queue: string, guess: object): Promise<QueueFacts> {
  const tried: Record<string, unknown> = { durable: true, auto_delete: false, ...guess };
  const found: Record<string, unknown> = {};
  await onChannel(connection, (channel) => channel.checkQueue(queue));
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const { durable, auto_delete, ...rest } = tried;
    const options = { durable: durable === true, autoDelete: auto_delete === true, arguments: rest };
    const refusal = await onChannel(connection, (channel) => channel.assertQueue(queue, options)).catch(
      (error: Error & { code?: number }) => (error.code ? error : Promise.reject(error)),
    );
    if (!refusal) return factsOf(tried);
    const [, name, none, text = "", type] = DIFFERENCE.exec(refusal.message) ?? [];
    if (name === undefined) break;
    if (none) delete tried[name];
    else
      tried[name] = found[name] =
        type !== "longstr" && /^(?:\d+|true|false)$/.test(text) && !/^x-dead-letter/.test(name)
          ? JSON.parse(text)
          : text;
  }
  return factsOf(found);
}

function factsOf(settings: Readonly<Record<string, unknown>>): QueueFacts {
  return {
    settings,
    // The broker does not compare the limit of a classic queue, which counts no deliveries.
    isPatient: settings["x-queue-type"] === "quorum" && settings["x-delivery-limit"] === UNLIMITED["x-delivery-limit"],
    hasDeadLetterExchange: settings["x-dead-letter-exchange"] !== undefined,
  };
}

/** Throws for a queue that drops messages which the broker has confirmed. */
export function checkKeepsMessages(queue: string, { settings, hasDeadLetterExchange }: QueueFacts): void {
  const refuse = (problem: string, fix: string): never => {
    throw new ConfigurationError(
      `The queue ${queue} ${problem}, so it can lose messages. Make it again ${fix}, or let Indigo make it.`,
    );
  };
  if (settings.durable === false) refuse("is not durable", "as a durable queue");
  if (settings.auto_delete === true) refuse("is deleted with its last consumer", "without auto-delete");
  if (settings["x-expires"] !== undefined) refuse("is deleted when it is not used", "without x-expires");
  if (settings["x-queue-type"] === "stream") refuse("is a stream", "as a quorum queue");
  if (hasDeadLetterExchange) return;
  const overflows = !/^reject-publish/.test(`${settings["x-overflow"]}`);
  const limits = ["x-message-ttl", ...(overflows ? ["x-max-length", "x-max-length-bytes"] : [])];
  const limit =
    settings["x-delivery-limit"] === 0 ? "x-delivery-limit" : limits.find((name) => settings[name] !== undefined);
  if (limit)
    refuse(
      `has ${limit} and no dead-letter exchange`,
      `with x-dead-letter-exchange${limit.includes("length") ? " or x-overflow: reject-publish" : ""}`,
    );
}
