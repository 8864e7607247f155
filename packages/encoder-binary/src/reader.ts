import {
  BaseXmlReader,
  ByteSink,
  isXmlName,
  LimitError,
  type RawAttribute,
  valueToText,
  type XmlError,
  type XmlLimits,
  type XmlValue,
} from "@indigojs/xml";
import { ByteSource } from "./bytes.ts";
import { type ReaderSession, stringOf } from "./dictionary.ts";
import { dateTimeText, decimalText, GUID, readDateTime, timeSpanText, UNIQUE_ID } from "./dotnet-values.ts";
import { LETTERS, Record } from "./records.ts";

/** The options for reading binary XML. */
export interface BinaryXmlOptions extends XmlLimits {
  /** The maximum size of the text that a document's dictionary references can expand to. Default 32 MiB. */
  readonly maxMessageSize?: number | undefined;
}

const ARRAY_ITEM_SIZES: ReadonlyMap<number, number> = new Map([
  [Record.Bool, 1],
  [Record.Int16, 2],
  [Record.Int32, 4],
  [Record.Int64, 8],
  [Record.Float, 4],
  [Record.Double, 8],
  [Record.Decimal, 16],
  [Record.DateTime, 8],
  [Record.TimeSpan, 8],
  [Record.Uuid, 16],
]);

function isAttribute(type: number): boolean {
  return type >= Record.ShortAttribute && type < Record.ShortElement;
}

/** An array record, which reads as one element for each value. */
interface ArrayState {
  readonly type: number;
  /** Where the element's record begins. It is read again for each value. */
  readonly element: number;
  left: number;
}

/** Reads .NET binary XML (MC-NBFX) with the SOAP dictionary (MC-NBFS), and a session's when one is given. */
export class BinaryXmlReader extends BaseXmlReader {
  readonly #source: ByteSource;
  readonly #session: ReaderSession | undefined;
  readonly #maxExpanded: number;
  #expanded = 0;
  #endFollows = false;
  #sawRoot = false;
  #array: ArrayState | undefined;

  constructor(bytes: Uint8Array, options: BinaryXmlOptions = {}, session?: ReaderSession) {
    super(options);
    this.#source = new ByteSource(bytes);
    this.#session = session;
    this.#maxExpanded = options.maxMessageSize ?? 32 * 1024 * 1024;
    this.next();
  }

  /** The number of bytes read so far. */
  get offset(): number {
    return this.#source.position;
  }

  /** Whether the reader is inside an array record. */
  get inArray(): boolean {
    return this.#array !== undefined;
  }

  protected override malformed(problem: string): XmlError {
    return this.#source.error(problem);
  }

  // Nearly every value is one record that also ends its element.
  override readValue(): XmlValue {
    const type = this.#upcoming();
    if (type < Record.Zero || (type & 1) === 0) return super.readValue();
    this.#source.position++;
    const value = this.#text(type - 1);
    this.#endValue();
    return value;
  }

  override readInstant(): number | undefined {
    const source = this.#source;
    if (this.#upcoming() !== Record.DateTime + 1 || source.remaining < 9) return undefined;
    const parts = readDateTime(source.buffer, source.position + 1);
    if (parts === undefined || parts.ticks !== 0 || !parts.zoned || parts.local) return undefined;
    source.position += 9;
    this.#endValue();
    return parts.time;
  }

  /** Moves past the end of an element that held one record. A start tag mostly follows. */
  #endValue(): void {
    this.leave();
    const source = this.#source;
    const type = source.buffer[source.position] ?? 0;
    if (type < Record.ShortElement || type > Record.PrefixElementZ || this.depth === 0) this.advance();
    else {
      source.position++;
      this.#element(type);
    }
  }

  /** The type of the record behind a start tag, or 0. */
  #upcoming(): number {
    const source = this.#source;
    return this.kind === "start" && this.#array === undefined ? (source.buffer[source.position] ?? 0) : 0;
  }

  protected advance(): void {
    if (this.#endFollows) {
      this.#endFollows = false;
      this.kind = "end";
      return;
    }
    if (this.#array) {
      this.#advanceArray(this.#array);
      return;
    }
    const source = this.#source;
    while (source.buffer[source.position] === Record.Comment) {
      source.position++;
      source.slice(source.int31());
    }
    if (source.remaining === 0 && this.depth === 0 && this.#sawRoot) {
      this.kind = "eof";
      return;
    }
    const type = source.byte();
    if (type >= Record.ShortElement && type <= Record.PrefixElementZ && (this.depth > 0 || !this.#sawRoot)) {
      this.#sawRoot = true;
      this.#element(type);
    } else if (this.depth === 0) {
      throw this.malformed(`the record 0x${type.toString(16)} stands outside the root element`);
    } else if (type >= Record.Zero) {
      this.kind = "text";
      this.value = this.#text(type & ~1);
      this.#endFollows = (type & 1) === 1;
      if (typeof this.value === "object" && !this.#endFollows) this.value = this.#joinBytes(this.value);
    } else if (type === Record.EndElement) {
      this.kind = "end";
    } else if (type === Record.Array) {
      this.#beginArray();
    } else {
      throw this.malformed(`the record 0x${type.toString(16)} cannot stand in an element's content`);
    }
  }

  // A run of byte records is one value. Taken one by one, each would be padded where it became base64.
  #joinBytes(first: Uint8Array): Uint8Array {
    const source = this.#source;
    let joined: ByteSink | undefined;
    while (!this.#endFollows) {
      const type = source.buffer[source.position] ?? 0;
      if (type < Record.Bytes8 || type > Record.Bytes32 + 1) break;
      source.position++;
      if (joined === undefined) {
        joined = new ByteSink();
        joined.bytes(first);
      }
      joined.bytes(this.#text(type & ~1) as Uint8Array);
      this.#endFollows = (type & 1) === 1;
    }
    return joined?.written() ?? first;
  }

  #element(type: number): void {
    const source = this.#source;
    let prefix = "";
    if (type === Record.Element || type === Record.DictionaryElement) prefix = this.#name();
    else if (type >= Record.PrefixDictionaryElementA)
      prefix = LETTERS[(type - Record.PrefixDictionaryElementA) % 26] as string;
    const inDictionary = type >= Record.ShortDictionaryElement && type < Record.PrefixElementA;
    const localName = inDictionary ? this.#dictionaryString() : this.#name();
    this.enter();
    this.resolve(prefix, localName, isAttribute(source.buffer[source.position] ?? 0) ? this.#attributes() : undefined);
  }

  #attributes(): RawAttribute[] | undefined {
    const source = this.#source;
    let attributes: RawAttribute[] | undefined;
    while (isAttribute(source.buffer[source.position] ?? 0)) {
      const type = source.byte();
      if (type >= Record.ShortXmlns && type <= Record.DictionaryXmlns) {
        const declared = type & 1 ? this.#name() : "";
        this.declare(declared, type >= Record.ShortDictionaryXmlns ? this.#dictionaryString() : source.string());
      } else {
        attributes ??= [];
        // resolve() reports the excess.
        if (attributes.push(this.#attribute(type)) > this.maxAttributes) break;
      }
    }
    return attributes;
  }

  #attribute(type: number): RawAttribute {
    let prefix = "";
    if (type === Record.Attribute || type === Record.DictionaryAttribute) prefix = this.#name();
    else if (type >= Record.PrefixDictionaryAttributeA)
      prefix = LETTERS[(type - Record.PrefixDictionaryAttributeA) % 26] as string;
    const inDictionary = type >= Record.ShortDictionaryAttribute && type < Record.PrefixAttributeA;
    const localName = inDictionary ? this.#dictionaryString() : this.#name();
    if (prefix === "" && localName === "xmlns") throw this.malformed("xmlns is sent as an ordinary attribute");
    return { prefix, localName, namespace: "", value: valueToText(this.#text(this.#source.byte())) };
  }

  #name(): string {
    const { buffer, position } = this.#source;
    // Prefixes are mostly one letter.
    const letter = buffer[position] === 1 ? (buffer[position + 1] ?? 0) - 97 : -1;
    if (letter >= 0 && letter < 26) {
      this.#source.position += 2;
      return LETTERS[letter] as string;
    }
    const name = this.#source.string();
    if (!isXmlName(name)) throw this.malformed(`${JSON.stringify(name.slice(0, 60))} is not a legal name`);
    return name;
  }

  #dictionaryString(): string {
    const id = this.#source.int31();
    const text = stringOf(id, this.#session);
    if (text === undefined) throw this.malformed(`the ${id & 1 ? "session" : "static"} dictionary has no string ${id}`);
    // No real name is this long, so ordinary documents are not charged.
    if (text.length > 256) this.#charge(text.length);
    return text;
  }

  #charge(size: number): void {
    this.#expanded += size;
    if (this.#expanded > this.#maxExpanded)
      throw new LimitError("The message's expanded size in bytes", "maxMessageSize", this.#maxExpanded);
  }

  #text(type: number): XmlValue {
    const source = this.#source;
    const { buffer } = source;
    switch (type) {
      case Record.Zero:
        return 0;
      case Record.One:
        return 1;
      case Record.False:
        return false;
      case Record.True:
        return true;
      case Record.Int8:
        return buffer.readInt8(source.take(1));
      case Record.Int16:
        return buffer.readInt16LE(source.take(2));
      case Record.Int32:
        return buffer.readInt32LE(source.take(4));
      case Record.Int64:
        return buffer.readBigInt64LE(source.take(8));
      case Record.UInt64:
        return buffer.readBigUInt64LE(source.take(8));
      case Record.Float:
        return buffer.readFloatLE(source.take(4));
      case Record.Double:
        return buffer.readDoubleLE(source.take(8));
      case Record.Decimal:
        return this.#valid(decimalText(source.slice(16)), "decimal");
      case Record.DateTime:
        return dateTimeText(this.#valid(readDateTime(buffer, source.take(8)), "date"));
      case Record.TimeSpan:
        return timeSpanText(buffer.readBigInt64LE(source.take(8)));
      case Record.Uuid:
        return GUID.read(buffer, source.take(16));
      case Record.UniqueId:
        return UNIQUE_ID.read(buffer, source.take(16));
      case Record.Bool:
        return this.#valid([false, true][source.byte()], "boolean");
      case Record.Chars8:
      case Record.Chars16:
      case Record.Chars32:
        return source.utf8(this.#length(type - Record.Chars8));
      case Record.Bytes8:
      case Record.Bytes16:
      case Record.Bytes32:
        return source.slice(this.#length(type - Record.Bytes8));
      case Record.UnicodeChars8:
      case Record.UnicodeChars16:
      case Record.UnicodeChars32: {
        const bytes = source.slice(this.#length(type - Record.UnicodeChars8));
        const text = bytes.toString("utf16le");
        return this.#valid(bytes.length % 2 === 0 && text.isWellFormed() ? text : undefined, "UTF-16 text");
      }
      case Record.Empty:
        return "";
      case Record.Dictionary:
        return this.#dictionaryString();
      case Record.QNameDictionary:
        return `${this.#valid(LETTERS[source.byte()], "prefix")}:${this.#dictionaryString()}`;
      case Record.StartList:
        return this.#list();
      default:
        throw this.malformed(`0x${type.toString(16)} is not a text record`);
    }
  }

  // The records with 8-, 16- and 32-bit lengths lie 0, 2 and 4 from the first.
  #length(distance: number): number {
    const source = this.#source;
    if (distance === 0) return source.byte();
    return distance === 2 ? source.buffer.readUInt16LE(source.take(2)) : source.buffer.readInt32LE(source.take(4));
  }

  #valid<T>(value: T | undefined, what: string): T {
    if (value === undefined) throw this.malformed(`a record holds no valid ${what}`);
    return value;
  }

  #list(): string {
    const items: string[] = [];
    for (let type = this.#source.byte(); type !== Record.EndList; type = this.#source.byte()) {
      if (type === Record.StartList) throw this.malformed("a list holds another list");
      const text = valueToText(this.#text(type));
      this.#charge(text.length + 1);
      this.countElement();

      items.push(text);
    }
    return items.join(" ");
  }

  #beginArray(): void {
    const source = this.#source;
    const element = source.position;
    const start = source.byte();
    if (start < Record.ShortElement || start > Record.PrefixElementZ)
      throw this.malformed("an array has no element record");
    this.#element(start);
    const headerSize = source.position - element;
    if (source.byte() !== Record.EndElement) throw this.malformed("an array's element is not empty");
    const type = source.byte() - 1;
    const size = this.#valid(ARRAY_ITEM_SIZES.get(type), "array type");
    const left = source.int31();
    if (left === 0 || left * size > source.remaining) throw this.malformed(`an array claims ${left} values`);
    if (headerSize > 256) this.#charge(headerSize * left);
    this.#array = { type, element, left };
  }

  #advanceArray(array: ArrayState): void {
    const source = this.#source;
    if (this.kind === "start") {
      this.kind = "text";
      this.value = this.#text(array.type);
      this.#endFollows = true;
      if (--array.left === 0) this.#array = undefined;
      return;
    }
    const position = source.position;
    source.position = array.element;
    this.#element(source.byte());
    source.position = position;
  }
}
