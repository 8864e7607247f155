import { copyNode, type XmlAttachment, XmlElement, XmlError, type XmlReader, type XmlWriter } from "@indigojs/xml";
import { declarationsLength } from "./copy-cost.ts";
import type { Fault } from "./fault.ts";
import { type MessageVersion, messageVersion, SOAP_NAMESPACES } from "./version.ts";

/** Turns a value into whole elements and back. Every contract type is one. */
export interface BodyType<Out = unknown, In = Out> {
  write(writer: XmlWriter, value: In): void;
  /** Reads from where the reader stands, and moves past what it has read. */
  read(reader: XmlReader): Out;
}

/** A value with its type, which is what an encoder that is not XML works on. */
export interface TypedValue {
  readonly type: BodyType<unknown, never>;
  readonly value: unknown;
}

/**
 * What a message carries. Nothing is serialized until an encoder writes it, and nothing is parsed until someone
 * reads it. It may be written and read any number of times.
 */
export abstract class MessageBody {
  /** A body with nothing in it. */
  static get empty(): MessageBody {
    return EMPTY;
  }

  /** A body that holds a value, and writes it straight into the encoder's writer. */
  static of<In>(type: BodyType<unknown, In>, value: In): MessageBody {
    return new ValueBody(type, value);
  }

  /** A body of ready elements. Text is parsed at once. */
  static xml(...content: (XmlElement | string)[]): MessageBody {
    const elements = content.map((item) => (typeof item === "string" ? XmlElement.parse(item) : item));
    if (elements.length === 0) return EMPTY;
    return MessageBody.from((writer) => {
      for (const element of elements) element.write(writer);
    });
  }

  /** A body that a function writes. */
  static from(write: (writer: XmlWriter, version: MessageVersion) => void): MessageBody {
    return new WrittenBody(write);
  }

  get isEmpty(): boolean {
    return false;
  }

  /** Whether it holds a live stream. Only an encoder or the stream's contract can then use it, and only once. */
  get isStreamed(): boolean {
    return false;
  }

  /** Whether what it writes can no longer change, as with a body that was received or captured. */
  get isCaptured(): boolean {
    return false;
  }

  /** About how many bytes a captured body holds. */
  get size(): number {
    return 0;
  }

  /** Has the memory of the values that are read from it added to a charge. */
  chargeTo(_charge: { add(bytes: number): void }): void {}

  /** The value and its type, when the body was made from them. */
  get typed(): TypedValue | undefined {
    return undefined;
  }

  /** The MIME parts that came beside a received body. */
  get attachments(): readonly XmlAttachment[] | undefined {
    return undefined;
  }

  /** The SOAP fault that it holds. */
  get fault(): Fault | undefined {
    return undefined;
  }

  /** The name of its first element. */
  get firstElement(): { readonly localName: string; readonly namespace: string } | undefined {
    return this.elements()[0];
  }

  /** Writes what goes inside `<Body>`. */
  abstract write(writer: XmlWriter, version: MessageVersion): void;

  /** Reads it as a type. The reader stands on the body's first element, or on its end tag. */
  read<Out>(type: Pick<BodyType<Out>, "read">): Out {
    const children = this.elements();
    const reader = new XmlElement("Body", SOAP_NAMESPACES["1.2"], { children }).reader();
    reader.next();
    return type.read(reader);
  }

  /** Its elements as trees. */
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
