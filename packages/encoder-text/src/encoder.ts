import {
  type ByteStream,
  type ContentType,
  type EncodedMessage,
  type EnvelopeLimits,
  type Message,
  type MessageEncoder,
  type MessageVersion,
  readEnvelope,
  readStreamed,
  type StreamedMessage,
  type StreamReading,
  writeEnvelope,
} from "@indigojs/core";
import { decodeXmlText, TextXmlReader, TextXmlWriter, type XmlLimits } from "@indigojs/xml";

import { StreamingTextWriter, textSyntax } from "./streamed.ts";

/** The charsets that the text encoder writes. */
export type Charset = "utf-8" | "utf-16le" | "utf-16be";

// WCF knows UTF-16 by these exact labels.
const LABELS = { "utf-8": "utf-8", "utf-16le": "utf-16LE", "utf-16be": "utf-16BE" };

export class TextMessageEncoder implements MessageEncoder {
  readonly messageVersion: MessageVersion;
  readonly contentType: string;
  readonly #mediaType: string;
  readonly #charset: Charset;
  readonly #limits: XmlLimits & EnvelopeLimits;

  constructor(version: MessageVersion, charset: Charset, limits: XmlLimits & EnvelopeLimits) {
    this.messageVersion = version;
    this.#mediaType = version.soap === "1.1" ? "text/xml" : "application/soap+xml";
    this.contentType = `${this.#mediaType}; charset=${LABELS[charset]}`;
    this.#charset = charset;
    const { maxDepth, maxAttributes, maxElements, maxTreeNodes, maxHeaders } = limits;
    this.#limits = { maxDepth, maxAttributes, maxElements, maxTreeNodes, maxHeaders };
  }

  accepts({ mediaType }: ContentType): boolean {
    return mediaType === this.#mediaType;
  }

  encode(message: Message): EncodedMessage {
    const writer = new TextXmlWriter();
    writeEnvelope(writer, message, this.messageVersion);
    if (this.#charset === "utf-8") return { bytes: Buffer.from(writer.toString()), contentType: this.contentType };
    // WCF refuses UTF-16 that has no declaration.
    const bytes = Buffer.from(`<?xml version="1.0" encoding="${LABELS[this.#charset]}"?>${writer}`, "utf16le");
    return { bytes: this.#charset === "utf-16be" ? bytes.swap16() : bytes, contentType: this.contentType };
  }

  encodeStreamed(message: Message): StreamedMessage {
    const writer = new StreamingTextWriter();
    writeEnvelope(writer, message, this.messageVersion);
    return { chunks: writer.chunks(), contentType: `${this.#mediaType}; charset=utf-8` };
  }

  decodeStreamed(input: ByteStream, contentType: ContentType | undefined, reading: StreamReading): Promise<Message> {
    const decode = (bytes: Buffer): Message => this.decode(bytes, contentType);
    return readStreamed(
      input,
      textSyntax(contentType?.parameters.get("charset"), this.#limits, reading, decode),
      reading,
    );
  }

  decode(bytes: Uint8Array, contentType?: ContentType): Message {
    const text = decodeXmlText(bytes, contentType?.parameters.get("charset"));
    return readEnvelope(() => new TextXmlReader(text, this.#limits), this.messageVersion, this.#limits);
  }
}
