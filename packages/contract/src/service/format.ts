import { Message, MessageBody, MessageHeader, SOAP_NAMESPACES, StreamedBody, type StreamPath } from "@indigojs/core";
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
import type { Field } from "../types/field.ts";
import { arePlain, asRecord, Sequence } from "../types/members.ts";
import { SOAP_ENCODING_NAMESPACE } from "../types/namespaces.ts";
import { ReadContext, WriteContext } from "../types/references.ts";
import { expectElement, readValue, writeValue } from "../types/type.ts";
import { absentValue } from "../types/zero.ts";

import { StreamSlot } from "./stream-slot.ts";

/** Turns the value of a request or a reply into a message, and back. */
export interface MessageFormat {
  /** Tells the classes of format apart, for tools that walk a contract. */
  readonly kind: string;
  /** The body's first element, by which operations that share an action are told apart. */
  readonly bodyElement: QName | undefined;
  /** The headers that it reads, and so understands. */
  readonly headerNames: readonly QName[];
  /** Present when the value may hold streams. It gives a value that {@link toMessage} can take. */
  readonly buffer?: ((value: unknown) => Promise<unknown>) | undefined;
  /** Present when it has a stream that can flow: its only one, and its last part. */
  readonly streamPath?: StreamPath | undefined;
  /**
   * Makes a message with no action. The value is checked when the message is encoded.
   * @param streamed Lets the stream at {@link streamPath} flow. Whoever asks for that must send or cancel it.
   */
  toMessage(value: unknown, streamed?: boolean): Message;
  fromMessage(message: Message): unknown;
}

/** How a WSDL binds an operation's messages. */
export interface MessageStyle {
  /** With `"rpc"`, the parts are in no namespace. Default `"document"`. */
  readonly style?: "document" | "rpc" | undefined;
  /** `"encoded"` is SOAP 1.1's encoding: each value says its type, and may be sent by reference. Default `"literal"`. */
  readonly use?: "literal" | "encoded" | undefined;
}

const ENCODING_STYLE = new XmlName("encodingStyle", SOAP_NAMESPACES["1.1"]);

/** The layout of a message of typed parts. */
export interface PartsLayout extends MessageStyle {
  /** The element around the body's parts. A bare message has none. */
  readonly wrapper: XmlName | undefined;
  readonly body: readonly Field[];
  readonly headers?: readonly Field[] | undefined;
  /** The value is that of the only body part, or nothing when there is none, in place of an object of parts. */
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
  #traits: PartsTraits | undefined;

  constructor({ wrapper, body, headers = [], single = false, style = "document", use = "literal" }: PartsLayout) {
    this.style = style;
    this.use = use;
    this.wrapper = wrapper;
    this.body = body;
    this.headers = headers;
    this.single = single;
    this.bodyElement = wrapper ?? body[0]?.name;
    this.headerNames = headers.map((header) => header.name);
    const options = { parts: true, otherKeys: headers.map((header) => header.key), rpc: style === "rpc" };
    const plain = arePlain(body) && style === "document" && use === "literal";
    this.#sequence = plain ? new Sequence(body, options) : new SchemaContent(body, options);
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

  toMessage(value: unknown, streamed = false): Message {
    const parts = this.#parts(value);
    const flowing = streamed ? this.#inspect().slot?.open(this, parts) : undefined;
    const message = new Message({ body: flowing ?? MessageBody.of(this, parts) });
    for (const field of this.headers) {
      const member = field.valueIn(parts);
      if (member === undefined && field.omissible) continue;
      const content = (writer: XmlWriter): void => {
        try {
          writeValue(writer, field.type, field.nullable, member, new WriteContext(this.use === "encoded"));
        } catch (thrown) {
          throw withinMember(field, thrown);
        }
      };
      message.headers.add(new MessageHeader(field.type.elementName(field.name), content, field.traits));
    }
    return message;
  }

  fromMessage(message: Message): unknown {
    const { body } = message;
    const slot = body instanceof StreamedBody ? this.#inspect().slot : undefined;
    const parts = slot ? slot.read(this, body as StreamedBody) : body.read(this);
    for (const field of this.headers) {
      const { key, name, type, nullable, optional } = field;
      const header = message.headers.find(name.localName, name.namespace);
      try {
        if (header) parts[key] = readValue(header.element.reader(), type, nullable, new ReadContext());
        else if (absentValue(field) !== undefined) parts[key] = absentValue(field);
        else if (!optional)
          throw new SerializationError(
            `is missing: no header ${formatName(name)} was sent. Mark it .optional() if it may be absent`,
          );
      } catch (thrown) {
        throw withinMember({ key, name }, thrown);
      }
    }
    return this.#value(parts);
  }

  /** Writes the body from an object of parts. */
  write(writer: XmlWriter, parts: Record<string, unknown>): void {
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
    this.#sequence.write(writer, parts, new WriteContext(encoded));
    if (this.wrapper) writer.endElement();
  }

  /** Reads the body into an object of parts. */
  read(body: XmlReader): Record<string, unknown> {
    const parts: Record<string, unknown> = {};
    const multiRefs = this.use === "encoded" ? new MultiRefs(body) : undefined;
    const reader = multiRefs?.reader() ?? body;
    // WCF takes an empty body for a wrapper with nothing in it.
    if (this.wrapper && (reader.moveToElement() || this.body.length > 0)) {
      // SOAP 1.1, section 7.1: the name of an RPC's reply is not significant.
      if (this.style !== "rpc" || !reader.moveToElement()) expectElement(reader, this.wrapper);
      reader.next();
    }
    this.#sequence.read(reader, parts, new ReadContext(multiRefs));
    return parts;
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
