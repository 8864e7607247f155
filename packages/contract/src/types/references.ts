import type { QName, XmlReader, XmlWriter } from "@indigojs/xml";
import { SerializationError } from "../errors.ts";
import type { MultiRefs } from "../schema/multi-refs.ts";
import { SERIALIZATION_NAMESPACE, Z_ID, Z_REF } from "./namespaces.ts";

/** What one write of a value remembers: the objects that have been given a `z:Id`. */
export class WriteContext {
  /** Whether the message is in SOAP encoding. */
  readonly encoded: boolean;
  #ids: Map<object, string> | undefined;

  constructor(encoded = false) {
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
}

// A few nested references can stand for billions of elements once the value is written without them.
const MAX_COPIED_WEIGHT = 1_000_000;

/** What one read of a value remembers: the objects that had a `z:Id`. */
export class ReadContext {
  /** A measure of how much has been read, with references counted as what they stand for. */
  weight = 0;
  #targets: Map<string, Target> | undefined;
  #copied = 0;
  /** Present when the message is in SOAP encoding. */
  readonly multiRefs: MultiRefs | undefined;

  constructor(multiRefs?: MultiRefs) {
    this.multiRefs = multiRefs;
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
    else this.#targets.set(id, { type, value, weight });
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
    return expected.fromReference(target.type, target.value);
  }
}
