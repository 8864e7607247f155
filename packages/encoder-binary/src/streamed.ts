// A stream in binary XML is a run of byte records.
import {
  ByteCollector,
  type ByteStream,
  checkTail,
  cutShort,
  type Message,
  type StreamReading,
  type StreamSyntax,
  seekStream,
} from "@indigojs/core";
import { LimitError, parseBase64, XmlError } from "@indigojs/xml";
import { ByteSource } from "./bytes.ts";
import type { BinaryXmlReader } from "./reader.ts";
import { Record } from "./records.ts";
import { BinaryXmlWriter } from "./writer.ts";

const END: Buffer = Buffer.of(Record.EndElement);
const NO_BYTES: Buffer = Buffer.of(Record.Bytes8, 0);

/** Writes a document that has a live stream in it. */
export class StreamingBinaryWriter extends BinaryXmlWriter {
  readonly #streams: { readonly at: number; readonly source: AsyncIterable<Uint8Array> }[] = [];

  override stream(source: AsyncIterable<Uint8Array>): void {
    this.#streams.push({ at: this.beginContent(), source });
  }

  /** The document in pieces, with its streams read as it goes. */
  chunks(): AsyncGenerator<Uint8Array> {
    const size = this.beginContent();
    const bytes = this.finish();
    return this.#pieces(bytes, bytes.length - size);
  }

  async *#pieces(bytes: Uint8Array, tableSize: number): AsyncGenerator<Uint8Array> {
    let done = 0;
    for (const { at, source } of this.#streams) {
      // Only a record of content shows the reader that the start tag is over, and the source may be slow to give one.
      yield Buffer.concat([bytes.subarray(done, tableSize + at), NO_BYTES]);
      done = tableSize + at;
      for await (const chunk of source) {
        const record = Buffer.allocUnsafe(5 + chunk.length);
        record[0] = Record.Bytes32;
        record.writeInt32LE(chunk.length, 1);
        record.set(chunk, 5);
        yield record;
      }
    }
    yield bytes.subarray(done);
  }
}

async function take(input: ByteStream, size: number): Promise<Buffer> {
  const taken = new ByteCollector();
  while (taken.size < size) {
    const chunk = await input.read();
    if (chunk === undefined) throw cutShort();
    taken.add(chunk);
  }
  const { bytes } = taken;
  input.unshift(bytes.subarray(size));
  return bytes.subarray(0, size);
}

/** Reads the string table at the front of a session's message, with its length. */
export async function takeTable(input: ByteStream, maxSize: number): Promise<Buffer> {
  const pieces: Buffer[] = [];
  while (pieces.length < 5 && (pieces.at(-1)?.[0] ?? 0x80) >= 0x80) pieces.push(await take(input, 1));
  const size = new ByteSource(Buffer.concat(pieces)).int31();
  if (size > maxSize) throw new LimitError("The session dictionary's size in bytes", "maxSessionSize", maxSize);
  return Buffer.concat(size > 0 ? [...pieces, await take(input, size)] : pieces);
}

/** Reads the records of a stream, cut anywhere. */
class RecordDecoder {
  /** Whether the element's end has been read. */
  done = false;
  /** Bytes that it has been given and has not used: a part of a record's head, or what follows the end. */
  rest: Buffer = Buffer.alloc(0);
  #left = 0;
  #isText = false;
  #isLast = false;
  // A router that got the message as text sends the base64 on as characters.
  #text = "";

  write(chunk: Buffer): Uint8Array {
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, chunk]) : chunk;
    const pieces: Uint8Array[] = [];
    let at = 0;
    for (let next = 0; !this.done && at < bytes.length; at = next) {
      const inContent = this.#left > 0;
      next = inContent ? Math.min(at + this.#left, bytes.length) : this.#head(bytes, at);
      if (next === at) break;
      if (inContent) pieces.push(this.#content(bytes.subarray(at, next)));

      this.done = this.#isLast && this.#left === 0;
    }
    this.rest = bytes.subarray(at);
    if (this.done && this.#text !== "") pieces.push(parseBase64(this.#text));
    return pieces.length === 1 ? (pieces[0] as Uint8Array) : Buffer.concat(pieces);
  }

  /** Gives the end of a record's type and length, or its start when they are not all there. */
  #head(bytes: Buffer, at: number): number {
    const code = bytes[at] as number;
    const type = code & ~1;
    const sized = type >= Record.Chars8 && type <= Record.Bytes32;
    if (!sized && code !== Record.EndElement && type !== Record.Empty)
      throw new XmlError(
        `The binary XML is not well formed: the record 0x${code.toString(16)} is not allowed in a stream.`,
      );
    const width = sized ? 1 << (((type - Record.Chars8) / 2) % 3) : 0;
    if (at + width >= bytes.length) return at;
    this.#left = sized ? bytes.readUIntLE(at + 1, width) : 0;
    this.#isText = type < Record.Bytes8;
    this.#isLast = (code & 1) === 1;
    return at + 1 + width;
  }

  #content(bytes: Buffer): Uint8Array {
    this.#left -= bytes.length;
    if (!this.#isText && this.#text !== "") throw new XmlError("The text is not valid base64.");
    if (!this.#isText) return bytes;
    const text = this.#text + bytes.toString("latin1").replace(/[ \t\r\n]+/g, "");
    const whole = text.length - (text.length % 4);
    this.#text = text.slice(whole);
    return parseBase64(text.slice(0, whole));
  }
}

async function* recordContent(input: ByteStream): AsyncGenerator<Uint8Array> {
  const decoder = new RecordDecoder();
  while (!decoder.done) {
    const chunk = await input.read();
    if (chunk === undefined) throw cutShort();
    yield decoder.write(chunk);
  }
  input.unshift(decoder.rest);
}

/** Finds the stream in a message. */
export function binarySyntax(
  open: (bytes: Uint8Array) => BinaryXmlReader,
  { paths, maxMessageSize }: StreamReading,
  decode: (bytes: Buffer) => Message,
): StreamSyntax {
  return {
    decode,
    split(head) {
      const reader = open(head);
      const found = seekStream(reader, paths);
      if (found === undefined || reader.inArray) return "whole";
      // Only the next record shows that the start tag has no more attributes.
      if (reader.offset === head.length) return "more";
      const start = head.subarray(0, reader.offset);
      return {
        message: decode(Buffer.concat([start, ...found.open.map(() => END)])),
        path: found.path,
        rest: head.subarray(start.length),
        async *content(input) {
          yield* recordContent(input);
          const rest = Buffer.concat([start, END, await input.readAll(maxMessageSize)]);
          checkTail(open(rest), found.path);
        },
      };
    },
  };
}
