import { randomUUID } from "node:crypto";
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
import { decodeTextReply, type PackageLimits, partHead, readPackage, XopPackage } from "@indigojs/core/mime";
import { asBuffer, TextXmlReader, type XmlAttachment, XmlError } from "@indigojs/xml";
import { splitPackage } from "./streamed.ts";
import { partId, XopWriter } from "./xop.ts";

type Piece = Uint8Array | AsyncIterable<Uint8Array>;

const MEDIA_TYPE = 'multipart/related; type="application/xop+xml"';

// No content can be made to hold a boundary that is chosen after it, at random.
const newBoundary = (): string => `uuid:${randomUUID()}`;

export class MtomMessageEncoder implements MessageEncoder {
  readonly messageVersion: MessageVersion;
  readonly contentType: string;
  readonly #xmlType: string;
  readonly #limits: PackageLimits & EnvelopeLimits;
  readonly #inlineHeaders: boolean;
  /** A session's boundary. CoreWCF reads each message of a net.tcp connection by the one that was announced. */
  readonly #announced: string | undefined;

  /** @param inlineHeaders Whether each message must carry its own content type, as MIME headers. */
  constructor(
    version: MessageVersion,
    limits: PackageLimits & EnvelopeLimits,
    inlineHeaders: boolean,
    session: boolean,
  ) {
    this.messageVersion = version;
    this.#xmlType = version.soap === "1.1" ? "text/xml" : "application/soap+xml";
    this.#limits = limits;
    this.#inlineHeaders = inlineHeaders;
    this.#announced = session ? newBoundary() : undefined;
    this.contentType = this.#announced ? this.#typeWith(this.#announced) : MEDIA_TYPE;
  }

  // Many services answer in plain text when they have no bytes to send. WCF takes that too.
  accepts({ mediaType }: ContentType): boolean {
    return mediaType === "multipart/related" || mediaType === this.#xmlType;
  }

  encode(message: Message): EncodedMessage {
    const { pieces, contentType } = this.#pack(message);
    if (!pieces.every((piece) => piece instanceof Uint8Array))
      throw new XmlError("A live stream can be sent only by a streamed binding.");
    return { bytes: Buffer.concat(pieces), contentType };
  }

  encodeStreamed(message: Message): StreamedMessage {
    const { pieces, contentType } = this.#pack(message);
    async function* chunks(): AsyncGenerator<Uint8Array> {
      for (const piece of pieces) yield* piece instanceof Uint8Array ? [piece] : piece;
    }
    return { chunks: chunks(), contentType };
  }

  decode(bytes: Uint8Array, contentType?: ContentType): Message {
    if (contentType?.mediaType === this.#xmlType) {
      const charset = contentType.parameters.get("charset");
      return readEnvelope(() => new TextXmlReader(bytes, this.#limits, charset), this.messageVersion, this.#limits);
    }
    return readPackage(this.#open(asBuffer(bytes), contentType), (open) =>
      readEnvelope(open, this.messageVersion, this.#limits),
    );
  }

  decodeReply(bytes: Uint8Array, contentType: ContentType): Message {
    return decodeTextReply(bytes, contentType, this.messageVersion, this.#limits);
  }

  decodeStreamed(input: ByteStream, contentType: ContentType | undefined, reading: StreamReading): Promise<Message> {
    const limits = this.#limits;
    return readStreamed(
      input,
      {
        decode: (bytes) => this.decode(bytes, contentType),
        split: (head) =>
          contentType?.mediaType === this.#xmlType
            ? "whole"
            : splitPackage(head, this.#open(head, contentType), limits, reading, (xop) => this.#read(xop)),
      },
      reading,
    );
  }

  // A sender may announce a boundary for a whole connection, and then give a message another.
  #open(bytes: Buffer, contentType: ContentType | undefined): XopPackage | undefined {
    return XopPackage.open(bytes, this.#inlineHeaders ? undefined : contentType, this.#limits);
  }

  #read(xop: XopPackage): Message {
    return readEnvelope(() => xop.reader(), this.messageVersion, this.#limits);
  }

  #typeWith(boundary: string): string {
    return `${MEDIA_TYPE}; start="<${partId(0)}>"; boundary="${boundary}"; start-info="${this.#xmlType}"`;
  }

  /** The announced boundary serves unless the content holds it, or is live and so might. */
  #boundaryFor(xml: Buffer, parts: readonly Piece[]): string {
    const announced = this.#announced;
    if (announced === undefined || xml.includes(announced)) return newBoundary();
    const isClear = (part: Piece): boolean => part instanceof Uint8Array && !asBuffer(part).includes(announced);
    return parts.every(isClear) ? announced : newBoundary();
  }

  #pack(message: Message): { pieces: Piece[]; contentType: string } {
    const attachments: XmlAttachment[] = [];
    // A reader of a live stream takes that for the last part.
    const writer = new XopWriter(message.body.isStreamed ? undefined : attachments);
    writeEnvelope(writer, message, this.messageVersion);
    const xml = writer.toBytes();
    const boundary = this.#boundaryFor(xml, [...writer.parts, ...attachments.map(({ data }) => data)]);
    const contentType = this.#typeWith(boundary);
    // To a reader that goes by the announced boundary this ends the package, so it cannot take content for parts.
    const preamble = this.#announced && boundary !== this.#announced ? `--${this.#announced}--\r\n` : "";
    const lead = (number: number, coding: string, type: string): string =>
      partHead(boundary, { id: partId(number), contentType: type }, coding);
    const headers = this.#inlineHeaders ? `MIME-Version: 1.0\r\nContent-Type: ${contentType}\r\n\r\n` : "";
    const root = lead(0, "8bit", `application/xop+xml; charset=utf-8; type="${this.#xmlType}"`).slice(2);
    const pieces = [
      Buffer.concat([Buffer.from(headers + preamble + root), xml]),
      ...writer.parts.flatMap((part, index) => [
        Buffer.from(lead(index + 1, "binary", "application/octet-stream")),
        part,
      ]),
      ...attachments.flatMap((part) => [Buffer.from(partHead(boundary, part)), part.data]),
      Buffer.from(`\r\n--${boundary}--\r\n`),
    ];
    return { pieces, contentType };
  }
}
