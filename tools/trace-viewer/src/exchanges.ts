import { fieldOf, type Hop, type Sighting } from "./join/model.ts";
import { Logs } from "./logs.ts";
import { asksForDocument, isProtocol, type LogRecord } from "./read/records.ts";
import { decoded, plain } from "./text.ts";

/** A logged request, and its reply if the logs have one. */
export interface LoggedExchange {
  /** When the request was logged, in milliseconds since 1970. */
  readonly time: number;
  /** The request's SOAP action, or `""` if the log does not have it. */
  readonly action: string;
  /** A key that the requests of one session share, or `""` if the log does not show the session. */
  readonly session: string;
  /** The XML of the request's log record, which contains its envelope. */
  readonly request: string;
  /** The XML of the reply's log record. */
  readonly reply: string | undefined;
}

/** The result of {@link readExchanges}. */
export interface LoggedExchanges {
  /** The requests with their replies, oldest first. */
  readonly exchanges: readonly LoggedExchange[];
  /** Warnings about the logs, such as an unreadable file or missing records. */
  readonly notices: readonly string[];
}

/** The record that shows most of a message as the application saw it. */
function plainest(sightings: readonly Sighting[]): LogRecord {
  const isLegible = ({ raw, bodyAt, element }: LogRecord): boolean =>
    bodyAt < raw.length && element !== "EncryptedData" && !raw.includes("<!-- ", bodyAt);
  const records = sightings.map(({ record }) => record).sort((a, b) => a.depth - b.depth);
  return records.find(isLegible) ?? (records.at(-1) as LogRecord);
}

/**
 * Reads the application's requests and their replies from message logs. Each request is returned once, however many
 * processes and levels have logged it. The messages of protocols, such as reliable messaging, are left out.
 *
 * @param paths Log files written by `logging()` or by WCF, or folders that contain them.
 * @param maxSize The most bytes of logs to read.
 * @example
 * ```ts
 * const { exchanges } = await readExchanges(["messages.svclog"], 2 ** 30);
 * for (const { time, action } of exchanges) console.log(new Date(time), action);
 * ```
 */
export async function readExchanges(paths: readonly string[], maxSize: number): Promise<LoggedExchanges> {
  const logs = new Logs(paths, maxSize);
  try {
    await logs.files.check();
    await logs.read();
  } finally {
    await logs.files.close();
  }
  const hops = logs.trace.hops.filter(
    (hop) => !isProtocol(fieldOf(hop, "action")) && !asksForDocument(plainest(hop.sightings)),
  );
  const isReply = ({ sightings }: Hop): boolean => sightings.some(({ record }) => record.reply);
  const replies = new Map(hops.toReversed().map((hop) => [fieldOf(hop, "relatesTo"), hop]));
  const seen = new Set<string>();
  const exchanges = hops.flatMap((hop): LoggedExchange[] => {
    const id = fieldOf(hop, "messageId");
    const isResent = hop.sightings.some((each) => each.copies && each.copies[0] !== each);
    if (isReply(hop) || isResent || hop.retry > 0 || seen.has(id)) return [];
    if (id) seen.add(id);
    const record = plainest(hop.sightings);
    const partner = hop.sightings.find((each) => each.partner)?.partner;
    // The reply must be that of this very request, also where the row that shows it is an unsure one.
    const own = partner && (partner.hop.sightings.includes(partner) ? partner.hop.sightings : [partner]);
    const reply = own ?? (id ? replies.get(id)?.sightings : undefined);
    const session = record.session || record.sequence;
    return [
      {
        time: hop.time,
        action: plain(fieldOf(hop, "action")),
        session: session && `${record.processId} ${session}`,
        request: decoded(record.raw),
        reply: reply && decoded(plainest(reply).raw),
      },
    ];
  });
  return { exchanges, notices: logs.notices };
}
