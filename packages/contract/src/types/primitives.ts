import { XSD_NAMESPACE } from "@indigojs/xml";
import { BytesType } from "./binary.ts";
import { DateTimeOffsetType, DateTimeType } from "./date-time.ts";
import { SERIALIZATION_NAMESPACE } from "./namespaces.ts";
import {
  BigIntegerType,
  BooleanType,
  CharType,
  DoubleType,
  FloatType,
  IntegerType,
  PatternType,
  type SimpleType,
  StringType,
} from "./simple.ts";
import type { Type } from "./type.ts";

/** The built-in types, by the names that `t` and `$type` give them. */
export interface Primitives {
  readonly boolean: SimpleType<boolean>;
  /** .NET's `sbyte`. */
  readonly byte: SimpleType<number>;
  readonly short: SimpleType<number>;
  readonly int: SimpleType<number>;
  readonly long: SimpleType<bigint, bigint | number>;
  /** .NET's `byte`. */
  readonly unsignedByte: SimpleType<number>;
  readonly unsignedShort: SimpleType<number>;
  readonly unsignedInt: SimpleType<number>;
  readonly unsignedLong: SimpleType<bigint, bigint | number>;
  readonly integer: SimpleType<bigint, bigint | number>;
  readonly float: SimpleType<number>;
  readonly double: SimpleType<number>;
  /** .NET's `decimal`, as a string that keeps its exact value and scale: `"1.50"`. */
  readonly decimal: SimpleType<string>;
  readonly string: SimpleType<string>;
  readonly char: SimpleType<string>;
  readonly guid: SimpleType<string>;
  readonly anyURI: SimpleType<string>;
  /** .NET's `TimeSpan`, in ISO 8601 form: `"PT1H30M"`. */
  readonly duration: SimpleType<string>;
  readonly date: SimpleType<string>;
  readonly time: SimpleType<string>;
  readonly dateTime: SimpleType<Date>;
  readonly dateTimeOffset: Type<Date>;
  readonly bytes: SimpleType<Uint8Array>;
}

const xsd = (localName: string) => ({ localName, namespace: XSD_NAMESPACE });
const wcf = (localName: string) => ({ localName, namespace: SERIALIZATION_NAMESPACE });

export const DURATION: RegExp = /^-?P(?=.)(?:\d+Y)?(?:\d+M)?(?:\d+D)?(?:T(?=.)(?:\d+H)?(?:\d+M)?(?:\d+(?:\.\d+)?S)?)?$/;

export const primitives: Primitives = {
  boolean: new BooleanType("boolean"),
  byte: new IntegerType("byte", -128, 127),
  short: new IntegerType("short", -32_768, 32_767),
  int: new IntegerType("int", -(2 ** 31), 2 ** 31 - 1),
  long: new BigIntegerType("long", -(2n ** 63n), 2n ** 63n - 1n),
  unsignedByte: new IntegerType("unsignedByte", 0, 255),
  unsignedShort: new IntegerType("unsignedShort", 0, 65_535),
  unsignedInt: new IntegerType("unsignedInt", 0, 2 ** 32 - 1),
  unsignedLong: new BigIntegerType("unsignedLong", 0n, 2n ** 64n - 1n),
  integer: new BigIntegerType("integer"),
  float: new FloatType("float"),
  double: new DoubleType("double"),
  decimal: new PatternType(
    xsd("decimal"),
    /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/,
    'a decimal in a string, such as "12.50"',
    "decimal",
  ),
  string: new StringType("string"),
  char: new CharType(),
  guid: new PatternType(
    wcf("guid"),
    /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i,
    "a GUID such as 6f9619ff-8b86-d011-b42d-00c04fc964ff",
    "guid",
  ),
  anyURI: new StringType("anyURI"),
  duration: new PatternType(wcf("duration"), DURATION, 'a duration such as "PT1H30M"', "duration"),
  date: new PatternType(
    xsd("date"),
    /^-?\d{4,}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])(?:Z|[+-]\d\d:\d\d)?$/,
    'a date such as "2024-05-31"',
  ),
  time: new PatternType(
    xsd("time"),
    /^(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?|24:00:00)(?:Z|[+-]\d\d:\d\d)?$/,
    'a time such as "13:45:00"',
  ),
  dateTime: new DateTimeType("dateTime"),
  dateTimeOffset: new DateTimeOffsetType(),
  bytes: new BytesType("base64Binary"),
};
