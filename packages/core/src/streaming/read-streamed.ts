import { LimitError, sameName, XmlError, type XmlReader } from "@indigojs/xml";
import { CommunicationError, ProtocolError, toError } from "../errors.ts";
import type { Message } from "../message/message.ts";
import { ByteCollector } from "./byte-collector.ts";
import { ByteStream } from "./byte-stream.ts";
import { StreamedBody, type StreamPath } from "./streamed-body.ts";

/** The options that a transport passes to an encoder that decodes a message incrementally. */
export interface StreamReading {
  readonly paths: readonly StreamPath[];
  /** The size limit for a buffered message, and for the part of a streamed message outside its stream. */
  readonly maxMessageSize: number;
  readonly maxStreamSize: number;
  /** Called with the number of bytes of the message that are buffered. Reading waits for the returned promise. */
  readonly onHeld?: ((bytes: number) => Promise<void> | undefined) | undefined;
}

/** A message, split at the start of its stream. */
export interface Split {
  /** The message with an empty stream. */
  readonly message: Message;
  readonly path: StreamPath;
  /** The bytes received after the split point. */
  readonly rest: Buffer;
  /**
   * Reads from the split point to the end of the message. Yields the stream's bytes, and throws if the message is
   * incomplete.
   */
  content(input: ByteStream): AsyncIterable<Uint8Array>;
}

/** Describes how to read one format incrementally. */
export interface StreamSyntax {
  /**
   * Examines a message's first bytes. Returns `"whole"` if the message has no stream. If it needs more bytes, it
   * returns `"more"` or throws an `XmlError`.
   */
  split(head: Buffer): Split | "whole" | "more";
  decode(bytes: Buffer): Message;
}

// Each look at the first bytes starts anew. This much work is free, and beyond it the bytes must have doubled.
const FREE_WORK = 1024 * 1024;

// The most bytes that a format may spend on one of the stream. White space and empty records are bounded by it.
const MAX_OVERHEAD = 8;

/** Reads a message up to its stream, or to its end if it has none. If that fails, the input is cancelled. */
export async function readStreamed(input: ByteStream, syntax: StreamSyntax, reading: StreamReading): Promise<Message> {
  const { maxMessageSize } = reading;
  const head = new ByteCollector();
  let work = 0;
  let looking = reading.paths.length > 0;
  try {
    for (let chunk = await input.read(); chunk; chunk = await input.read()) {
      head.add(chunk);
      const { size } = head;
      if (looking && (work <= FREE_WORK + size || size > maxMessageSize)) {
        const found = attempt(syntax, head.bytes);
        if (typeof found === "object") return sized(begin(found, input, reading), size);
        work += size;
        looking = found === "more";
      }
      if (size > maxMessageSize) throw new LimitError("The message's size in bytes", "maxMessageSize", maxMessageSize);
      const room = reading.onHeld?.(size);
      if (room) await room;
    }
    return sized(syntax.decode(head.bytes), head.size);
  } catch (thrown) {
    input.cancel(toError(thrown));
    throw thrown;
  }
}

function sized(message: Message, size: number): Message {
  message.size = Math.max(message.size, size);
  return message;
}

function attempt(syntax: StreamSyntax, head: Buffer): ReturnType<StreamSyntax["split"]> {
  try {
    return syntax.split(head);
  } catch (thrown) {
    // XML that is bad, and not just unfinished, fails again when the message is whole.
    if (thrown instanceof XmlError) return "more";
    throw thrown;
  }
}

function begin(
  { message, path, rest, content }: Split,
  input: ByteStream,
  { maxStreamSize, maxMessageSize }: StreamReading,
): Message {
  async function* counted(): AsyncGenerator<Uint8Array> {
    let size = 0;
    try {
      for await (const chunk of content(input)) {
        size += chunk.length;
        if (size > maxStreamSize) throw new LimitError("The stream's size in bytes", "maxStreamSize", maxStreamSize);
        if (input.bytesRead - MAX_OVERHEAD * size > maxMessageSize)
          throw new LimitError(
            "The size of what the message holds beside its stream",
            "maxMessageSize",
            maxMessageSize,
          );
        yield chunk;
      }
    } catch (thrown) {
      input.cancel(toError(thrown));
      throw thrown;
    }
  }
  input.unshift(rest);
  const stream = ByteStream.from(counted(), (reason) => input.cancel(reason));
  message.body = new StreamedBody(message.body, stream, path);
  return message;
}

/** Creates the error for a message that ends in the middle of its stream. */
export function cutShort(): CommunicationError {
  return new CommunicationError("CONNECTION_LOST", "The stream was cut short: its message ended before it did.");
}

/**
 * Advances from an envelope's start tag to the start tag of an element that contains a stream. Returns that element's
 * path, and the prefixed names of the open elements, innermost first.
 */
export function seekStream(
  reader: XmlReader,
  paths: readonly StreamPath[],
): { readonly path: StreamPath; readonly open: readonly string[] } | undefined {
  const { namespace } = reader;
  const open: string[] = [];
  const note = (): void => void open.unshift(reader.prefix ? `${reader.prefix}:${reader.localName}` : reader.localName);
  let candidates = paths;
  for (let level = -1; ; level++) {
    note();
    const path = candidates.find((candidate) => candidate.length === level);
    if (path) return { path, open };
    for (reader.next(); ; reader.skip()) {
      if (!reader.moveToElement()) return undefined;
      if (level < 0) {
        if (reader.isStart("Body", namespace)) break;
        continue;
      }
      const matching = candidates.filter((candidate) => sameName(reader, candidate[level] as StreamPath[0]));
      if (matching.length > 0) {
        candidates = matching;
        break;
      }
      // Only parts that no element wraps can lie ahead of the path's first.
      if (level === 0 && !paths.some((candidate) => candidate.length === 1)) return undefined;
    }
  }
}

/** Throws unless a message, read without its stream's bytes, is well formed and has no content after the stream. */
export function checkTail(reader: XmlReader, path: StreamPath): void {
  seekStream(reader, [path]);
  const { depth } = reader;
  for (reader.next(); reader.kind !== "eof"; reader.next()) {
    if (reader.kind === "start" || (reader.kind === "text" && reader.depth === depth && reader.value !== ""))
      throw new ProtocolError(
        `The stream in <${path.at(-1)?.localName}> is followed by other content. It must be the last part of the message.`,
      );
  }
}
