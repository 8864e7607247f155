import { LogFiles } from "./files.ts";
import { isProtocol, type LogRecord } from "./records.ts";
import { decoded, plain } from "./text.ts";
import { type Hop, Trace } from "./trace.ts";

/** A request in a log, with its reply if that was logged too. */
export interface LoggedExchange {
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly action: string;
  /** Equal for the requests of one session, and empty where the log does not say. */
  readonly session: string;
  /** The XML of the whole record, which holds the envelope. */
  readonly request: string;
  readonly reply: string | undefined;
}

/** What some logs hold. */
export interface LoggedExchanges {
  /** In the order of time. */
  readonly exchanges: readonly LoggedExchange[];
  /** What could not be read. */
  readonly notices: readonly string[];
}

/** The record of a message as the application saw it, which is not encrypted. */
function plainest({ records, best }: Hop): LogRecord {
  return records.find(({ upper, bodyAt, raw }) => upper && bodyAt < raw.length) ?? best;
}

/** What ties a request and its reply together. */
function tiesOf({ records }: Hop): string[] {
  return records.flatMap(({ reply, messageId, relatesTo, exchange, computer, processId, side, upper }) => {
    const id = reply ? relatesTo : messageId;
    if (id) return id;
    // WCF's records have no address, and share a number between levels.
    return exchange
      ? [`${computer} ${processId} ${side} ${exchange} ${upper}`, `${computer} ${processId} ${side} ${exchange}`]
      : [];
  });
}

/** Reads the application's requests from message logs, each once however many parties and levels have logged it. */
export async function readExchanges(paths: readonly string[], maxSize: number): Promise<LoggedExchanges> {
  const files = new LogFiles(paths, maxSize);
  const trace = new Trace();
  try {
    await files.check();
    trace.add(await files.read());
  } finally {
    await files.close();
  }
  const exchanges: (Omit<LoggedExchange, "reply"> & { reply: string | undefined })[] = [];
  const waiting = new Map<string, (typeof exchanges)[number]>();
  for (const hop of trace.ordered) {
    const record = plainest(hop);
    const action = plain(hop.records.find((each) => each.action)?.action ?? "");
    if (isProtocol(action) || /^(?:GET|HEAD)\b/.test(record.element)) continue;
    const ties = tiesOf(hop);
    if (hop.records.some(({ reply }) => reply)) {
      const exchange = ties.map((tie) => waiting.get(tie)).find((each) => each && each.reply === undefined);
      if (exchange) exchange.reply = decoded(record.raw);
    } else if (hop.retry === 0 && !(record.messageId && waiting.has(record.messageId))) {
      const session = record.session || record.sequence;
      const exchange = {
        time: hop.time,
        action,
        session: session && `${record.processId} ${session}`,
        request: decoded(record.raw),
        reply: undefined,
      };
      exchanges.push(exchange);
      for (const tie of ties) waiting.set(tie, exchange);
    }
  }
  return { exchanges, notices: files.notices };
}
