import { ConfigurationError, defineOptions, option } from "@indigojs/core";
import { valueToText, type XmlValue, type XmlWriter } from "@indigojs/xml";
import { mismatch, within } from "../errors.ts";
import { annotationsOption, type TypeAnnotations } from "./annotations.ts";
import type { Departures } from "./departures.ts";
import { DATA_CONTRACT_NAMESPACE } from "./namespaces.ts";
import { SimpleType, wordsOf } from "./simple.ts";

/** An enum's members: their names, or their names with their numbers. Only the names travel. */
export type EnumValues = readonly string[] | Readonly<Record<string, number | bigint>>;

/** The union of an enum's names. An open enum takes any other string too. */
export type EnumName<V extends EnumValues, Open extends boolean = false> =
  (V extends readonly string[] ? V[number] : keyof V & string) | (Open extends true ? string & {} : never);

/** The definition of an enum or a set of flags. */
export interface EnumDefinition<V extends EnumValues = EnumValues, Open extends boolean = boolean> {
  readonly name: string;
  readonly namespace?: string | undefined;
  /** Names alone are numbered 0, 1, 2 in an enum, and 1, 2, 4 in flags. */
  readonly values: V;
  /**
   * The C# name of each member that `[EnumMember]` or `[XmlEnum]` renames, as in `{ "dark green": "DarkGreen" }`. WCF
   * uses these names in the address of a `webHttp()` request.
   */
  readonly dotnetNames?: Readonly<Record<string, string>> | undefined;
  /** `false` leaves the members' numbers and their type out of a published schema, as XmlSerializer does. */
  readonly publishNumbers?: boolean | undefined;
  /** Keeps names that the contract lacks, in place of refusing them. */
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

/** What enums and flags share. */
export abstract class NamedValuesType<Out, In> extends SimpleType<Out, In> {
  /** Each name with its number, in the order of their definition. */
  readonly values: ReadonlyMap<string, bigint>;
  /** The C# names of the members that have another name there. */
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

/** One of a set of names. */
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

/** Any number of a set of names, which travel with spaces between them. A name worth 0, such as `None`, is `[]`. */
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
    return Array.from(names, (name, index) => {
      try {
        if (/^$|[ \t\r\n]/.test(this.check(name))) throw mismatch("one name, with no white space", name);
        return name as Name;
      } catch (thrown) {
        throw within(index, thrown);
      }
    });
  }
}
