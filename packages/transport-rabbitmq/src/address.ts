import { ConfigurationError, socketHost } from "@indigojs/core";

/** CoreWCF reads only whether a scheme has `amqps` in it, and its samples use all of these. */
export const PLAIN_SCHEMES: readonly string[] = ["net.amqp", "soap.amqp", "amqp"];
export const TLS_SCHEMES: readonly string[] = PLAIN_SCHEMES.map((scheme) => `${scheme}s`);

/** What an address names. */
export interface QueueAddress {
  readonly href: string;
  readonly host: string;
  readonly port: number;
  readonly tls: boolean;
  /** Empty for the broker's default exchange. */
  readonly exchange: string;
  /** Empty when a sender names only an exchange. */
  readonly queue: string;
  readonly routingKey: string;
}

// AMQP allows 255, and the queues for retries have longer names.
const MAX_NAME_BYTES = 230;

/** Reads `net.amqp://host:port/exchange/queue#routingKey` as CoreWCF does, which leaves escapes as they are. */
export function queueAddress(url: URL): QueueAddress {
  if (url.username || url.password) {
    throw new ConfigurationError(
      `The address of ${url.host} holds a user, which would be sent in every message. Pass credentials: { username, password }.`,
    );
  }
  const segments = url.pathname.split("/").slice(1);
  const queue = segments.at(-1) ?? "";
  const exchange = segments.length > 1 ? (segments[0] as string) : "";
  const routingKey = url.hash.slice(1) || queue;
  const invalid = (problem: string) =>
    new ConfigurationError(
      `The address ${url.href} ${problem}. Write it as net.amqp://host:5672/queue, or net.amqp://host:5672/exchange/queue#routingKey.`,
    );
  if (url.hostname === "") throw invalid("names no broker");
  if (routingKey === "") throw invalid("names no queue");
  if (segments.length > 2 || url.search) throw invalid("has more than an exchange and a queue");
  if (exchange === "" && routingKey !== queue) throw invalid("has a routing key and no exchange");
  if ([exchange, queue, routingKey].some((name) => name.length > MAX_NAME_BYTES))
    throw invalid(`has a name of more than ${MAX_NAME_BYTES} bytes`);
  const tls = url.protocol.endsWith("amqps:");
  const port = Number(url.port || (tls ? 5671 : 5672));
  return { href: url.href, host: socketHost(url), port, tls, exchange, queue, routingKey };
}
