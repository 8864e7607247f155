// A router, a log or a store may need a body as XML, and has no contract for it. So one is made from its description.
import {
  complexType,
  type DataContract,
  Field,
  type MemberSpec,
  PartsFormat,
  Type,
  t,
  type WriteContext,
} from "@indigojs/contract";
import { type QName, XmlElement, XmlName, type XmlReader, type XmlWriter } from "@indigojs/xml";
import { type Description, malformed, type Ref, type Shape, type Slot } from "./description.ts";

/** An element's attributes and content, whatever they are. */
class RawXml extends Type<XmlElement, XmlElement> {
  readonly kind = "raw";
  readonly name: QName = t.anyType.name;

  writeContent(writer: XmlWriter, value: XmlElement, context: WriteContext): void {
    t.anyType.writeContent(writer, { $type: "$xml", value }, context);
  }

  readContent(reader: XmlReader): XmlElement {
    return XmlElement.read(reader);
  }

  // An xsi:type in it may name a type in no namespace.
  override elementName(name: XmlName): XmlName {
    return new XmlName(name.localName, name.namespace, "e");
  }
}

const SCALARS: ReadonlyMap<string, Type> = new Map(
  Object.entries({
    bool: t.boolean,
    sint32: t.int,
    uint32: t.unsignedInt,
    sfixed64: t.long,
    fixed64: t.unsignedLong,
    float: t.float,
    double: t.double,
    string: t.string,
    bytes: t.bytes,
    dateTime: t.dateTime,
    dateTimeOffset: t.dateTimeOffset,
    xml: new RawXml(),
  }),
);

/** The loosest format that has a description's names and numbers. */
export function mirrorOf(shapes: Description): PartsFormat {
  const types = new Map<number, Type>();

  const typeOf = (ref: Ref): Type => {
    if (typeof ref === "number") return t.lazy(() => types.get(ref) as Type);
    const scalar = ref.startsWith("text:") ? t.string : SCALARS.get(ref);
    if (scalar === undefined) throw malformed(`its schema has the unknown type ${JSON.stringify(ref.slice(0, 40))}`);
    return scalar;
  };

  const membersOf = ([, name, slots]: Shape): [string, MemberSpec][] =>
    slots.map(([number, type, localName, namespace = name[1] ?? ""]) => [
      `f${number}`,
      typeOf(type).nullable().optional().named(localName, namespace).field(number),
    ]);

  const record = (shape: Shape, restricts?: DataContract): DataContract => {
    const [name, namespace = ""] = shape[1];
    return complexType<unknown>({ name, namespace, members: Object.fromEntries(membersOf(shape)), restricts });
  };

  let budget = 100_000;
  for (const [index, shape] of shapes.entries()) {
    const [kind, [name, namespace = ""], slots, derived = []] = shape;
    if (index === 0) continue;
    if (kind === "list") {
      const [, item, itemName, itemNamespace] = slots[0] as Slot;
      types.set(index, t.list(typeOf(item).nullable(), { name, namespace, itemName, itemNamespace }));
      continue;
    }
    const base = record(shape);
    types.set(index, base);
    for (const [, ref] of derived) {
      const child = typeof ref === "number" ? shapes[ref] : undefined;
      budget -= derived.length + (child?.[2].length ?? 0);
      if (child === undefined || budget < 0) throw malformed("its schema has too many derived types");
      record(child, base);
    }
  }
  const root = shapes[0] as Shape;
  const [name, namespace = ""] = root[1];
  return new PartsFormat({
    wrapper: name === "" ? undefined : new XmlName(name, namespace),
    body: membersOf(root).map(([key, spec]) => new Field(key, spec, namespace)),
  });
}
