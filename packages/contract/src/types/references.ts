import type { QName, XmlAttachment, XmlReader, XmlWriter } from "@indigojs/xml";
import { SerializationError } from "../errors.ts";
import type { MultiRefs } from "../schema/multi-refs.ts";
import type { Departures } from "./departures.ts";
import { SERIALIZATION_NAMESPACE, Z_ID, Z_REF } from "./namespaces.ts";

/** The state of one serialization: the objects that have been assigned a `z:Id`. */
export class WriteContext {
  /** Whether the message is in SOAP encoding. */
  readonly encoded: boolean;
  /** Whether to send values even if they violate the schema. */
  readonly unchecked: boolean;
  #ids: Map<object, string> | undefined;

  constructor(encoded = false, unchecked = false) {
    this.unchecked = unchecked;
    this.encoded = encoded;
  }

  /** Writes `z:Id` and returns `true` for an object's first occurrence. Writes `z:Ref` for later ones. */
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

  /** Clears all ids. WCF reads each parameter with a separate serializer, so references cannot cross parameters. */
  reset(): void {
    this.#ids = undefined;
  }
}

/** The members of a type that reference handling needs. */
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

/** The message-level state for reading values. */
export interface Reading {
  /** Set for a reply that can be reread. Reading then fails instead of skipping an element that may be a member. */
  readonly watchful?: boolean | undefined;
  /** Set when a reply is being reread because it deviates from its contract. */
  readonly departures?: Departures | undefined;
  /** The message's attachments, each mapped to whether a value has used it. */
  readonly attachments?: Map<XmlAttachment, boolean> | undefined;
}

/** The state of one deserialization: the objects that had a `z:Id`. */
export class ReadContext {
  /** A measure of how much has been read, in which a reference counts as the value that it refers to. */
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

  /** Returns whether the value with this id has been seen. */
  has(id: string): boolean {
    return this.#targets?.has(id) ?? false;
  }

  /** Registers a container under the `z:Id` of the start tag, before its content is read, so that cycles work. */
  remember(reader: XmlReader, type: Referable, value: unknown): void {
    const id = reader.attributes.length > 0 ? reader.attribute("Id", SERIALIZATION_NAMESPACE) : undefined;
    if (id !== undefined) this.define(id, type, value, 1);
  }

  /** Registers a value that has been read completely. */
  define(id: string, type: Referable, value: unknown, weight: number): void {
    this.#targets ??= new Map();
    const known = this.#targets.get(id);
    if (known && known.value === value) known.weight = weight;
    else this.#targets.set(id, { type, value, weight, isShared: false });
  }

  /** Returns the value that a `z:Ref` refers to, as the expected type. */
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
