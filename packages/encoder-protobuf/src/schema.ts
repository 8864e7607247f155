import {
  type AnyType,
  type DataContract,
  Field,
  type ListType,
  type MapType,
  type MemberSpec,
  type PartsFormat,
  type Type,
  tagOf as typeTagOf,
} from "@indigojs/contract";
import { ConfigurationError } from "@indigojs/core";
import { formatName, type QName } from "@indigojs/xml";
import { type Codec, tagOf, Wire } from "./codec.ts";
import { defaultNumber, isFieldNumber, type Name, type Ref, type Shape, type Slot } from "./description.ts";
import { ListCodec, MapCodec, RecordCodec } from "./messages.ts";
import { scalarOf, xmlScalar } from "./scalars.ts";

/** A type's place in a description, with its codec. */
export interface Mapped<C extends Codec = Codec> {
  readonly ref: Ref;
  readonly codec: C;
}

const NO_NAME: QName = { localName: "", namespace: "" };

function arePlain(fields: readonly Field[]): boolean {
  return fields.every(({ role, traits }) => role === "element" && !traits.repeated && traits.default === undefined);
}

function isPlainRecord(type: DataContract): boolean {
  return [type, ...type.derived].every(({ mixed, extensible, fields }) => !mixed && !extensible && arePlain(fields));
}

function partsOf(type: Type): readonly Type[] {
  const within = (fields: readonly Field[]): Type[] =>
    fields.flatMap((field) => [field.type, ...within(field.members)]);
  if (type.kind === "dataContract")
    return [...within((type as DataContract).fields), ...(type as DataContract).derived];
  if (type.kind === "list") return [(type as ListType).item.type];
  if (type.kind === "map") return [(type as MapType).key.type, (type as MapType).value.type];
  return type.kind === "any" ? (type as AnyType).knownTypes : [];
}

/** Whether a body can be a protobuf message. Objects that keep their identity need XML's references. */
export function hasProtobufForm({ wrapper, body, style, use }: PartsFormat): boolean {
  if (style !== "document" || use !== "literal" || !arePlain(body) || (!wrapper && body.length === 0)) return false;
  const types = new Set(body.map((field) => field.type));
  for (const type of types) {
    if (type.isReference) return false;
    for (const part of partsOf(type)) types.add(part.resolved);
  }
  return true;
}

/** Maps contracts to protobuf messages. It knows types by their `kind`, since they may come from another copy of the library. */
export class Schema {
  readonly shapes: Shape[] = [];
  readonly #mapped = new Map<Type, Mapped>();

  /** Adds a body that {@link hasProtobufForm}. */
  addBody({ wrapper, body, headers }: PartsFormat): Mapped<RecordCodec> {
    const codec = new RecordCodec();
    const ref = this.shapes.length;
    for (const { key } of headers) codec.keys.add(key);
    this.#record(codec, wrapper ?? NO_NAME, body);
    return { ref, codec };
  }

  #map({ resolved: type }: Type): Mapped {
    const known = this.#mapped.get(type);
    if (known) return known;
    const begin = <C extends Codec>(codec: C): C => {
      this.#mapped.set(type, { ref: this.shapes.length, codec });
      return codec;
    };
    if (type.kind === "list") this.#list(begin(new ListCodec()), type as ListType);
    else if (type.kind === "map") this.#entries(begin(new MapCodec()), type as MapType);
    else if (type.kind === "dataContract" && isPlainRecord(type as DataContract))
      this.#contract(begin(new RecordCodec()), type as DataContract);
    else {
      const { kind, codec } = type.kind === "dataContract" ? xmlScalar(type) : scalarOf(type);
      this.#mapped.set(type, { ref: kind, codec });
    }
    return this.#mapped.get(type) as Mapped;
  }

  #record(codec: RecordCodec, name: QName, fields: readonly Field[], derived?: Slot[]): void {
    const slots: Slot[] = [];
    this.shapes.push(derived ? ["record", nameOf(name), slots, derived] : ["record", nameOf(name), slots]);
    for (const field of fields) {
      const number = field.traits.field ?? defaultNumber(field.name.localName);
      const twin = codec.members.find((member) => member.number === number)?.field.key;
      if (twin !== undefined || !isFieldNumber(number)) {
        const problem = twin === undefined ? "which is not allowed" : `as ${twin} has`;
        throw new ConfigurationError(
          `The member ${field.key} of ${name.localName || "a message"} has the protobuf field number ${number}, ${problem}. Give it another with .field(n), such as one from 1 to 2045.`,
        );
      }
      const member = this.#map(field.type);
      slots.push([number, member.ref, ...nameOf(field.name, name)]);
      codec.add({ field, number, tag: tagOf(number, member.codec.wire), codec: member.codec });
    }
  }

  #contract(codec: RecordCodec, type: DataContract): void {
    const family = [type, ...type.derived];
    const derived: Slot[] | undefined = type.derived.length > 0 ? [] : undefined;
    codec.abstract = type.abstract;
    codec.label = typeTagOf(family, type);
    codec.keys.add("$type");
    this.#record(codec, type.name, type.fields, derived);
    // Of two contracts with one name, the later is the one that counts.
    for (const [name, child] of new Map(type.derived.map((child) => [formatName(child.name), child]))) {
      const number = defaultNumber(name);
      if (child.abstract || derived?.some((slot) => slot[0] === number)) continue;
      const variant = this.#map(child);
      derived?.push([number, variant.ref, ...nameOf(child.name, type.name)]);
      codec.variants.push({
        tag: tagOf(number, Wire.delimited),
        label: typeTagOf(family, child),
        codec: variant.codec as RecordCodec,
      });
    }
  }

  #list(codec: ListCodec, type: ListType): void {
    const slots: Slot[] = [];
    this.shapes.push(["list", nameOf(type.name), slots]);
    const item = this.#map(type.item.type);
    slots.push([1, item.ref, ...nameOf(type.itemName, type.name)]);
    codec.item = item.codec;
    codec.nullable = type.item.traits.nullable === true;
  }

  #entries(codec: MapCodec, type: MapType): void {
    const { itemName, partNames } = type;
    const part = (key: string, spec: MemberSpec, index: 0 | 1): Field =>
      new Field(key, spec.named(partNames[index].localName).field(index + 1), itemName.namespace);
    const entry = new RecordCodec();
    codec.item = entry;
    this.shapes.push(["list", nameOf(type.name), [[1, this.shapes.length + 1, ...nameOf(itemName, type.name)]]]);
    this.#record(entry, itemName, [part("key", type.key, 0), part("value", type.value, 1)]);
  }
}

function nameOf({ localName, namespace }: QName, owner?: QName): Name {
  return namespace === owner?.namespace ? [localName] : [localName, namespace];
}
