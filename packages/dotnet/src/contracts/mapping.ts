import { AnyType, complexType, Member, type MemberSpec, type MemberTraits, type Type, t } from "@indigojs/contract";
import { MetadataError } from "@indigojs/metadata";
import { encodeXmlName, type QName } from "@indigojs/xml";
import {
  type Annotated,
  ancestorsOf,
  at,
  invalid,
  isNamed,
  locating,
  type NamedType,
  type Place,
  type TypeDef,
  type TypeRef,
} from "../model.ts";

const MAX_TYPES = 100_000;

/** A parameter, a result, a header or a member of a message's body. */
export interface Part extends Annotated {
  readonly role: "parameter" | "result" | "header" | "body";
  readonly name: string;
  readonly namespace: string;
  readonly type: TypeRef;
  readonly place: Place;
  readonly documentation?: string | undefined;
}

/** One of .NET's serializers. */
export interface Serializer {
  /** A part as a member, with its key. */
  part(part: Part): readonly [key: string, spec: MemberSpec];
  /** The type of a fault's detail, and its element. */
  detail(type: TypeRef, place: Place): { type: Type; element: QName };
  /** Makes a type that may stand for its base, or for `object`. */
  include(type: TypeRef, place: Place): void;
}

/** What the serializers share while they turn one set of contracts into types. */
export class Mapping {
  readonly warnings: Set<string> = new Set();
  /** Every named type so far. */
  readonly types: Type[] = [];
  /** .NET's `object`, which may hold any of them. */
  readonly anyType: Type;
  readonly system: (name: string) => TypeDef;
  /** Whether the user has named known types, which a method would give. */
  readonly hasKnownTypes: boolean;
  readonly #known: Type[] = [];
  readonly #pending: (() => unknown)[] = [];

  constructor(system: (name: string) => TypeDef, hasKnownTypes: boolean) {
    this.system = system;
    this.hasKnownTypes = hasKnownTypes;
    this.anyType = new AnyType(this.#known);
  }

  warn(place: Place, problem: string): void {
    this.warnings.add(at(place, problem));
  }

  /** A type that is made later, so that neither cycles nor long chains of types recurse. */
  later(place: Place, make: () => Type): Type {
    let state: Type | "making" | undefined;
    const get = (): Type => {
      if (state === "making") throw invalid(place, "This type is made of itself in a way that cannot be sent.");
      if (state) return state;
      state = "making";
      state = locating(place, make);
      this.types.push(state);
      return state;
    };
    this.defer(get);
    return t.lazy(get);
  }

  defer(work: () => unknown): void {
    if (this.#pending.push(work) > MAX_TYPES)
      throw new MetadataError(
        "METADATA_UNSUPPORTED",
        { document: "The contracts" },
        `They lead to more than ${MAX_TYPES} types.`,
      );
  }

  /** Makes every type that has been referred to. */
  finish(): void {
    for (const work of this.#pending) work();
    for (const type of this.types) this.#known.push(type);
  }

  /** A type whose content only code knows. It is carried as XML. */
  raw({ localName, namespace }: QName, content: "element" | "mixed"): Type {
    const any = content === "element" ? t.anyElement().optional() : t.anyElement().repeated();
    const members: Record<string, MemberSpec> =
      content === "element" ? { $any: any } : { $any: any, $attributes: t.anyAttribute };
    return complexType({ name: localName, namespace, members, mixed: content === "mixed" || undefined });
  }
}

export const withTraits = ({ type, traits }: MemberSpec, more: MemberTraits): MemberSpec =>
  new Member(type, { ...traits, ...more });

/** The name itself when it is free, or else with the lowest number that makes it so. It is then taken. */
export function claim(taken: Set<string>, name: string): string {
  let free = name;
  for (let n = 2; taken.has(free) || free === "__proto__"; n++) free = `${name}${n}`;
  taken.add(free);
  return free;
}

/** A name as WCF sends it. One that is valid already stays as it is, even where it looks escaped. */
export function encodeName(name: string): string {
  return /^[A-Za-z_][\w.-]*$/.test(name) ? name : encodeXmlName(name);
}

/** The interface or base of this name that a type has, with its arguments. */
export function ancestorNamed(type: NamedType, fullName: string): NamedType | undefined {
  return ancestorsOf(type).find((each) => isNamed(each, fullName)) as NamedType | undefined;
}

const PRIMITIVES: Readonly<Record<string, Type>> = {
  "System.Boolean": t.boolean,
  "System.SByte": t.byte,
  "System.Byte": t.unsignedByte,
  "System.Int16": t.short,
  "System.UInt16": t.unsignedShort,
  "System.Int32": t.int,
  "System.UInt32": t.unsignedInt,
  "System.Int64": t.long,
  "System.UInt64": t.unsignedLong,
  "System.Single": t.float,
  "System.Double": t.double,
  "System.Decimal": t.decimal,
  "System.String": t.string,
  "System.DateTime": t.dateTime,
  "System.Xml.XmlQualifiedName": t.xs.QName,
};

/** The type of XML Schema that both serializers give a type, or else one from a serializer's own table. */
export function primitiveOf(type: TypeRef, own: ReadonlyMap<string, Type>): Type | undefined {
  if (type.kind === "array") return type.rank === 1 && isNamed(type.element, "System.Byte") ? t.bytes : undefined;
  if (type.kind !== "named") return undefined;
  return Object.hasOwn(PRIMITIVES, type.def.fullName) ? PRIMITIVES[type.def.fullName] : own.get(type.def.fullName);
}

export const XML_SERIALIZABLE = "System.Xml.Serialization.IXmlSerializable";
