// The parts of a message that travel in its HTTP body.
import {
  absentValue,
  DataContract,
  Field,
  mismatch,
  PartsFormat,
  SerializationError,
  type Type,
  t,
  tagOf,
  withinMember,
} from "@indigojs/contract";
import { ConfigurationError, MessageBody } from "@indigojs/core";
import { sameName, TextXmlReader, TextXmlWriter, type XmlReader, type XmlWriter, XSI_NAMESPACE } from "@indigojs/xml";
import { parseWcfJson, readJson, readMembers } from "../json/reader.ts";
import { HINTING, PLAIN } from "../json/writer.ts";
import { CONTENT_TYPES, Content, formatOf, type WebFormat } from "./content.ts";

/** A message's values, by the keys of its parts. */
export type Parts = Record<string, unknown>;

/** `"script"` is bare in XML, and in JSON lies in the member `d`. */
export type Style = "bare" | "wrapped" | "script";

export function textOf({ bytes, charset }: Content): string {
  try {
    return new TextDecoder(charset ?? "utf-8", { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new SerializationError("is not text in its charset, which by default is UTF-8", "The body", { cause });
  }
}

export function xmlOf(write: (writer: XmlWriter) => void): Content {
  const writer = new TextXmlWriter();
  write(writer);
  return new Content(writer.toString(), CONTENT_TYPES.xml);
}

/** Reads a document to its end, since one that breaks off is not to be acted on. */
export function readXml<T>({ bytes, charset, limits }: Content, read: (reader: XmlReader) => T): T {
  const reader = new TextXmlReader(bytes, { ...limits, charset });
  reader.moveToElement();
  const value = read(reader);
  while (reader.kind !== "eof") reader.next();
  return value;
}

/** WCF names the root after a known type where it has one, and not after the declared type. */
function readRoot(reader: XmlReader, type: Type): unknown {
  if (/^\s*(?:true|1)\s*$/.test(reader.attribute("nil", XSI_NAMESPACE) ?? "")) return null;
  const derived = type instanceof DataContract && type.derived.find(({ rootName }) => sameName(rootName, reader));
  return derived
    ? { $type: tagOf([type, ...type.derived], derived), ...(derived.read(reader) as object) }
    : type.read(reader);
}

/** One value, which is not null, as a whole body. */
export function writeBare(type: Type, value: unknown, format: WebFormat): Content {
  if (format === "xml") return xmlOf((writer) => type.write(writer, value));
  return new Content(PLAIN.of(type)(value, 0), CONTENT_TYPES.json);
}

function formatIn({ type }: Content): WebFormat {
  const format = formatOf(type);
  if (format) return format;
  throw new SerializationError(
    `has the content type ${JSON.stringify(type)}, where application/json or application/xml was expected`,
    "The body",
  );
}

/** One value from a whole body. */
export function readBare(type: Type, content: Content): unknown {
  if (formatIn(content) === "xml") return readXml(content, (reader) => readRoot(reader, type));
  return readJson(type.nullable(), parseWcfJson(textOf(content), content.limits.maxDepth));
}

export class Payload {
  readonly #format: PartsFormat;
  readonly #fields: readonly Field[];
  readonly #style: Style | "raw";
  readonly #wrapped: PartsFormat;
  readonly #writeMembers: ReturnType<typeof PLAIN.members>;
  // A copy of a message is read back from XML, and its stream must then be at hand.
  readonly #buffered: PartsFormat;

  /** @param fields Those of the format's parts that the address does not hold. */
  constructor(what: string, format: PartsFormat, fields: readonly Field[], style: Style) {
    const isRaw = fields.some(({ type }) => type === t.stream);
    const names = fields.map(({ key }) => key).join(", ");
    if (format.headers.length > 0)
      throw new ConfigurationError(`${what} has SOAP headers, which webHttp() cannot carry.`);
    if (isRaw && fields.length > 1)
      throw new ConfigurationError(`${what} has a stream, which must be its whole body, but has ${names}.`);
    if (style !== "wrapped" && fields.length > 1)
      throw new ConfigurationError(
        `${what} has ${names} in its body, and a bare body holds one value. Give it web: { bodyStyle: "wrapped" }.`,
      );
    const asBytes = (field: Field): Field =>
      field.type === t.stream
        ? new Field(field.key, t.bytes.nullable().named(field.name.localName), field.name.namespace)
        : field;
    this.#format = format;
    this.#fields = fields;
    this.#style = isRaw ? "raw" : style;
    this.#wrapped = new PartsFormat({ wrapper: format.wrapper, body: fields });
    this.#buffered = isRaw ? new PartsFormat({ wrapper: format.wrapper, body: format.body.map(asBytes) }) : format;
    this.#writeMembers = PLAIN.members(fields, []);
  }

  /** All the parts of a body that is to be sent. */
  partsOf(body: MessageBody): Parts {
    const { typed } = body;
    return typed?.type === this.#format ? (typed.value as Parts) : body.read(this.#buffered);
  }

  write(parts: Parts, format: WebFormat): Content {
    const [field] = this.#fields;
    if (this.#style === "wrapped") {
      const own = Object.fromEntries(this.#fields.map((each) => [each.key, each.valueIn(parts)]));
      if (format === "json") return new Content(this.#writeMembers(own, 0, ""), CONTENT_TYPES.json);
      return xmlOf((writer) => this.#wrapped.write(writer, own));
    }
    const value = field?.valueIn(parts);
    const isNone = !field || (value === null && field.nullable) || (value === undefined && field.omissible);
    try {
      if (this.#style === "script" && format === "json")
        return new Content(`{"d":${isNone ? "null" : HINTING.of(field)(value, 0)}}`, CONTENT_TYPES.json);
      if (isNone) return new Content();
      if (value === null || value === undefined) PLAIN.of(field)(value, 0);
      if (this.#style !== "raw") return writeBare(field.type, value, format);
      if (value instanceof Uint8Array) return new Content(Buffer.from(value), "application/octet-stream");
      throw mismatch("bytes, or an async iterable of them", value);
    } catch (thrown) {
      throw field ? withinMember(field, thrown) : thrown;
    }
  }

  /** Reads its parts, with a stream as its bytes. */
  read(content: Content, into: Parts): Parts {
    const [field] = this.#fields;
    if (field === undefined) return into;
    const isEmpty = content.bytes.length === 0;
    if (this.#style === "raw") return Object.assign(into, { [field.key]: content.bytes });
    if (this.#style === "wrapped") {
      if (isEmpty || formatIn(content) === "json")
        return readMembers(this.#fields, isEmpty ? {} : parseWcfJson(textOf(content), content.limits.maxDepth), into);
      return Object.assign(
        into,
        readXml(content, (reader) => this.#wrapped.read(reader)),
      );
    }
    try {
      const value = isEmpty ? null : this.#readOne(field.type, content);
      const absent = field.nullable ? null : field.optional ? undefined : absentValue(field);
      if (value === null && absent === undefined && !field.optional)
        throw new SerializationError("is missing: the body is empty or null");
      if ((value ?? absent) !== undefined) into[field.key] = value ?? absent;
      return into;
    } catch (thrown) {
      throw withinMember(field, thrown);
    }
  }

  /** A body whose parts are read from what was received only when someone asks for them. */
  bodyOf(content: Content, read: () => Parts): MessageBody {
    return new ReceivedParts(
      this.#format,
      this.#style === "raw" ? this.#fields[0]?.key : undefined,
      content.size,
      read,
    );
  }

  #readOne(type: Type, content: Content): unknown {
    if (this.#style !== "script" || formatIn(content) === "xml") return readBare(type, content);
    const json = parseWcfJson(textOf(content), content.limits.maxDepth);
    return readJson(type.nullable(), (json as { d?: unknown } | null)?.d);
  }
}

// What a byte of JSON can come to as values.
const VALUE_COST = 8;

class ReceivedParts extends MessageBody {
  readonly #format: PartsFormat;
  readonly #stream: string | undefined;
  readonly #size: number;
  readonly #read: () => Parts;
  #charge: { add(bytes: number): void } | undefined;

  constructor(format: PartsFormat, stream: string | undefined, size: number, read: () => Parts) {
    super();
    this.#format = format;
    this.#stream = stream;
    this.#size = size;
    this.#read = read;
  }

  override get isCaptured(): boolean {
    return true;
  }

  override get size(): number {
    return this.#size;
  }

  override get firstElement(): PartsFormat["bodyElement"] {
    return this.#format.bodyElement;
  }

  override chargeTo(charge: { add(bytes: number): void }): void {
    this.#charge = charge;
  }

  override read<Out>(type: { read(reader: XmlReader): Out }): Out {
    if ((type as unknown) !== this.#format) return super.read(type);
    const parts = this.#read();
    if (this.#stream === undefined) this.#charge?.add(VALUE_COST * this.#size);
    else {
      const bytes = parts[this.#stream] as Uint8Array;
      parts[this.#stream] = {
        async *[Symbol.asyncIterator]() {
          if (bytes.length > 0) yield bytes;
        },
      };
    }
    return parts as Out;
  }

  write(writer: XmlWriter): void {
    this.#format.write(writer, this.#read());
  }
}
