import {
  constants,
  createDeflateRaw,
  createGunzip,
  createGzip,
  createInflateRaw,
  deflateRawSync,
  gunzipSync,
  gzipSync,
  inflateRawSync,
} from "node:zlib";
import {
  ByteStream,
  type ContentType,
  DEFAULT_MAX_MESSAGE_SIZE,
  type EncodedMessage,
  type EncoderOptions,
  type EnvelopeLimits,
  LimitError,
  type Message,
  type MessageBody,
  type MessageEncoder,
  type MessageVersion,
  ProtocolError,
  readEnvelope,
  readStreamed,
  type StreamedMessage,
  type StreamReading,
  through,
  writeEnvelope,
} from "@indigojs/core";
import type { XmlLimits } from "@indigojs/xml";
import { capture } from "./captured.ts";
import { ReaderSession, WriterSession } from "./dictionary.ts";
import { BinaryXmlReader } from "./reader.ts";
import { binarySyntax, StreamingBinaryWriter, takeTable } from "./streamed.ts";
import { BinaryXmlWriter } from "./writer.ts";

/** The binary encoder's settings, other than the message version. */
export interface BinarySettings extends XmlLimits, EnvelopeLimits {
  /** Compresses each message, like WCF's `CompressionFormat`. Set it on both sides. */
  readonly compression?: "gzip" | "deflate" | undefined;
  /** The maximum size in bytes of the dictionary strings that a peer can define in a session. Default 1 MiB. */
  readonly maxSessionSize?: number | undefined;
}

const CODECS = {
  gzip: { pack: gzipSync, unpack: gunzipSync, packer: createGzip, unpacker: createGunzip },
  deflate: { pack: deflateRawSync, unpack: inflateRawSync, packer: createDeflateRaw, unpacker: createInflateRaw },
};

// When it streams over HTTP, .NET flushes its gzip data and sends no trailer. The XML shows whether a message is whole.
const UNFINISHED = { finishFlush: constants.Z_SYNC_FLUSH };

export class BinaryMessageEncoder implements MessageEncoder {
  readonly messageVersion: MessageVersion;
  readonly contentType: string;
  readonly #settings: BinarySettings & { readonly maxMessageSize: number };
  readonly #readerSession: ReaderSession | undefined;
  readonly #writerSession: WriterSession | undefined;

  constructor(version: MessageVersion, settings: BinarySettings, { session, maxMessageSize }: EncoderOptions = {}) {
    const mediaType = session ? "application/soap+msbinsession1" : "application/soap+msbin1";
    this.messageVersion = version;
    this.contentType = settings.compression ? `${mediaType}+${settings.compression}` : mediaType;
    this.#settings = { ...settings, maxMessageSize: maxMessageSize ?? DEFAULT_MAX_MESSAGE_SIZE };
    this.#readerSession = session ? new ReaderSession(settings.maxSessionSize) : undefined;
    this.#writerSession = session ? new WriterSession() : undefined;
  }

  accepts({ mediaType }: ContentType): boolean {
    return mediaType === this.contentType;
  }

  encode(message: Message): EncodedMessage {
    const bytes = this.#write(new BinaryXmlWriter(this.#writerSession), message).finish();
    const { compression } = this.#settings;
    return { bytes: compression ? CODECS[compression].pack(bytes) : bytes, contentType: this.contentType };
  }

  capture(body: MessageBody): MessageBody | undefined {
    return body.isEmpty || body.fault ? undefined : capture(body, this.messageVersion);
  }

  encodeStreamed(message: Message): StreamedMessage {
    const writer = this.#write(new StreamingBinaryWriter(this.#writerSession), message);
    const { compression } = this.#settings;
    // Flushed after each chunk, so that a slow source's bytes do not wait for more.
    const chunks = compression
      ? through(writer.chunks(), CODECS[compression].packer({ flush: constants.Z_SYNC_FLUSH }))
      : writer.chunks();
    return { chunks, contentType: this.contentType };
  }

  async decodeStreamed(
    input: ByteStream,
    contentType: ContentType | undefined,
    reading: StreamReading,
  ): Promise<Message> {
    const compression = this.#compressionOf(contentType);
    const expanded =
      compression && through(input, CODECS[compression].unpacker(UNFINISHED), (cause) => this.#notPacked(cause));
    const plain = expanded ? ByteStream.from(expanded, (reason) => input.cancel(reason)) : input;
    const session = this.#readerSession;
    session?.readTable(await takeTable(plain, session.maxSize));
    const syntax = binarySyntax(
      (bytes) => this.#open(bytes),
      reading,
      (bytes) => this.#read(bytes),
    );
    return readStreamed(plain, syntax, reading);
  }

  decode(bytes: Uint8Array, contentType?: ContentType): Message {
    const plain = this.#expand(bytes, this.#compressionOf(contentType));
    const message = this.#read(this.#readerSession?.readTable(plain) ?? plain);
    message.size = plain.length;
    return message;
  }

  decodedSize(bytes: Uint8Array, atMost: number): number {
    const { compression } = this.#settings;
    if (compression === undefined) return bytes.length;
    try {
      return CODECS[compression].unpack(bytes, { ...UNFINISHED, maxOutputLength: atMost }).length;
    } catch (thrown) {
      // What is not compressed data at all is refused when it is decoded.
      return thrown instanceof RangeError ? atMost + 1 : bytes.length;
    }
  }

  #notPacked(cause: unknown): Error {
    return new ProtocolError(`The message is not valid ${this.#settings.compression} data.`, { cause });
  }

  #write<W extends BinaryXmlWriter>(writer: W, message: Message): W {
    try {
      writeEnvelope(writer, message, this.messageVersion);
      return writer;
    } catch (thrown) {
      this.#writerSession?.rollBack();
      throw thrown;
    }
  }

  #open(document: Uint8Array): BinaryXmlReader {
    return new BinaryXmlReader(document, this.#settings, this.#readerSession);
  }

  #read(document: Uint8Array): Message {
    return readEnvelope(() => this.#open(document), this.messageVersion, this.#settings);
  }

  // Over HTTP, WCF may answer a compressed request without compression.
  #compressionOf(contentType: ContentType | undefined): BinarySettings["compression"] {
    return contentType?.mediaType === "application/soap+msbin1" ? undefined : this.#settings.compression;
  }

  #expand(bytes: Uint8Array, compression: BinarySettings["compression"]): Uint8Array {
    const { maxMessageSize } = this.#settings;
    if (compression === undefined) return bytes;
    try {
      return CODECS[compression].unpack(bytes, { ...UNFINISHED, maxOutputLength: Math.min(maxMessageSize, 2 ** 32) });
    } catch (cause) {
      if (cause instanceof RangeError)
        throw new LimitError("The message's expanded size in bytes", "maxMessageSize", maxMessageSize);
      throw this.#notPacked(cause);
    }
  }
}
