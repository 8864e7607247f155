import {
  type BodyType,
  Message,
  MessageBody,
  MessageHeader,
  SOAP_NAMESPACES,
  StreamedBody,
  type StreamPath,
} from "@indigojs/core";
import {
  formatName,
  type QName,
  XmlName,
  type XmlReader,
  type XmlWriter,
  XSD_NAMESPACE,
  XSI_NAMESPACE,
} from "@indigojs/xml";
import { mismatch, SerializationError, within, withinMember } from "../errors.ts";
import { SchemaContent } from "../schema/content.ts";
import { MultiRefs } from "../schema/multi-refs.ts";
import { StreamType } from "../types/binary.ts";
import { Departures, type ReplyPolicy, readTolerantly } from "../types/departures.ts";
import type { Field } from "../types/field.ts";
import { arePlain, asRecord, Sequence } from "../types/members.ts";
import { SOAP_ENCODING_NAMESPACE } from "../types/namespaces.ts";
import { ReadContext, type Reading, WriteContext } from "../types/references.ts";
import { expectElement, readValue, writeValue } from "../types/type.ts";
import { absentValue } from "../types/zero.ts";

import { readMimeParts, writeMimeParts } from "./mime-parts.ts";
import { StreamSlot } from "./stream-slot.ts";

/** Converts the value of a request or a reply to a message, and back. */
export interface MessageFormat {
  /** Identifies the format's class, for tools that inspect a contract. */
  readonly kind: string;
  /** The name of the body's first element. It distinguishes operations that share an action. */
  readonly bodyElement: QName | undefined;
  /** The headers that the format reads, and so marks as understood. */
  readonly headerNames: readonly QName[];
  /** Buffers a value's streams so that {@link toMessage} can accept it. Set only if the value can contain streams. */
  readonly buffer?: ((value: unknown) => Promise<unknown>) | undefined;
  /**
   * The path to a stream that can be sent unbuffered. Set only if the message has one stream, and it is the last part.
   */
  readonly streamPath?: StreamPath | undefined;
  /**
   * Creates a message with no action. The value is validated when the message is encoded.
   *
   * @param streamed Leaves the stream at {@link streamPath} unbuffered. The caller must then send or cancel it.
   * @param unchecked Allows values that violate the schema.
   */
  toMessage(value: unknown, streamed?: boolean, unchecked?: boolean): Message;
  /** @param policy How to treat a reply that deviates from the contract. */
  fromMessage(message: Message, policy?: ReplyPolicy): unknown;
}

/** The WSDL binding style of an operation's messages. */
export interface MessageStyle {
  /** The binding style. With `"rpc"`, the parts have no namespace. Default `"document"`. */
  readonly style?: "document" | "rpc" | undefined;
  /**
   * `"encoded"` selects SOAP 1.1 encoding, in which each value states its type and can be a reference. Default
   * `"literal"`.
   */
  readonly use?: "literal" | "encoded" | undefined;
}

const ENCODING_STYLE = new XmlName("encodingStyle", SOAP_NAMESPACES["1.1"]);

/** The layout of a message of typed parts. */
export interface PartsLayout extends MessageStyle {
  /** The wrapper element around the body's parts. A bare message has none. */
  readonly wrapper: XmlName | undefined;
  readonly body: readonly Field[];
  readonly headers?: readonly Field[] | undefined;
  /** Whether the value is that of the only body part (or nothing, if there is none), instead of an object of parts. */
  readonly single?: boolean | undefined;
}

interface PartsTraits {
  readonly streams: readonly Field[];
  readonly slot: StreamSlot | undefined;
  readonly usesXsi: boolean;
}

/** A message of typed parts: an operation's parameters, its results, or a message contract. */
export class PartsFormat implements MessageFormat {
  readonly kind: string = "parts";
  readonly wrapper: XmlName | undefined;
  readonly body: readonly Field[];
  readonly headers: readonly Field[];
  readonly single: boolean;
  readonly bodyElement: QName | undefined;
  readonly headerNames: readonly QName[];
  readonly style: "document" | "rpc";
  readonly use: "literal" | "encoded";
  readonly #sequence: Sequence | SchemaContent;
  readonly #mimeParts: readonly Field[];
  readonly #general: () => SchemaContent;
  #tolerant: SchemaContent | undefined;
  #traits: PartsTraits | undefined;
  // A body calls back read(), and an encoder knows the format by its identity, so this cannot be an argument.
  #reading: Reading | undefined;

  constructor({ wrapper, body, headers = [], single = false, style = "document", use = "literal" }: PartsLayout) {
    this.style = style;
    this.use = use;
    this.wrapper = wrapper;
    this.body = body;
    this.headers = headers;
    this.single = single;
    this.#mimeParts = body.filter((field) => field.isMimePart);
    const elements = body.filter((field) => !field.isMimePart);
    this.bodyElement = wrapper ?? elements[0]?.name;
    this.headerNames = headers.map((header) => header.name);
    const options = {
      parts: true,
      otherKeys: [...headers, ...this.#mimeParts].map(({ key }) => key),
      rpc: style === "rpc",
    };
    const plain = arePlain(elements) && style === "document" && use === "literal";
    this.#general = () => new SchemaContent(elements, options);
    this.#sequence = plain ? new Sequence(elements, options) : this.#general();
  }

  get buffer(): ((value: unknown) => Promise<unknown>) | undefined {
    const { streams } = this.#inspect();
    if (streams.length === 0) return undefined;
    return async (value) => {
      return this.#value(await bufferStreams(streams, this.#parts(value)));
    };
  }

  get streamPath(): StreamPath | undefined {
    return this.#inspect().slot?.path;
  }

  toMessage(value: unknown, streamed = false, unchecked = false): Message {
    const parts = this.#parts(value);
    const type: BodyType<Record<string, unknown>> = unchecked
      ? { write: (writer, given) => this.#write(writer, given, true), read: (reader) => this.read(reader) }
      : this;
    const flowing = streamed ? this.#inspect().slot?.open(type, parts) : undefined;
    const message = new Message({ body: flowing ?? MessageBody.of(type, parts) });
    for (const field of this.headers) {
      const member = field.valueIn(parts);
      if (member === undefined && (field.omissible || unchecked)) continue;
      const content = (writer: XmlWriter): void => {
        try {
          writeValue(writer, field.type, field.nullable, member, new WriteContext(this.use === "encoded", unchecked));
        } catch (thrown) {
          throw withinMember(field, thrown);
        }
      };
      message.headers.add(
        new MessageHeader(field.type.elementName(field.name), content, { mustUnderstand: field.traits.mustUnderstand }),
      );
    }
    return message;
  }

  fromMessage(message: Message, policy?: ReplyPolicy): unknown {
    const parts = policy
      ? readTolerantly(policy, (departures) => this.#readBody(message.body, policy, departures))
      : this.#readBody(message.body);
    if (this.headers.length > 0) {
      const departures = policy && new Departures(policy);
      for (const field of this.headers) readHeader(message, field, parts, departures);
      // The body has been recognised, so a header that is not is only reported.
      if (departures) departures.values++;
      departures?.finish();
    }
    return this.#value(parts);
  }

  #readBody(body: MessageBody, policy?: ReplyPolicy, departures?: Departures): Record<string, unknown> {
    const slot = body instanceof StreamedBody ? this.#inspect().slot : undefined;
    const attachments = body.attachments && new Map(body.attachments.map((each) => [each, false]));
    const reading = { watchful: policy !== undefined, departures, attachments };
    let parts: Record<string, unknown>;
    this.#reading = reading;
    try {
      parts = slot ? slot.read(this, body as StreamedBody) : body.read(this);
    } finally {
      this.#reading = undefined;
    }
    if (attachments) {
      // Those that turned out to be MTOM's are in the value already.
      const left = new Set(body.attachments);
      for (const each of attachments.keys()) if (!left.has(each)) attachments.delete(each);
    }
    if (this.#mimeParts.length > 0) readMimeParts(this.#mimeParts, parts, reading);
    if (policy && attachments && [...attachments.values()].includes(false)) {
      const message =
        "The reply has an attachment that the contract lacks. It is in body.attachments of the message that onReply gets.";
      policy.report({ path: "$attachments", message });
    }
    return parts;
  }

  /** Writes the body from an object of parts. */
  write(writer: XmlWriter, parts: Record<string, unknown>): void {
    this.#write(writer, parts, false);
  }

  #write(writer: XmlWriter, parts: Record<string, unknown>, unchecked: boolean): void {
    const encoded = this.use === "encoded";
    if (this.wrapper) {
      writer.startElement(this.wrapper);
      if (encoded) {
        writer.prefixFor(XSD_NAMESPACE, "xsd");
        writer.prefixFor(XSI_NAMESPACE, "i");
        writer.attribute(ENCODING_STYLE, SOAP_ENCODING_NAMESPACE);
      }
      if (this.#inspect().usesXsi) writer.prefixFor(XSI_NAMESPACE, "i");
    }
    const context = new WriteContext(encoded, unchecked);
    this.#sequence.write(writer, parts, context);
    if (this.#mimeParts.length > 0) writeMimeParts(writer, this.#mimeParts, parts, context);
    if (this.wrapper) writer.endElement();
  }

  /** Reads the body into an object of parts. */
  read(body: XmlReader): Record<string, unknown> {
    const parts: Record<string, unknown> = {};
    const multiRefs = this.use === "encoded" ? new MultiRefs(body) : undefined;
    const reader = multiRefs?.reader() ?? body;
    const context = new ReadContext(multiRefs, this.#reading);
    const { departures } = context;
    if (this.wrapper) this.#enter(reader, this.wrapper, departures);
    if (departures) this.#tolerant ??= this.#general();
    ((departures && this.#tolerant) || this.#sequence).read(reader, parts, context);
    return parts;
  }

  #enter(reader: XmlReader, wrapper: XmlName, departures: Departures | undefined): void {
    if (!reader.moveToElement()) {
      // WCF takes an empty body for a wrapper with nothing in it.
      if (this.body.length === this.#mimeParts.length) return;
      if (departures) departures.note(`is empty, where ${formatName(wrapper)} was expected`);
      else expectElement(reader, wrapper);
      return;
    }
    // SOAP 1.1, section 7.1: the name of an RPC's reply is not significant.
    if (this.style !== "rpc") {
      if (departures && reader.localName === wrapper.localName && reader.namespace !== wrapper.namespace)
        departures.note(`holds ${formatName(reader)}, where ${formatName(wrapper)} was expected`);
      else expectElement(reader, wrapper);
    }
    reader.next();
  }

  #parts(value: unknown): Record<string, unknown> {
    if (!this.single) return asRecord(value ?? {});
    return this.body[0] ? { [this.body[0].key]: value } : {};
  }

  #value(parts: Record<string, unknown>): unknown {
    return this.single ? this.body[0]?.valueIn(parts) : parts;
  }

  // Not in the constructor, because a part's type may be lazy.
  #inspect(): PartsTraits {
    this.#traits ??= {
      streams: this.body.filter((field) => field.type instanceof StreamType),
      slot: StreamSlot.of(this),
      usesXsi: this.body.some((field) => field.type.kind !== "simple"),
    };
    return this.#traits;
  }
}

function readHeader(
  message: Message,
  field: Field,
  into: Record<string, unknown>,
  departures: Departures | undefined,
): void {
  const { key, name, type, nullable, optional } = field;
  const header = message.headers.find(name.localName, name.namespace);
  const read = (): unknown => {
    if (header)
      return readValue(header.element.reader(), type, nullable, new ReadContext(undefined, { departures }), optional);
    const absent = absentValue(field);
    if (absent !== undefined || optional) return absent;
    const problem = `is missing: no header ${formatName(name)} was sent`;
    if (!departures) throw new SerializationError(`${problem}. Mark it .optional() if it may be absent`);
    return departures.breach(problem);
  };
  try {
    const value = departures ? departures.within(key, read) : read();
    if (value !== undefined) into[key] = value;
  } catch (thrown) {
    throw withinMember(field, thrown);
  }
}

/** A copy of an object, with the streams of these fields collected. */
export async function bufferStreams(
  streams: readonly Field[],
  object: Readonly<Record<string, unknown>>,
): Promise<Record<string, unknown>> {
  const copy = { ...object };
  for (const { key, type } of streams) {
    copy[key] = await (type as StreamType).buffer(copy[key]).catch((thrown) => Promise.reject(within(key, thrown)));
  }
  return copy;
}

/** The format of an operation that takes or gives a `Message` as it is. */
export const untypedFormat: MessageFormat = {
  kind: "untyped",
  bodyElement: undefined,
  headerNames: [],
  toMessage(value) {
    if (!(value instanceof Message)) throw mismatch("a Message", value);
    // Sending adds addressing, and the caller may send the same message again.
    return value.clone();
  },
  fromMessage: (message) => message,
};
