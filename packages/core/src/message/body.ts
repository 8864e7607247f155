import { copyNode, type XmlAttachment, XmlElement, XmlError, type XmlReader, type XmlWriter } from "@indigojs/xml";
import { declarationsLength } from "./copy-cost.ts";
import type { Fault } from "./fault.ts";
import { type MessageVersion, messageVersion, SOAP_NAMESPACES } from "./version.ts";

/** Serializes a value as XML elements, and deserializes it. Every contract type implements this. */
export interface BodyType<Out = unknown, In = Out> {
  write(writer: XmlWriter, value: In): void;
  /** Reads a value at the reader's position, and advances past it. */
  read(reader: XmlReader): Out;
}

/** A value and its type. Non-XML encoders work on this. */
export interface TypedValue {
  readonly type: BodyType<unknown, never>;
  readonly value: unknown;
}

/**
 * The body of a message. It is lazy: it is serialized only when an encoder writes it, and parsed only when it is read.
 * It can be written and read any number of times.
 */
export abstract class MessageBody {
  /** An empty body. */
  static get empty(): MessageBody {
    return EMPTY;
  }

  /** Creates a body from a typed value, which is serialized directly into the encoder's writer. */
  static of<In>(type: BodyType<unknown, In>, value: In): MessageBody {
    return new ValueBody(type, value);
  }

  /** Creates a body from XML elements. Strings are parsed immediately. */
  static xml(...content: (XmlElement | string)[]): MessageBody {
    const elements = content.map((item) => (typeof item === "string" ? XmlElement.parse(item) : item));
    if (elements.length === 0) return EMPTY;
    return MessageBody.from((writer) => {
      for (const element of elements) element.write(writer);
    });
  }

  /** Creates a body that a function writes. */
  static from(write: (writer: XmlWriter, version: MessageVersion) => void): MessageBody {
    return new WrittenBody(write);
  }

  get isEmpty(): boolean {
    return false;
  }

  /**
   * Whether the body contains a live stream. If so, it can be used only once, by an encoder or the stream's contract.
   */
  get isStreamed(): boolean {
    return false;
  }

  /** Whether the body's content is fixed, as it is for a received or captured body. */
  get isCaptured(): boolean {
    return false;
  }

  /** The approximate size of a captured body, in bytes. */
  get size(): number {
    return 0;
  }

  /** Adds the memory of the values read from this body to a memory budget charge. */
  chargeTo(_charge: { add(bytes: number): void }): void {}

  /** The value and its type, if the body was created from them. */
  get typed(): TypedValue | undefined {
    return undefined;
  }

  /** The MIME attachments of a received body. */
  get attachments(): readonly XmlAttachment[] | undefined {
    return undefined;
  }

  /** The SOAP fault in the body, if any. */
  get fault(): Fault | undefined {
    return undefined;
  }

  /** The name of its first element. */
  get firstElement(): { readonly localName: string; readonly namespace: string } | undefined {
    return this.elements()[0];
  }

  /** Writes what goes inside `<Body>`. */
  abstract write(writer: XmlWriter, version: MessageVersion): void;

  /** Deserializes the body. The type's reader starts at the body's first element, or at its end tag if it is empty. */
  read<Out>(type: Pick<BodyType<Out>, "read">): Out {
    const children = this.elements();
    const reader = new XmlElement("Body", SOAP_NAMESPACES["1.2"], { children }).reader();
    reader.next();
    return type.read(reader);
  }

  /** Returns the body's elements as XML trees. */
  elements(): XmlElement[] {
    return XmlElement.build((writer) => this.write(writer, messageVersion()));
  }
}

class ValueBody extends MessageBody {
  readonly type: BodyType<unknown, never>;
  readonly value: unknown;

  constructor(type: BodyType<unknown, never>, value: unknown) {
    super();
    this.type = type;
    this.value = value;
  }

  override get typed(): TypedValue {
    return this;
  }

  write(writer: XmlWriter): void {
    this.type.write(writer, this.value as never);
  }
}

class WrittenBody extends MessageBody {
  readonly write: (writer: XmlWriter, version: MessageVersion) => void;

  constructor(write: (writer: XmlWriter, version: MessageVersion) => void) {
    super();
    this.write = write;
  }
}

class EmptyBody extends MessageBody {
  override get isEmpty(): boolean {
    return true;
  }

  override get isCaptured(): boolean {
    return true;
  }

  write(): void {}
}

const EMPTY = new EmptyBody();

/** The body of a fault. It is written in whichever version of SOAP the encoder speaks. */
export class FaultBody extends MessageBody {
  readonly #fault: Fault;

  constructor(fault: Fault) {
    super();
    this.#fault = fault;
  }

  override get fault(): Fault {
    return this.#fault;
  }

  write(writer: XmlWriter, version: MessageVersion): void {
    this.#fault.write(writer, version);
  }
}

const MAX_COPY_COST = 2 ** 27;

/** A received body. The first use takes the reader that read the headers; later ones parse the message again. */
export class ReceivedBody extends MessageBody {
  readonly #first: { readonly localName: string; readonly namespace: string };
  readonly #reopen: () => XmlReader;
  #reader: XmlReader | undefined;
  #charge: { add(bytes: number): void } | undefined;

  constructor(reader: XmlReader, reopen: () => XmlReader) {
    super();
    this.#first = { localName: reader.localName, namespace: reader.namespace };
    this.#reader = reader;
    this.#reopen = reopen;
  }

  override get firstElement(): { readonly localName: string; readonly namespace: string } {
    return this.#first;
  }

  override get isCaptured(): boolean {
    return true;
  }

  override chargeTo(charge: { add(bytes: number): void }): void {
    this.#charge = charge;
  }

  override read<Out>(type: Pick<BodyType<Out>, "read">): Out {
    return this.#read(type, this.#charge);
  }

  #read<Out>(type: Pick<BodyType<Out>, "read">, charge?: { add(bytes: number): void }): Out {
    const reader = this.#reader ?? this.#reopen();
    this.#reader = undefined;
    const value = type.read(reader);
    // A message that breaks off after the value is not to be acted on.
    while (reader.kind !== "eof") reader.next();
    charge?.add(reader.valueCost);
    return value;
  }

  write(writer: XmlWriter): void {
    this.#read({
      read(reader) {
        for (let cost = 0; reader.moveToElement(); copyNode(reader, writer)) {
          // The writer looks each declaration up among the others.
          cost += declarationsLength(reader.scope) + reader.scope.size ** 2;
          if (cost > MAX_COPY_COST) {
            throw new XmlError(
              "The body cannot be copied: each of its many elements would repeat the envelope's namespace declarations. Wrap them in one element.",
            );
          }
        }
      },
    });
  }

  override elements(): XmlElement[] {
    return this.read({
      read(reader) {
        const elements: XmlElement[] = [];
        while (reader.moveToElement()) elements.push(XmlElement.read(reader));
        return elements;
      },
    });
  }
}
