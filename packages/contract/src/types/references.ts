import type { QName, XmlAttachment, XmlReader, XmlWriter } from "@indigojs/xml";
import { SerializationError } from "../errors.ts";
import type { MultiRefs } from "../schema/multi-refs.ts";
import type { Departures } from "./departures.ts";
import { SERIALIZATION_NAMESPACE, Z_ID, Z_REF } from "./namespaces.ts";

/** What one write of a value remembers: the objects that have been given a `z:Id`. */
export class WriteContext {
  /** Whether the message is in SOAP encoding. */
  readonly encoded: boolean;
  /** Whether a value that its schema forbids is sent all the same. */
  readonly unchecked: boolean;
  #ids: Map<object, string> | undefined;

  constructor(encoded = false, unchecked = false) {
    this.unchecked = unchecked;
    this.encoded = encoded;
  }

  /** Writes `z:Id` and gives true the first time that it meets an object, and `z:Ref` after that. */
  identify(writer: XmlWriter, value: object): boolean {
    this.#ids ??= new Map();
    const known = this.#ids.get(value);
    if (known) {
      writer.attribute(Z_REF, known);
      return false;
    }
    const id = `i${this.#ids.size + 1}`;
    this.#ids.set(value, id);
    writer.attribute(Z_ID, id);
    return true;
  }

  /** Forgets every id. WCF reads each parameter with a serializer of its own, so a reference cannot leave one. */
  reset(): void {
    this.#ids = undefined;
  }
}

/** What references need of a type. */
export interface Referable {
  readonly name: QName;
  readonly isReference: boolean;
  fromReference(type: Referable, value: unknown): unknown;
}

interface Target {
  readonly type: Referable;
  readonly value: unknown;
  weight: number;
  isShared: boolean;
}

// A few nested references can stand for billions of elements once the value is written without them.
const MAX_COPIED_WEIGHT = 1_000_000;

/** The values with an identity that something refers to a second time. */
export const sharedValues: WeakSet<object> = new WeakSet();

/** What a message tells those who read its values. */
export interface Reading {
  /** It is a reply that can be read again, so a read fails where it would skip what may be a member. */
  readonly watchful?: boolean | undefined;
  /** Present when a reply is read again, because it departs from its contract. */
  readonly departures?: Departures | undefined;
  /** The message's attachments, each with whether a value has taken it. */
  readonly attachments?: Map<XmlAttachment, boolean> | undefined;
}

/** What one read of a value remembers: the objects that had a `z:Id`. */
export class ReadContext {
  /** A measure of how much has been read, with references counted as what they stand for. */
  weight = 0;
  #targets: Map<string, Target> | undefined;
  #copied = 0;
  /** Present when the message is in SOAP encoding. */
  readonly multiRefs: MultiRefs | undefined;

  readonly watchful: boolean;
  readonly departures: Departures | undefined;
  readonly #attachments: Reading["attachments"];
  #attachmentsById: Map<string, XmlAttachment> | undefined;

  constructor(multiRefs?: MultiRefs, reading?: Reading) {
    this.departures = reading?.departures;
    this.watchful = reading?.watchful === true && reading.departures === undefined;
    this.#attachments = reading?.attachments;
    this.multiRefs = multiRefs;
  }

  /** The attachment that has one of these ids. */
  attachment(ids: readonly string[]): XmlAttachment {
    this.#attachmentsById ??= new Map(Array.from(this.#attachments?.keys() ?? [], (each) => [each.id, each]));
    const found = ids.map((id) => this.#attachmentsById?.get(id)).find(Boolean);
    if (!found) throw new SerializationError("refers to an attachment that the message lacks");
    this.#attachments?.set(found, true);
    return found;
  }

  /** Whether the value with this id has been met. */
  has(id: string): boolean {
    return this.#targets?.has(id) ?? false;
  }

  /** Registers a container under the `z:Id` of the start tag, before its content is read, so that cycles work. */
  remember(reader: XmlReader, type: Referable, value: unknown): void {
    const id = reader.attributes.length > 0 ? reader.attribute("Id", SERIALIZATION_NAMESPACE) : undefined;
    if (id !== undefined) this.define(id, type, value, 1);
  }

  /** Registers a value that has been read whole. */
  define(id: string, type: Referable, value: unknown, weight: number): void {
    this.#targets ??= new Map();
    const known = this.#targets.get(id);
    if (known && known.value === value) known.weight = weight;
    else this.#targets.set(id, { type, value, weight, isShared: false });
  }

  /** The value behind a `z:Ref`, as the expected type. */
  resolve(id: string, expected: Referable): unknown {
    const target = this.#targets?.get(id);
    if (!target) throw new SerializationError(`refers to the id "${id}", which no earlier element has`);
    if (!target.type.isReference) {
      this.weight += target.weight;
      this.#copied += target.weight;
      if (this.#copied > MAX_COPIED_WEIGHT) {
        throw new SerializationError(
          "is one of too many references to shared values. Give their contract isReference: true",
        );
      }
    }
    const value = expected.fromReference(target.type, target.value);
    if (target.type.isReference && !target.isShared) sharedValues.add(Object(value));
    target.isShared = true;
    return value;
  }
}
