import { Message, MessageBody, MessageHeader } from "@indigojs/core";
import { formatName, type QName, type XmlName, type XmlReader, type XmlWriter, XSI_NAMESPACE } from "@indigojs/xml";
import { mismatch, SerializationError, within } from "../errors.ts";
import { StreamType } from "../types/binary.ts";
import { asRecord, type Field, Sequence } from "../types/members.ts";
import { ReadContext, WriteContext } from "../types/references.ts";
import { expectElement, readValue, writeValue } from "../types/type.ts";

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
  /** Makes a message with no action. The value is checked when the message is encoded. */
  toMessage(value: unknown): Message;
  fromMessage(message: Message): unknown;
}

/** The layout of a message of typed parts. */
export interface PartsLayout {
  /** The element around the body's parts. A bare message has none. */
  readonly wrapper: XmlName | undefined;
  readonly body: readonly Field[];
  readonly headers?: readonly Field[] | undefined;
  /** The value is that of the only body part, or nothing when there is none, in place of an object of parts. */
  readonly single?: boolean | undefined;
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
  readonly #sequence: Sequence;
  #traits: { readonly streams: readonly Field[]; readonly usesXsi: boolean } | undefined;

  constructor({ wrapper, body, headers = [], single = false }: PartsLayout) {
    this.wrapper = wrapper;
    this.body = body;
    this.headers = headers;
    this.single = single;
    this.bodyElement = wrapper ?? body[0]?.name;
    this.headerNames = headers.map((header) => header.name);
    this.#sequence = new Sequence(body, { parts: true, otherKeys: headers.map((header) => header.key) });
  }

  get buffer(): ((value: unknown) => Promise<unknown>) | undefined {
    const { streams } = this.#inspect();
    if (streams.length === 0) return undefined;
    return async (value) => {
      const parts = { ...this.#parts(value) };
      for (const { key, type } of streams) {
        parts[key] = await (type as StreamType)
          .buffer(parts[key])
          .catch((thrown) => Promise.reject(within(key, thrown)));
      }
      return this.#value(parts);
    };
  }

  toMessage(value: unknown): Message {
    const parts = this.#parts(value);
    const message = new Message({ body: MessageBody.of(this, parts) });
    for (const field of this.headers) {
      const member = field.valueIn(parts);
      if (member === undefined && field.optional) continue;
      const content = (writer: XmlWriter): void => {
        try {
          writeValue(writer, field.type, field.nullable, member, new WriteContext());
        } catch (thrown) {
          throw within(field.key, thrown);
        }
      };
      message.headers.add(new MessageHeader(field.type.elementName(field.name), content, field.traits));
    }
    return message;
  }

  fromMessage(message: Message): unknown {
    const parts = message.body.read(this);
    for (const { key, name, type, nullable, optional } of this.headers) {
      const header = message.headers.find(name.localName, name.namespace);
      try {
        if (header) parts[key] = readValue(header.element.reader(), type, nullable, new ReadContext());
        else if (!optional)
          throw new SerializationError(
            `is missing: no header ${formatName(name)} was sent. Mark it .optional() if it may be absent`,
          );
      } catch (thrown) {
        throw within(key, thrown);
      }
    }
    return this.#value(parts);
  }

  /** Writes the body from an object of parts. */
  write(writer: XmlWriter, parts: Record<string, unknown>): void {
    if (this.wrapper) {
      writer.startElement(this.wrapper);
      if (this.#inspect().usesXsi) writer.prefixFor(XSI_NAMESPACE, "i");
    }
    this.#sequence.write(writer, parts, new WriteContext());
    if (this.wrapper) writer.endElement();
  }

  /** Reads the body into an object of parts. */
  read(reader: XmlReader): Record<string, unknown> {
    const parts: Record<string, unknown> = {};
    // WCF takes an empty body for a wrapper with nothing in it.
    if (this.wrapper && (reader.moveToElement() || this.body.length > 0)) {
      expectElement(reader, this.wrapper);
      reader.next();
    }
    this.#sequence.read(reader, parts, new ReadContext());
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
  #inspect(): { readonly streams: readonly Field[]; readonly usesXsi: boolean } {
    this.#traits ??= {
      streams: this.body.filter((field) => field.type instanceof StreamType),
      usesXsi: this.body.some((field) => field.type.kind !== "simple"),
    };
    return this.#traits;
  }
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
