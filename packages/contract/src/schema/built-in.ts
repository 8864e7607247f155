import {
  asBuffer,
  isXmlName,
  NamespaceScope,
  type QName,
  valueToText,
  XmlName,
  type XmlValue,
  type XmlWriter,
  XSD_NAMESPACE,
} from "@indigojs/xml";
import { mismatch } from "../errors.ts";
import { DURATION } from "../types/primitives.ts";
import { BigIntegerType, PatternType, SimpleType, StringType } from "../types/simple.ts";
import { SimpleListType } from "./simple-types.ts";

class HexBinaryType extends SimpleType<Uint8Array> {
  writeContent(writer: XmlWriter, value: Uint8Array): void {
    if (!(value instanceof Uint8Array)) throw mismatch("a Uint8Array", value);
    writer.text(asBuffer(value).toString("hex").toUpperCase());
  }

  parse(raw: XmlValue): Uint8Array {
    const text = valueToText(raw).trim();
    if (text.length % 2 === 1 || /[^\da-f]/i.test(text)) throw mismatch("pairs of hexadecimal digits", text);
    return new Uint8Array(Buffer.from(text, "hex"));
  }
}

class QNameType extends SimpleType<QName> {
  /** A name in no namespace can be written only where the element does not use the default one. */
  override elementName({ localName, namespace }: XmlName): XmlName {
    return new XmlName(localName, namespace, "e");
  }

  writeContent(writer: XmlWriter, value: QName): void {
    if (typeof value?.namespace !== "string" || typeof value.localName !== "string" || !isXmlName(value.localName))
      throw mismatch("a name: { localName, namespace }", value);
    writer.text(writer.qualify(value));
  }

  parse(raw: XmlValue, scope: NamespaceScope = NamespaceScope.root): QName {
    const name = scope.resolve(valueToText(raw));
    if (!name || !isXmlName(name.localName)) throw mismatch("a name whose prefix is declared", raw);
    return name;
  }
}

type StringName =
  | "anySimpleType"
  | "normalizedString"
  | "token"
  | "language"
  | "Name"
  | "NCName"
  | "NMTOKEN"
  | "ID"
  | "IDREF"
  | "ENTITY"
  | "NOTATION";
type TextName = StringName | "duration" | "gYear" | "gYearMonth" | "gMonth" | "gMonthDay" | "gDay";
type IntegerName = "positiveInteger" | "nonNegativeInteger" | "negativeInteger" | "nonPositiveInteger";

/** The XML Schema built-in types under `t.xs`. */
export type BuiltInTypes = { readonly [Name in TextName]: SimpleType<string> } & {
  readonly [Name in IntegerName]: SimpleType<bigint, bigint | number>;
} & { readonly [Name in "NMTOKENS" | "IDREFS" | "ENTITIES"]: SimpleType<string[], readonly string[]> } & {
  readonly hexBinary: SimpleType<Uint8Array>;
  readonly QName: SimpleType<QName>;
};

const STRINGS = "anySimpleType normalizedString token language Name NCName NMTOKEN ID IDREF ENTITY NOTATION".split(" ");
const strings = Object.fromEntries(STRINGS.map((name) => [name, new StringType(name)])) as Record<
  StringName,
  StringType
>;
const listOf = (item: StringType, name: string) => new SimpleListType(item, { name, namespace: XSD_NAMESPACE });
const calendar = (localName: string, form: string, example: string) =>
  new PatternType(
    { localName, namespace: XSD_NAMESPACE },
    new RegExp(`^${form}(?:Z|[+-]\\d\\d:\\d\\d)?$`),
    `a ${localName} such as "${example}"`,
  );
const MONTH = "(?:0[1-9]|1[0-2])";
const DAY = "(?:0[1-9]|[12]\\d|3[01])";

export const builtInTypes: BuiltInTypes = {
  ...strings,
  duration: new PatternType(
    { localName: "duration", namespace: XSD_NAMESPACE },
    DURATION,
    'a duration such as "P1Y2M"',
  ),
  gYear: calendar("gYear", "-?\\d{4,}", "2024"),
  gYearMonth: calendar("gYearMonth", `-?\\d{4,}-${MONTH}`, "2024-05"),
  gMonth: calendar("gMonth", `--${MONTH}(?:--)?`, "--05"),
  gMonthDay: calendar("gMonthDay", `--${MONTH}-${DAY}`, "--05-31"),
  gDay: calendar("gDay", `---${DAY}`, "---31"),
  positiveInteger: new BigIntegerType("positiveInteger", 1n),
  nonNegativeInteger: new BigIntegerType("nonNegativeInteger", 0n),
  negativeInteger: new BigIntegerType("negativeInteger", undefined, -1n),
  nonPositiveInteger: new BigIntegerType("nonPositiveInteger", undefined, 0n),
  NMTOKENS: listOf(strings.NMTOKEN, "NMTOKENS"),
  IDREFS: listOf(strings.IDREF, "IDREFS"),
  ENTITIES: listOf(strings.ENTITY, "ENTITIES"),
  hexBinary: new HexBinaryType("hexBinary"),
  QName: new QNameType("QName"),
};
