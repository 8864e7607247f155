import { ConfigurationError, defineOptions, option } from "@indigojs/core";
import { valueToText, type XmlValue, type XmlWriter } from "@indigojs/xml";
import { mapEach, mismatch } from "../errors.ts";
import { annotationsOption, type TypeAnnotations } from "./annotations.ts";
import type { Departures } from "./departures.ts";
import { DATA_CONTRACT_NAMESPACE } from "./namespaces.ts";
import { SimpleType, wordsOf } from "./simple.ts";

/** An enum's members: a list of names, or names mapped to numbers. Only the names are sent. */
export type EnumValues = readonly string[] | Readonly<Record<string, number | bigint>>;

/** The union of an enum's names. An open enum also accepts any other string. */
export type EnumName<V extends EnumValues, Open extends boolean = false> =
  (V extends readonly string[] ? V[number] : keyof V & string) | (Open extends true ? string & {} : never);

/** The definition of an enum or a set of flags. */
export interface EnumDefinition<V extends EnumValues = EnumValues, Open extends boolean = boolean> {
  readonly name: string;
  readonly namespace?: string | undefined;
  /** The members. A list of names is numbered 0, 1, 2 in an enum, and 1, 2, 4 in flags. */
  readonly values: V;
  /**
   * The C# name of each member that `[EnumMember]` or `[XmlEnum]` renames, as in `{ "dark green": "DarkGreen" }`. WCF
   * uses these names in the address of a `webHttp()` request.
   */
  readonly dotnetNames?: Readonly<Record<string, string>> | undefined;
  /** `false` leaves the members' numbers and their type out of a published schema, as XmlSerializer does. */
  readonly publishNumbers?: boolean | undefined;
  /** Accepts names that the contract does not list, instead of rejecting them. */
  readonly open?: Open | undefined;
  readonly documentation?: string | undefined;
  readonly annotations?: TypeAnnotations | undefined;
}

const ENUM_DEFINITION = defineOptions<EnumDefinition>({
  name: option.any,
  namespace: option.any,
  values: option.any,
  dotnetNames: option.any,
  publishNumbers: option.flag,
  open: option.any,
  documentation: option.any,
  annotations: annotationsOption,
});

/** The base class of enum and flags types. */
export abstract class NamedValuesType<Out, In> extends SimpleType<Out, In> {
  /** Maps each name to its number, in definition order. */
  readonly values: ReadonlyMap<string, bigint>;
  /** The C# names of the members whose wire name is different. */
  readonly dotnetNames: ReadonlyMap<string, string>;
  readonly publishNumbers: boolean;
  readonly open: boolean;
  readonly documentation: string | undefined;
  override readonly annotations: TypeAnnotations | undefined;

  constructor(definition: EnumDefinition, numberAt: (index: bigint) => bigint) {
    super(definition.name, definition.namespace ?? DATA_CONTRACT_NAMESPACE);
    ENUM_DEFINITION.check(`The enum ${definition.name}`, definition);
    const { values } = definition;
    if (typeof definition.name !== "string" || typeof values !== "object") {
      throw new ConfigurationError(
        'An enum needs a name and values: t.enum({ name: "Color", values: ["Red", "Green"] }).',
      );
    }
    this.values = new Map(
      Array.isArray(values)
        ? values.map((name, index) => [name, numberAt(BigInt(index))])
        : Object.entries(values).map(([name, value]) => [name, BigInt(value)]),
    );
    this.dotnetNames = new Map(Object.entries(definition.dotnetNames ?? {}));
    for (const [name, dotnetName] of this.dotnetNames)
      if (!this.values.has(name) || typeof dotnetName !== "string")
        throw new ConfigurationError(
          `The enum ${definition.name} has ${JSON.stringify(name)} in dotnetNames. Each key must be one of its values, with the member's C# name as a string.`,
        );
    this.publishNumbers = definition.publishNumbers ?? true;
    this.open = definition.open ?? false;
    this.documentation = definition.documentation;
    this.annotations = definition.annotations;
  }

  protected override parseOther(text: string, departures: Departures): unknown {
    departures.breach(`has a value that ${this.name.localName} lacks`);
    return this.kind === "flags" ? wordsOf(text).filter((name) => this.values.get(name) !== 0n) : text;
  }

  protected check(name: string): string {
    if (typeof name === "string" && (this.open || this.values.has(name))) return name;
    const names = [...this.values.keys()];
    throw mismatch(`one of ${names.slice(0, 12).join(", ")}${names.length > 12 ? ", …" : ""}`, name);
  }
}

/** An enum type, whose value is one of a set of names. */
export class EnumType<Name extends string = string> extends NamedValuesType<Name, Name> {
  override readonly kind = "enum";

  constructor(definition: EnumDefinition) {
    super(definition, (index) => index);
  }

  writeContent(writer: XmlWriter, value: Name): void {
    writer.text(this.check(value));
  }

  parse(raw: XmlValue): Name {
    const text = valueToText(raw);
    return this.check(this.values.has(text) ? text : text.trim()) as Name;
  }
}

/**
 * A flags type, whose value is an array of names, sent separated by spaces. A name whose number is 0, such as `None`,
 * is `[]`.
 */
export class FlagsType<Name extends string = string> extends NamedValuesType<Name[], readonly Name[]> {
  override readonly kind = "flags";

  constructor(definition: EnumDefinition) {
    super(definition, (index) => 1n << index);
  }

  writeContent(writer: XmlWriter, value: readonly Name[]): void {
    if (!Array.isArray(value)) throw mismatch("an array of names", value);
    const names = value.length > 0 ? this.#checkAll(value) : [...this.values.keys()].filter(this.#isZero).slice(0, 1);
    writer.text(names.join(" "));
  }

  parse(raw: XmlValue): Name[] {
    return this.#checkAll(wordsOf(raw)).filter((name) => !this.#isZero(name));
  }

  readonly #isZero = (name: string): boolean => this.values.get(name) === 0n;

  #checkAll(names: readonly string[]): Name[] {
    return mapEach(names, (name) => {
      if (/^$|[ \t\r\n]/.test(this.check(name))) throw mismatch("one name, with no white space", name);
      return name as Name;
    });
  }
}
