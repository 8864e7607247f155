import { deflateRawSync, gunzipSync, gzipSync, inflateRawSync } from "node:zlib";
import {
  type ContentType,
  DEFAULT_MAX_MESSAGE_SIZE,
  type EncodedMessage,
  type EncoderOptions,
  type EnvelopeLimits,
  LimitError,
  type Message,
  type MessageEncoder,
  type MessageVersion,
  ProtocolError,
  readEnvelope,
  writeEnvelope,
} from "@indigojs/core";
import type { XmlLimits } from "@indigojs/xml";
import { ReaderSession, WriterSession } from "./dictionary.ts";
import { BinaryXmlReader } from "./reader.ts";
import { BinaryXmlWriter } from "./writer.ts";

/** What the binary encoder can be told beside its version. */
export interface BinarySettings extends XmlLimits, EnvelopeLimits {
  /** Compresses each message, as WCF's `CompressionFormat` does. Both sides must have it. */
  readonly compression?: "gzip" | "deflate" | undefined;
  /** The most bytes of dictionary strings that a peer may define in a session. Default 1 MiB. */
  readonly maxSessionSize?: number | undefined;
}

const CODECS = {
  gzip: { pack: gzipSync, unpack: gunzipSync },
  deflate: { pack: deflateRawSync, unpack: inflateRawSync },
};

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
    const writer = new BinaryXmlWriter(this.#writerSession);
    try {
      writeEnvelope(writer, message, this.messageVersion);
    } catch (thrown) {
      this.#writerSession?.rollBack();
      throw thrown;
    }
    const bytes = writer.finish();
    const { compression } = this.#settings;
    return { bytes: compression ? CODECS[compression].pack(bytes) : bytes, contentType: this.contentType };
  }

  decode(bytes: Uint8Array): Message {
    const plain = this.#expand(bytes);
    const document = this.#readerSession?.readTable(plain) ?? plain;
    return readEnvelope(
      () => new BinaryXmlReader(document, this.#settings, this.#readerSession),
      this.messageVersion,
      this.#settings,
    );
  }

  #expand(bytes: Uint8Array): Uint8Array {
    const { compression, maxMessageSize } = this.#settings;
    if (compression === undefined) return bytes;
    try {
      return CODECS[compression].unpack(bytes, { maxOutputLength: Math.min(maxMessageSize, 2 ** 32) });
    } catch (cause) {
      if (cause instanceof RangeError)
        throw new LimitError("The message's expanded size in bytes", "maxMessageSize", maxMessageSize);
      throw new ProtocolError(`The message is not valid ${compression} data.`, { cause });
    }
  }
}
