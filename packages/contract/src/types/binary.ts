import { ByteCollector, ByteStream, StateError } from "@indigojs/core";
import { contentIds } from "@indigojs/core/mime";
import { parseBase64, type QName, valueToText, type XmlReader, type XmlValue, type XmlWriter } from "@indigojs/xml";
import { mismatch, SerializationError } from "../errors.ts";
import type { ReadContext } from "./references.ts";
import { SimpleType } from "./simple.ts";
import { Type } from "./type.ts";
import type { StreamInput } from "./values.ts";

export class BytesType extends SimpleType<Uint8Array> {
  override readonly isValueType: boolean = false;

  writeContent(writer: XmlWriter, value: Uint8Array): void {
    if (!(value instanceof Uint8Array)) throw mismatch("a Uint8Array", value);
    writer.bytes(value);
  }

  // In SOAP encoding, bytes may lie in an attachment that the element points to.
  override readContent(reader: XmlReader, context?: ReadContext): Uint8Array {
    const href = reader.attributes.length > 0 ? reader.attribute("href") : undefined;
    if (!context || !href?.startsWith("cid:")) return this.parse(reader.readValue());
    reader.skip();
    return context.attachment(contentIds(href)).data;
  }

  override readDeparting(reader: XmlReader, context: ReadContext): Uint8Array {
    return this.readContent(reader, context);
  }

  parse(raw: XmlValue): Uint8Array {
    // A copy, so that a small value does not keep a whole message alive.
    return typeof raw === "object" ? new Uint8Array(raw) : parseBase64(valueToText(raw));
  }
}

// The base64 form of more than this does not fit a string.
const MAX_BUFFERED = 256 * 1024 * 1024;

const spent = new WeakSet<object>();

/**
 * Records that a source is about to be read. Most yield nothing the second time, which would look like an empty stream.
 */
export function claimSource(source: object): void {
  if (spent.has(source))
    throw new StateError("This stream has been sent already, and cannot be read again. Open a new one for each call.");
  if ("next" in source || "pipe" in source || "getReader" in source) spent.add(source);
}

/** The type of .NET's `Stream`. It can be a parameter, a result, or a body member of a message contract. */
export class StreamType extends Type<AsyncIterable<Uint8Array>, StreamInput> {
  readonly kind = "stream";
  readonly name: QName = { localName: "StreamBody", namespace: "http://schemas.microsoft.com/Message" };

  /** Reads a stream into memory, so that it can be sent in a buffered message. */
  async buffer(value: unknown): Promise<unknown> {
    if (typeof value !== "object" || value === null || !(Symbol.asyncIterator in value)) return value;
    claimSource(value);
    const all = new ByteCollector();
    for await (const chunk of value as AsyncIterable<unknown>) {
      if (!(chunk instanceof Uint8Array)) throw mismatch("a stream of Uint8Array chunks", chunk);
      if (all.size + chunk.length > MAX_BUFFERED)
        throw new SerializationError(
          `is longer than the ${MAX_BUFFERED} bytes that a buffered message can hold. Make it the last part, and use a binding with streamed: true whose elements all stream`,
        );
      // A source may fill the same buffer again for its next chunk.
      all.add(all.size === 0 ? Buffer.from(chunk) : chunk);
    }
    return all.bytes;
  }

  writeContent(writer: XmlWriter, value: StreamInput): void {
    if (value instanceof ByteStream) writer.stream(value);
    else if (value instanceof Uint8Array) writer.bytes(value);
    else {
      throw mismatch(
        "bytes, or an async iterable of them that is a parameter, a result or a message's body member",
        value,
      );
    }
  }

  readContent(reader: XmlReader): AsyncIterable<Uint8Array> {
    const bytes = reader.readBytes();
    return {
      async *[Symbol.asyncIterator]() {
        if (bytes.length > 0) yield bytes;
      },
    };
  }
}
