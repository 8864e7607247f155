import { defineOptions, option } from "@indigojs/core";
import { formatName, type QName, XmlName, type XmlReader, type XmlWriter } from "@indigojs/xml";
import { mismatch, SerializationError, show, within } from "../errors.ts";
import { dimensionsOf, flattened, readEncodedItems, reshaped } from "../schema/encoded-array.ts";
import { annotationsOption, type TypeAnnotations } from "./annotations.ts";
import { refuseSensitive } from "./field.ts";
import { argumentName, genericName } from "./generic.ts";
import { ARRAYS_NAMESPACE, isBuiltIn, SOAP_ENCODING_NAMESPACE } from "./namespaces.ts";
import type { ReadContext, WriteContext } from "./references.ts";
import { expectElement, type MemberSpec, readValue, Type, writeElement } from "./type.ts";

const ARRAY_TYPE = new XmlName("arrayType", SOAP_ENCODING_NAMESPACE, "enc");

/** The options of `t.list`, which match `[CollectionDataContract]`. Omitted names have WCF's defaults. */
export interface ListOptions {
  readonly name?: string | undefined;
  readonly namespace?: string | undefined;
  readonly itemName?: string | undefined;
  /** The items' namespace, if it differs from the collection's. */
  readonly itemNamespace?: string | undefined;
  readonly isReference?: boolean | undefined;
  /** Derives the list's schema from `soapenc:Array`, for operations with `use: "encoded"`. */
  readonly soapArray?: boolean | undefined;
  /** In SOAP encoding, the number of nested lists that are sent as one rectangular array, such as `int[2,3]`. */
  readonly rank?: number | undefined;
  readonly annotations?: TypeAnnotations | undefined;
}

const LIST_OPTIONS = defineOptions<ListOptions>({
  name: option.any,
  namespace: option.any,
  itemName: option.any,
  itemNamespace: option.any,
  isReference: option.flag,
  soapArray: option.flag,
  rank: option.positive,
  annotations: annotationsOption,
});

/** The options of `t.map`, which match `[CollectionDataContract]` on a dictionary. */
export interface MapOptions extends Omit<ListOptions, "soapArray" | "rank"> {
  readonly keyName?: string | undefined;
  readonly valueName?: string | undefined;
}

const MAP_OPTIONS = defineOptions<MapOptions>({
  keyName: option.any,
  valueName: option.any,
  annotations: annotationsOption,
  namespace: option.any,
  name: option.any,
  isReference: option.flag,
  itemName: option.any,
  itemNamespace: option.any,
});

/** The base class of lists and maps, which write one element for each item. */
export abstract class CollectionType<Out, In extends object, Options extends ListOptions> extends Type<Out, In> {
  readonly options: Options;
  override readonly isReference: boolean;
  override readonly annotations: TypeAnnotations | undefined;
  // Made on first use, because the item's type may be lazy.
  #names: { readonly name: QName; readonly item: XmlName } | undefined;

  constructor(options: Options) {
    super();
    this.options = options;
    this.annotations = options.annotations;
    this.isReference = options.isReference ?? false;
  }

  /** WCF's names for the collection and for an item. */
  protected abstract defaultNames(): { name: string; namespace: string; itemName: string };

  get name(): QName {
    return this.#resolveNames().name;
  }

  /** The element of each item. */
  get itemName(): XmlName {
    return this.#resolveNames().item;
  }

  /** Starts the items. Returns `false` if it wrote a reference instead. */
  protected beginItems(writer: XmlWriter, value: In, context: WriteContext): boolean {
    if (this.isReference && !context.identify(writer, value)) return false;
    if (this.itemName.namespace !== "") writer.prefixFor(this.itemName.namespace);
    return true;
  }

  /**
   * Returns whether the reader is at another item. Throws on any other element, because skipping it would lose data.
   */
  protected atItem(reader: XmlReader, name: XmlName, context: ReadContext): boolean {
    if (!reader.moveToElement()) return false;
    if (
      (reader.localName === name.localName && reader.namespace === name.namespace) ||
      isMisplaced(reader, name, context)
    )
      return true;
    throw new SerializationError(`must be the element ${formatName(name)}, but is ${formatName(reader)}`);
  }

  #resolveNames(): { readonly name: QName; readonly item: XmlName } {
    if (this.#names === undefined) {
      // A collection that holds itself has all its names given, and could not work the defaults out.
      const given = this.options as { name: string; namespace: string; itemName: string };
      const isNamed = [given.name, given.namespace, given.itemName].every((name) => name !== undefined);
      const defaults = isNamed ? given : this.defaultNames();
      const {
        name = defaults.name,
        namespace = defaults.namespace,
        itemName = defaults.itemName,
        itemNamespace,
      } = this.options;
      this.#names = { name: { localName: name, namespace }, item: new XmlName(itemName, itemNamespace ?? namespace) };
    }
    return this.#names;
  }
}

/** The type of an array or a list. */
export class ListType<Out = unknown, In = Out> extends CollectionType<Out[], readonly In[], ListOptions> {
  readonly kind = "list";
  readonly item: MemberSpec;

  constructor(item: MemberSpec, options: ListOptions = {}) {
    super(options);
    LIST_OPTIONS.check("t.list()", options);
    refuseSensitive(item, "The item of a list");
    this.item = item;
  }

  /** The innermost item type, below all the levels of `rank`. */
  get cell(): MemberSpec {
    let { item } = this as ListType;
    for (let level = 1; level < (this.options.rank ?? 1); level++) ({ item } = item.type.resolved as ListType);
    return item;
  }

  protected defaultNames(): { name: string; namespace: string; itemName: string } {
    const { localName, namespace } = argumentName(this.item);
    return {
      name: `ArrayOf${localName}`,
      namespace: isBuiltIn(namespace) ? ARRAYS_NAMESPACE : namespace,
      itemName: this.item.type.name.localName,
    };
  }

  writeContent(writer: XmlWriter, value: readonly In[], context: WriteContext): void {
    if (!Array.isArray(value)) throw mismatch("an array", value);
    if (!this.beginItems(writer, value, context)) return;
    const { type: declared, traits } = context.encoded ? this.cell : this.item;
    const type = declared.resolved;
    const nullable = traits.nullable === true;
    const name = this.itemName;
    let items: readonly unknown[] = value;
    if (context.encoded) {
      const array = flattened(value, this.options.rank ?? 1);
      items = array.items;
      writer.attribute(ARRAY_TYPE, `${writer.qualify(type.name)}[${array.sizes}]`);
    } else if (type.packed && !nullable && value.length > 1 && isPackable(type.packed, value)) {
      writer.array(name, type.packed, value);
      return;
    }
    let index = 0;
    try {
      for (; index < items.length; index++) writeElement(writer, name, type, nullable, items[index], context);
    } catch (thrown) {
      throw within(index, thrown);
    }
  }

  readContent(reader: XmlReader, context: ReadContext): Out[] {
    const items: Out[] = [];
    const { type: declared, traits } = context.multiRefs ? this.cell : this.item;
    const type = declared.resolved;
    const nullable = traits.nullable === true;
    const name = this.itemName;
    const { rank = 1 } = this.options;
    const sizes = context.multiRefs && rank > 1 ? dimensionsOf(reader) : undefined;
    context.remember(reader, this, items);
    context.departures?.path.push("[]");
    try {
      if (context.multiRefs)
        readEncodedItems(reader, items, nullable, context, () => readValue(reader, type, nullable, context) ?? null);
      else
        for (reader.next(); this.atItem(reader, name, context); )
          items.push((readValue(reader, type, nullable, context) ?? null) as Out);
    } catch (thrown) {
      throw within(items.length, thrown);
    } finally {
      context.departures?.path.pop();
    }
    reader.next();
    if (sizes) for (const row of reshaped(items.splice(0), sizes, rank)) items.push(row as Out);
    return items;
  }
}

/** Whether a reply has an element in another namespace than its own, which is then noted. */
function isMisplaced(reader: XmlReader, name: QName, { departures }: ReadContext): boolean {
  if (
    !departures ||
    !reader.moveToElement() ||
    reader.localName !== name.localName ||
    reader.namespace === name.namespace
  )
    return false;
  departures.note("is sent in another namespace");
  return true;
}

// A list that fails this test is written item by item, so that the error has the path of the invalid value.
function isPackable(kind: string, values: readonly unknown[]): boolean {
  for (const value of values) {
    if (typeof value !== (kind === "boolean" ? "boolean" : "number")) return false;
    if (kind === "int" && !Object.is(value, (value as number) | 0)) return false;
    if (kind === "float" && !Number.isFinite(Math.fround(value as number))) return false;
  }
  return true;
}

/** The type of a dictionary. */
export class MapType<KeyOut = unknown, ValueOut = unknown, KeyIn = KeyOut, ValueIn = ValueOut> extends CollectionType<
  Map<KeyOut, ValueOut>,
  ReadonlyMap<KeyIn, ValueIn>,
  MapOptions
> {
  readonly kind = "map";
  readonly key: MemberSpec;
  readonly value: MemberSpec;
  #parts: readonly [XmlName, XmlName] | undefined;

  constructor(key: MemberSpec, value: MemberSpec, options: MapOptions = {}) {
    super(options);
    MAP_OPTIONS.check("t.map()", options);
    for (const part of [key, value]) refuseSensitive(part, "The key or value of a map");
    this.key = key;
    this.value = value;
  }

  protected defaultNames(): { name: string; namespace: string; itemName: string } {
    const itemName = genericName("KeyValueOf{0}{1}{#}", [argumentName(this.key), argumentName(this.value)]);
    return { name: `ArrayOf${itemName}`, namespace: ARRAYS_NAMESPACE, itemName };
  }

  /** The elements of an entry's key and of its value. */
  get partNames(): readonly [key: XmlName, value: XmlName] {
    const { namespace } = this.itemName;
    this.#parts ??= [
      new XmlName(this.options.keyName ?? "Key", namespace),
      new XmlName(this.options.valueName ?? "Value", namespace),
    ];
    return this.#parts;
  }

  writeContent(writer: XmlWriter, map: ReadonlyMap<KeyIn, ValueIn>, context: WriteContext): void {
    if (!(map instanceof Map)) throw mismatch("a Map", map);
    if (!this.beginItems(writer, map, context)) return;
    const [keyName, valueName] = this.partNames;
    const part = (name: XmlName, { type, traits }: MemberSpec, value: unknown): void => {
      writeElement(writer, name, type.resolved, traits.nullable === true, value, context);
    };
    for (const [key, value] of map) {
      try {
        writer.startElement(this.itemName);
        part(keyName, this.key, key);
        part(valueName, this.value, value);
        writer.endElement();
      } catch (thrown) {
        throw within(`[${show(key)}]`, thrown);
      }
    }
  }

  readContent(reader: XmlReader, context: ReadContext): Map<KeyOut, ValueOut> {
    const map = new Map<KeyOut, ValueOut>();
    const [keyName, valueName] = this.partNames;
    const part = (name: XmlName, { type, traits }: MemberSpec): unknown => {
      if (!isMisplaced(reader, name, context)) expectElement(reader, name);
      return readValue(reader, type.resolved, traits.nullable === true, context) ?? null;
    };
    context.remember(reader, this, map);
    context.departures?.path.push("[]");
    try {
      reader.next();
      while (this.atItem(reader, this.itemName, context)) {
        reader.next();
        const key = part(keyName, this.key) as KeyOut;
        if (map.has(key)) throw new SerializationError(`repeats the key ${show(key)}`);
        map.set(key, part(valueName, this.value) as ValueOut);
        while (reader.moveToElement()) reader.skip();
        reader.next();
      }
    } catch (thrown) {
      throw within(map.size, thrown);
    } finally {
      context.departures?.path.pop();
    }
    reader.next();
    return map;
  }
}
