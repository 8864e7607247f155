// How DataContractSerializer names types, and which it takes for collections.
import {
  ARRAYS_NAMESPACE,
  DATA_CONTRACT_NAMESPACE,
  type GenericType,
  genericName,
  SERIALIZATION_NAMESPACE,
  type Type,
  t,
} from "@indigojs/contract";
import { type QName, XSD_NAMESPACE } from "@indigojs/xml";
import { attributeOf, attributesOf, textArgument, textOf } from "../attributes.ts";
import {
  ancestorsOf,
  display,
  invalid,
  isNamed,
  keyOf,
  lineageOf,
  locating,
  type NamedType,
  named,
  nestingOf,
  required,
  type TypeDef,
  type TypeRef,
} from "../model.ts";
import { ancestorNamed, encodeName, type Mapping, primitiveOf, XML_SERIALIZABLE } from "./mapping.ts";

export const BUILT_IN: ReadonlyMap<string, Type> = new Map<string, Type>([
  ["System.Char", t.char],
  ["System.Guid", t.guid],
  ["System.Uri", t.anyURI],
  ["System.TimeSpan", t.duration],
  ["System.DateTimeOffset", t.dateTimeOffset],
]);

export const KEY_VALUE = "System.Runtime.Serialization.KeyValue`2";
export const SERIALIZABLE = "System.Runtime.Serialization.ISerializable";

// In the order in which the serializer prefers them. The last three have no Add.
const COLLECTIONS =
  "Generic.IDictionary`2 IDictionary Generic.IList`1 Generic.ICollection`1 IList Generic.IEnumerable`1 ICollection IEnumerable"
    .split(" ")
    .map((name) => `System.Collections.${name}`);

const collectionNamespace = (item: string): string =>
  item === XSD_NAMESPACE || item === SERIALIZATION_NAMESPACE ? ARRAYS_NAMESPACE : item;

/** How many type parameters each class has of its own, from the outermost. Trailing classes with none count as one. */
function parameterCounts(def: TypeDef): number[] {
  const counts = nestingOf(def).map((each) =>
    Math.max(0, each.typeParameters.length - (each.outer?.typeParameters.length ?? 0)),
  );
  return counts.slice(0, counts.findLastIndex(Boolean) + 2);
}

export class DataContractNames {
  readonly #mapping: Mapping;
  readonly #names = new Map<string, QName | undefined>();
  readonly #items = new Map<string, TypeRef | undefined>();

  constructor(mapping: Mapping) {
    this.#mapping = mapping;
  }

  /** Whether values of a type say their own type, as those of `object` and of most interfaces do. */
  isAny(type: TypeRef): boolean {
    if (isNamed(type, "System.Object", "System.Enum", "System.ValueType")) return true;
    return type.kind === "named" && type.def.kind === "interface" && !this.itemOf(type);
  }

  /** The items of a collection. Those of a dictionary are of the type `KeyValue`. */
  itemOf(type: TypeRef): TypeRef | undefined {
    if (primitiveOf(type, BUILT_IN) || type.kind !== "named")
      return type.kind === "array" && !primitiveOf(type, BUILT_IN) ? type.element : undefined;
    const key = keyOf(type);
    if (!this.#items.has(key)) this.#items.set(key, this.#findItem(type));
    return this.#items.get(key);
  }

  nameOf(given: TypeRef): QName {
    const type = required(given);
    const builtIn = primitiveOf(type, BUILT_IN) ?? (this.isAny(type) ? t.anyType : undefined);
    if (builtIn) return builtIn.name;
    const key = keyOf(type);
    if (this.#names.has(key)) {
      const place = type.kind === "named" ? type.def.place : { document: display(type) };
      const known = this.#names.get(key);
      if (!known)
        throw invalid(place, `The collection ${display(type)} holds itself, so it needs [CollectionDataContract].`);
      return known;
    }
    this.#names.set(key, undefined);
    const name = this.#makeName(type);
    this.#names.set(key, name);
    return name;
  }

  /** The annotation of a generic type, or of one of its arguments. */
  describe(given: TypeRef): GenericType {
    let [type, prefix] = [given, ""];
    this.nameOf(type);
    for (let item = this.plainItemOf(type); item; item = this.plainItemOf(type))
      [type, prefix] = [item, `ArrayOf${prefix}`];
    const isGeneric = type.kind === "named" && type.args.length > 0 && !this.isAny(type);
    const { localName, namespace } = isGeneric ? this.#pattern((type as NamedType).def) : this.nameOf(type);
    const naming = { name: prefix + localName, namespace: prefix ? collectionNamespace(namespace) : namespace };
    if (!isGeneric || type.kind !== "named") return naming;
    const counts = parameterCounts(type.def);
    const levels = counts.flatMap((count, level) => Array<number>(count).fill(level));
    return {
      ...naming,
      ...(counts.at(-1) === 0 && { nestedLevel: counts.length }),
      parameters: type.args.map((arg, index) => ({
        ...this.describe(arg),
        ...(levels[index] ? { nestedLevel: levels[index] } : {}),
      })),
    };
  }

  /** The items of a collection that is named after them. */
  plainItemOf(type: TypeRef): TypeRef | undefined {
    return type.kind === "named" && attributeOf(type.def, "CollectionDataContract") ? undefined : this.itemOf(type);
  }

  #findItem(type: NamedType): TypeRef | undefined {
    const { def } = type;
    if (def.kind === "enum" || attributeOf(def, "DataContract") || ancestorNamed(type, XML_SERIALIZABLE))
      return undefined;
    const candidates = def.kind === "interface" ? [type] : ancestorsOf(type);
    const rank = COLLECTIONS.findIndex((name) => candidates.some((each) => isNamed(each, name)));
    const found = candidates.find((each) => isNamed(each, COLLECTIONS[rank] ?? "")) as NamedType | undefined;
    if (!found) return undefined;
    if (attributeOf(def, "Serializable")) {
      const adds = rank < 5 || lineageOf(type).some((each) => each.def.methods.some(({ name }) => name === "Add"));
      // Its fields are sent, and not its items.
      if (!adds || def.defaultConstructor === "none") return undefined;
    }
    const object = named(this.#mapping.system("Object"));
    const [first = object, second = object] = found.args;
    return rank < 2 ? named(this.#mapping.system("Runtime.Serialization.KeyValue`2"), first, second) : first;
  }

  #makeName(type: TypeRef): QName {
    const item = this.plainItemOf(type);
    if (item) {
      const { localName, namespace } = this.nameOf(item);
      return { localName: `ArrayOf${localName}`, namespace: collectionNamespace(namespace) };
    }
    if (type.kind !== "named")
      throw invalid({ document: "A contract" }, "It has a generic type with no type arguments.");
    const { localName, namespace } = this.#pattern(type.def);
    const args = type.args.map((arg) => this.nameOf(arg));
    const name =
      args.length > 0
        ? locating(type.def.place, () => genericName(localName, args, parameterCounts(type.def)))
        : localName;
    return { localName: encodeName(name), namespace };
  }

  /** A definition's name, with `{0}` and `{#}` in it if it is generic. */
  #pattern(def: TypeDef): QName {
    const attribute = attributeOf(def, "DataContract", "CollectionDataContract");
    const holes = def.typeParameters.map((_, index) => `{${index}}`).join("");
    const path = nestingOf(def).map(({ name }) => name);
    // [ContractNamespace] does not reach types that were made for the older serializers.
    const isMapped =
      attribute ||
      !(def.kind === "enum" || attributeOf(def, "Serializable") || ancestorNamed(named(def), XML_SERIALIZABLE));
    const mapped = isMapped
      ? attributesOf(def.assembly, "ContractNamespace").find(
          (each) => (textOf(each, "ClrNamespace") ?? "") === def.namespace,
        )
      : undefined;
    return {
      localName: textOf(attribute, "Name") ?? path.join(".") + (holes && `Of${holes}{#}`),
      namespace:
        textOf(attribute, "Namespace") ??
        textArgument(mapped) ??
        DATA_CONTRACT_NAMESPACE + encodeURI(def.namespace.toWellFormed()),
    };
  }
}
