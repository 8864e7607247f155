// What the encoders of text XML share: reading an envelope that comes alone or in a multipart body.
import { asBuffer, TextXmlReader, type XmlAttachment, type XmlReader, type XmlWriter } from "@indigojs/xml";
import type { ContentType } from "../content-type.ts";
import { ProtocolError } from "../errors.ts";
import { type BodyType, MessageBody } from "../message/body.ts";
import { type Deviation, deviations } from "../message/deviation.ts";
import { type EnvelopeLimits, readEnvelope } from "../message/envelope-reader.ts";
import type { Message } from "../message/message.ts";
import { type MessageVersion, SOAP_NAMESPACES } from "../message/version.ts";
import { type PackageLimits, XopPackage } from "./package.ts";
import { notMime } from "./parts.ts";

/** A received body with parts beside it. They go along when it is sent on. */
class AttachedBody extends MessageBody {
  readonly #body: MessageBody;
  readonly #package: XopPackage;

  constructor(body: MessageBody, parts: XopPackage) {
    super();
    this.#body = body;
    this.#package = parts;
  }

  override get attachments(): readonly XmlAttachment[] {
    return this.#package.attachments;
  }

  override get isCaptured(): boolean {
    return true;
  }

  override get firstElement(): MessageBody["firstElement"] {
    return this.#body.firstElement;
  }

  override chargeTo(charge: { add(bytes: number): void }): void {
    this.#body.chargeTo(charge);
  }

  override read<Out>(type: Pick<BodyType<Out>, "read">): Out {
    return this.#body.read(type);
  }

  override elements(): ReturnType<MessageBody["elements"]> {
    return this.#body.elements();
  }

  write(writer: XmlWriter, version: MessageVersion): void {
    this.#body.write(writer, version);
    for (const attachment of this.attachments) writer.attach(attachment);
  }
}

/** Reads a fully buffered multipart message. */
export function readPackage(parts: XopPackage | undefined, read: (open: () => XmlReader) => Message): Message {
  if (!parts?.complete) throw notMime("it ends before its last boundary");
  if (parts.root === undefined) throw notMime("it has no root part");
  const message = read(() => parts.reader());
  if (parts.parts.length > 1 && !message.fault) message.body = new AttachedBody(message.body, parts);
  return message;
}

/** Whether a content type is MTOM's. */
export function isMtom({ mediaType, parameters }: ContentType): boolean {
  return mediaType === "multipart/related" && parameters.get("type")?.toLowerCase() === "application/xop+xml";
}

/** Leniently decodes a reply in any unambiguous form, and records each deviation in {@link deviations}. */
export function decodeTextReply(
  bytes: Uint8Array,
  contentType: ContentType,
  version: MessageVersion,
  limits: PackageLimits & EnvelopeLimits,
): Message {
  const found: Deviation[] = [];
  const onControlCharacters = (): void => {
    found.push({ path: "$xml", message: "The reply has raw control characters, which XML forbids." });
  };
  const read = (open: () => XmlReader): Message => {
    try {
      return readEnvelope(open, version, limits);
    } catch (thrown) {
      const soap = version.soap === "1.1" ? "1.2" : "1.1";
      if (!(thrown instanceof ProtocolError && open().isStart("Envelope", SOAP_NAMESPACES[soap]))) throw thrown;
      const other = readEnvelope(open, { ...version, soap }, limits);
      if (!other.fault) throw thrown;
      found.push({ path: "$envelope", message: `The fault is in SOAP ${soap}, and the request in ${version.soap}.` });
      return other;
    }
  };
  let message: Message;
  if (contentType.mediaType === "multipart/related")
    message = readPackage(XopPackage.open(asBuffer(bytes), contentType, { ...limits, onControlCharacters }), read);
  else {
    const charset = contentType.parameters.get("charset");
    // A spread would cost more than all else here.
    const { maxDepth, maxAttributes, maxElements, maxTreeNodes } = limits;
    const options = { maxDepth, maxAttributes, maxElements, maxTreeNodes, onControlCharacters };
    message = read(() => new TextXmlReader(bytes, options, charset));
  }
  message.properties.set(deviations, found);
  return message;
}
