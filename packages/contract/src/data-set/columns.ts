// How the types of columns appear in a DataSet's schema, and how their cells are read and written.
import { sameName, XmlName, type XmlReader, type XmlWriter, XSD_NAMESPACE } from "@indigojs/xml";
import { mismatch, SerializationError } from "../errors.ts";
import { builtInTypes } from "../schema/built-in.ts";
import { AnyType } from "../types/any-type.ts";
import { type Primitives, primitives } from "../types/primitives.ts";
import type { ReadContext, WriteContext } from "../types/references.ts";
import type { SimpleType } from "../types/simple.ts";
import type { Type } from "../types/type.ts";
import { type ColumnType, type DataColumn, MSDATA } from "./values.ts";

/** The types that XML Schema cannot name, by their names in .NET. */
const DOTNET: Readonly<Partial<Record<ColumnType, string>>> = {
  guid: "System.Guid",
  dateTimeOffset: "System.DateTimeOffset",
  integer: "System.Numerics.BigInteger",
  anyType: "System.Object",
  char: "System.Char",
};
const BY_DOTNET = new Map(Object.entries(DOTNET).map(([type, name]) => [name, type as ColumnType]));
const BY_SCHEMA = new Map<string, ColumnType>([
  ...Object.entries(primitives)
    .filter(([, { name }]) => name.namespace === XSD_NAMESPACE)
    .map(([key, { name }]) => [name.localName, key as ColumnType] as const),
  ...["positive", "negative", "nonPositive", "nonNegative"].map((sign) => [`${sign}Integer`, "integer"] as const),
  ["duration", "duration"],
  ["anyType", "anyType"],
]);
const INSTANCE_TYPE = new XmlName("InstanceType", MSDATA, "msdata");

const typeNamed = (dotnetName: string | undefined): ColumnType | undefined =>
  BY_DOTNET.get(dotnetName?.split(",")[0]?.trim() ?? "");

/** The properties that a row has besides its cells. */
export const ROW_MARKS: readonly string[] = ["$state", "$original", "$error", "$columnErrors"];

/** Throws for a column's name that a row needs for itself. */
export function checkColumnName(name: string): string {
  if (!ROW_MARKS.includes(name)) return name;
  throw new SerializationError(`has a column named ${name}, which a row keeps for its own use`);
}

/** A column's type in XML Schema, and its `msdata:DataType` when it needs one. */
export function declarationOf({ type, schemaType }: DataColumn): { schemaType: string; dataType: string | undefined } {
  if (type !== "anyType" && !Object.hasOwn(primitives, type))
    throw mismatch(`one of ${Object.keys(primitives).join(", ")} or anyType`, type);
  if (schemaType !== undefined) return { schemaType, dataType: undefined };
  if (type === "char" || type === "guid")
    return { schemaType: "string", dataType: type === "guid" ? DOTNET.guid : undefined };
  const dataType = DOTNET[type];
  return { schemaType: dataType ? "anyType" : primitives[type as keyof Primitives].name.localName, dataType };
}

/** The reverse of {@link declarationOf}. A `DataType` that says no more than `type` is not given back. */
export function columnTypeOf(
  schemaType: string,
  dataType: string | undefined,
  isOneCharacter: boolean,
): Pick<DataColumn, "type" | "schemaType"> & { dataType: string | undefined } {
  const named = typeNamed(dataType);
  if (named || isOneCharacter) return { type: named ?? "char", dataType: undefined };
  const type = BY_SCHEMA.get(schemaType) ?? "string";
  return declarationOf({ name: "", type }).schemaType === schemaType
    ? { type, dataType }
    : { type, schemaType, dataType };
}

/** What a cell of a simple type is read and written as. A DataSet sends these two as plain text. */
export function simpleTypeOf(type: ColumnType): SimpleType {
  if (type === "char" || type === "anyType") return primitives.string;
  return type === "dateTimeOffset" ? primitives.dateTime : primitives[type];
}

/** The cells of an `object` column, each of which says its type. */
class ObjectCell extends AnyType<unknown, unknown> {
  constructor() {
    super([builtInTypes.duration]);
  }

  override writeContent(writer: XmlWriter, value: unknown, context: WriteContext): void {
    const { $type, value: inner } = value as { $type?: ColumnType; value?: unknown };
    if ($type === "duration")
      super.writeContent(writer, { $type: `{${XSD_NAMESPACE}}duration`, value: inner }, context);
    else if ($type === undefined || !Object.hasOwn(DOTNET, $type)) super.writeContent(writer, value, context);
    else {
      writer.attribute(INSTANCE_TYPE, DOTNET[$type] as string);
      simpleTypeOf($type).writeContent(writer, inner);
    }
  }

  override readContent(reader: XmlReader, context: ReadContext): unknown {
    const $type = typeNamed(reader.attributes.find((each) => sameName(each, INSTANCE_TYPE))?.value);
    if ($type && $type !== "anyType") return { $type, value: simpleTypeOf($type).readContent(reader) };
    const cell = super.readContent(reader, context) as { $type: string };
    return cell.$type.endsWith("}duration") ? { ...cell, $type: "duration" } : cell;
  }
}

const OBJECT_CELL = new ObjectCell();

/** Returns the type that reads and writes a column's cells when they are elements. */
export function cellTypeOf(type: ColumnType): Type {
  return type === "anyType" ? OBJECT_CELL : simpleTypeOf(type);
}
