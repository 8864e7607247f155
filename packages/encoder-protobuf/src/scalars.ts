import {
  dateTimeText,
  elementMessage,
  exactDateTime,
  isExactDateTime,
  type SimpleType,
  type Type,
} from "@indigojs/contract";
import { shortestFloat, TextXmlReader, TextXmlWriter, XSD_NAMESPACE } from "@indigojs/xml";
import { type Codec, count, enter, leave, readString, tagOf, UNFIT, Wire, writeString } from "./codec.ts";
import { malformed } from "./description.ts";
import { makeRoom } from "./writers.ts";

/** A type that is one protobuf value. Two sides agree on it when they have the same `kind`. */
export interface Scalar {
  readonly kind: string;
  readonly codec: Codec;
}

const boolean: Codec = {
  wire: Wire.varint,
  write(writer, value) {
    if (typeof value !== "boolean") throw UNFIT;
    writer.bool(value);
  },
  read: (reader) => reader.bool(),
};

const double: Codec = {
  wire: Wire.fixed64,
  write(writer, value) {
    if (typeof value !== "number") throw UNFIT;
    writer.double(value);
  },
  read: (reader) => reader.double(),
};

const float: Codec = {
  wire: Wire.fixed32,
  write(writer, value) {
    if (typeof value !== "number" || Number.isFinite(value) !== Number.isFinite(Math.fround(value))) throw UNFIT;
    writer.float(value);
  },
  read: (reader) => shortestFloat(reader.float()),
};

const string: Codec = { wire: Wire.delimited, write: writeString, read: readString };

const bytes: Codec = {
  wire: Wire.delimited,
  write(writer, value) {
    if (!(value instanceof Uint8Array)) throw UNFIT;
    makeRoom(writer, value.length);
    writer.bytes(value);
  },
  // A copy, so that a small value does not keep a whole message alive.
  read: (reader) => new Uint8Array(reader.bytes()),
};

const stream: Codec = {
  ...bytes,
  read(reader) {
    const data = reader.bytes();
    return {
      async *[Symbol.asyncIterator]() {
        if (data.length > 0) yield data;
      },
    };
  },
};

const UNIX_MS = tagOf(1, Wire.fixed64);
const EXACT = tagOf(2, Wire.delimited);

const dateTime: Codec = {
  wire: Wire.delimited,
  write(writer, value) {
    if (!(value instanceof Date) || Number.isNaN(value.getTime())) throw UNFIT;
    if (isExactDateTime(value)) writer.fork().uint32(EXACT).string(dateTimeText(value)).ldelim();
    else writer.uint32(9).uint32(UNIX_MS).double(value.getTime());
  },
  read(reader, reading) {
    const outer = enter(reader, reading);
    const tag = reader.uint32();
    const date =
      tag === EXACT ? exactDateTime(readString(reader)) : new Date(tag === UNIX_MS ? reader.double() : Number.NaN);
    if (reader.pos !== reader.len || Number.isNaN(date.getTime())) throw malformed("a DateTime holds no time");
    leave(reader, reading, outer);
    return date;
  },
};

function integer(type: Type): Scalar {
  const { min, max } = type as Type & { min: number; max: number };
  const signed = max < 2 ** 31;
  const checked = (value: unknown): number => {
    if (!Number.isInteger(value) || (value as number) < min || (value as number) > max) throw UNFIT;
    return value as number;
  };
  const codec: Codec = {
    wire: Wire.varint,
    write: (writer, value) => void (signed ? writer.sint32(checked(value)) : writer.uint32(checked(value))),
    read: (reader) => checked(signed ? reader.sint32() : reader.uint32()),
  };
  return { kind: signed ? "sint32" : "uint32", codec };
}

function long(signed: boolean): Scalar {
  const fit = signed ? BigInt.asIntN : BigInt.asUintN;
  const codec: Codec = {
    wire: Wire.fixed64,
    write(writer, given) {
      const value = Number.isSafeInteger(given) ? BigInt(given as number) : given;
      if (typeof value !== "bigint" || fit(64, value) !== value) throw UNFIT;
      writer.fixed32(Number(value & 0xffffffffn)).fixed32(Number((value >> 32n) & 0xffffffffn));
    },
    read: (reader) => fit(64, BigInt(reader.fixed32()) | (BigInt(reader.fixed32()) << 32n)),
  };
  return { kind: signed ? "sfixed64" : "fixed64", codec };
}

function text(kind: string, format: (value: never) => string, parse: (text: string) => unknown): Scalar {
  const codec: Codec = {
    wire: Wire.delimited,
    write: (writer, value) => writeString(writer, format(value as never)),
    read: (reader) => parse(readString(reader)),
  };
  return { kind, codec };
}

/** A type that protobuf has no form for goes as an element of text XML. */
export function xmlScalar(type: Type): Scalar {
  const element = elementMessage({ name: "value", namespace: "", type });
  const codec: Codec = {
    wire: Wire.delimited,
    write(writer, value) {
      const xml = new TextXmlWriter();
      element.write(xml, value);
      writer.string(xml.toString());
    },
    read(reader, reading) {
      const text = readString(reader);
      // Each such value has a reader of its own, and the shortest element has four characters.
      count(reading, text.length >> 2);
      return element.read(new TextXmlReader(text, reading.limits));
    },
  };
  return { kind: "xml", codec };
}

const BUILT_IN: ReadonlyMap<string, (type: Type) => Scalar> = new Map([
  ["boolean", () => ({ kind: "bool", codec: boolean })],
  ["double", () => ({ kind: "double", codec: double })],
  ["float", () => ({ kind: "float", codec: float })],
  ["string", () => ({ kind: "string", codec: string })],
  ["base64Binary", () => ({ kind: "bytes", codec: bytes })],
  ["dateTime", () => ({ kind: "dateTime", codec: dateTime })],
  ["long", () => long(true)],
  ["unsignedLong", () => long(false)],
  ...["byte", "short", "int", "unsignedByte", "unsignedShort", "unsignedInt"].map((name) => [name, integer] as const),
]);

/** The form of a type that is neither a record nor a collection. */
export function scalarOf(type: Type): Scalar {
  const { kind, name } = type;
  if (kind === "stream") return { kind: "bytes", codec: stream };
  if (kind === "dateTimeOffset") return text(kind, dateTimeText, exactDateTime);
  const builtIn = kind === "simple" && name.namespace === XSD_NAMESPACE ? BUILT_IN.get(name.localName) : undefined;
  if (builtIn) return builtIn(type);
  let root = type;
  while (root.kind === "restriction") root = (root as Type & { base: Type }).base;
  // A prefixed name means nothing outside its XML.
  const plain = root.kind === "simple" && root.name.localName !== "QName" && root.name.localName !== "NOTATION";
  if (!plain && root.kind !== "enum" && root.kind !== "flags") return xmlScalar(type);
  const simple = type as SimpleType;
  return text(
    `text:${plain ? root.name.localName : root.kind}`,
    (value) => simple.format(value),
    (raw) => simple.parse(raw),
  );
}
