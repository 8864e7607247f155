import { randomUUID } from "node:crypto";
import {
  type ByteStream,
  type ContentType,
  DEFAULT_MAX_MESSAGE_SIZE,
  type EncodedMessage,
  type EncoderOptions,
  type EnvelopeLimits,
  type Message,
  type MessageEncoder,
  type MessageVersion,
  noteDeviation,
  readEnvelope,
  readStreamed,
  type StreamedMessage,
  type StreamReading,
  writeEnvelope,
} from "@indigojs/core";
import { decodeTextReply, isMtom, type PackageLimits, partHead, readPackage, XopPackage } from "@indigojs/core/mime";
import { asBuffer, TextXmlReader, TextXmlWriter, type XmlAttachment, type XmlLimits } from "@indigojs/xml";

import { StreamingTextWriter, textSyntax } from "./streamed.ts";

/** The charsets that the text encoder writes. */
export type Charset = "utf-8" | "utf-16le" | "utf-16be";

// WCF knows UTF-16 by these exact labels.
const LABELS = { "utf-8": "utf-8", "utf-16le": "utf-16LE", "utf-16be": "utf-16BE" };
const MAX_PARTS = 65_536;
const ROOT_ID = "envelope@indigojs";

export class TextMessageEncoder implements MessageEncoder {
  readonly messageVersion: MessageVersion;
  readonly contentType: string;
  readonly #mediaType: string;
  readonly #charset: Charset;
  readonly #limits: PackageLimits & EnvelopeLimits;
  /** Attachments need a content type for each message. */
  readonly #attaches: boolean;

  constructor(
    version: MessageVersion,
    charset: Charset,
    limits: XmlLimits & EnvelopeLimits,
    transport: EncoderOptions = {},
  ) {
    const { session, fixedContentType = session, maxMessageSize = DEFAULT_MAX_MESSAGE_SIZE } = transport;
    this.#attaches = !fixedContentType;
    this.messageVersion = version;
    this.#mediaType = version.soap === "1.1" ? "text/xml" : "application/soap+xml";
    this.contentType = `${this.#mediaType}; charset=${LABELS[charset]}`;
    this.#charset = charset;
    const { maxDepth, maxAttributes, maxElements, maxTreeNodes, maxHeaders } = limits;
    this.#limits = {
      maxDepth,
      maxAttributes,
      maxElements,
      maxTreeNodes,
      maxHeaders,
      maxMessageSize,
      maxParts: MAX_PARTS,
    };
  }

  accepts(contentType: ContentType): boolean {
    return contentType.mediaType === this.#mediaType || this.#hasAttachments(contentType);
  }

  #hasAttachments({ mediaType, parameters }: ContentType): boolean {
    return mediaType === "multipart/related" && parameters.get("type")?.toLowerCase() === this.#mediaType;
  }

  encode(message: Message): EncodedMessage {
    const attachments = this.#attaches ? [] : undefined;
    const writer = new TextXmlWriter(attachments);
    writeEnvelope(writer, message, this.messageVersion);
    const envelope = this.#encoded(writer);
    return attachments?.length ? this.#packed(envelope, attachments) : envelope;
  }

  /** SOAP Messages with Attachments, section 2. */
  #packed({ bytes, contentType }: EncodedMessage, attachments: readonly XmlAttachment[]): EncodedMessage {
    const boundary = `uuid:${randomUUID()}`;
    const parts = [{ id: ROOT_ID, contentType, data: bytes }, ...attachments];
    const pieces = parts.flatMap((part) => [Buffer.from(partHead(boundary, part)), part.data]);
    return {
      bytes: Buffer.concat([...pieces, Buffer.from(`\r\n--${boundary}--\r\n`)]).subarray(2),
      contentType: `multipart/related; type="${this.#mediaType}"; start="<${ROOT_ID}>"; boundary="${boundary}"`,
    };
  }

  #encoded(writer: TextXmlWriter): EncodedMessage {
    if (this.#charset === "utf-8") return { bytes: writer.toBytes(), contentType: this.contentType };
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
    if (contentType && this.#hasAttachments(contentType))
      return readStreamed(input, { decode, split: () => "whole" }, reading);
    return readStreamed(
      input,
      textSyntax(contentType?.parameters.get("charset"), this.#limits, reading, decode),
      reading,
    );
  }

  decodeReply(bytes: Uint8Array, contentType: ContentType): Message {
    const message = decodeTextReply(bytes, contentType, this.messageVersion, this.#limits);
    if (isMtom(contentType))
      noteDeviation(message, { path: "$encoding", message: "The reply is in MTOM, and the binding in text." });
    return message;
  }

  decode(bytes: Uint8Array, contentType?: ContentType): Message {
    if (contentType && this.#hasAttachments(contentType)) {
      return readPackage(XopPackage.open(asBuffer(bytes), contentType, this.#limits), (open) =>
        readEnvelope(open, this.messageVersion, this.#limits),
      );
    }
    const charset = contentType?.parameters.get("charset");
    return readEnvelope(() => new TextXmlReader(bytes, this.#limits, charset), this.messageVersion, this.#limits);
  }
}
