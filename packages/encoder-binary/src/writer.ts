import { BaseXmlWriter, ByteSink, type LexicalKind, type PackedKind, utf8Size, type XmlName } from "@indigojs/xml";
import { idOf, type WriterSession } from "./dictionary.ts";
import {
  decimalBytes,
  fitsDateTime,
  GUID,
  type GuidForm,
  parseDateTime,
  timeSpanTicks,
  UNIQUE_ID,
  writeDateTime,
} from "./dotnet-values.ts";
import { Record } from "./records.ts";

const ARRAY_TYPES = {
  boolean: Record.Bool,
  int: Record.Int32,
  long: Record.Int64,
  float: Record.Float,
  double: Record.Double,
};

/** The first of the record types for an element, an attribute or a namespace declaration. */
export type NamedRecord = typeof Record.ShortElement | typeof Record.ShortAttribute | typeof Record.ShortXmlns;

/** Takes over the parts of a document that are to be written later. */
export interface Gaps {
  name(record: NamedRecord, prefix: string, text: string): void;
  longText(text: string): void;
}

const LONG_TEXT = 256;

/** Writes .NET binary XML (MC-NBFX) with the SOAP dictionary (MC-NBFS), and a session's when one is given. */
export class BinaryXmlWriter extends BaseXmlWriter {
  /** @internal */
  readonly sink: ByteSink = ByteSink.borrow();
  /** @internal A field and no subclass, so that V8 sees one kind of writer. */
  gaps: Gaps | undefined;
  readonly #session: WriterSession | undefined;
  // Where the last record begins, if it is text: an end tag can be folded into its type.
  #lastText = -1;

  constructor(session?: WriterSession) {
    super();
    this.#session = session;
    // An empty string table, which is what nearly every message of a session has.
    if (session) this.sink.byte(0);
  }

  /** Returns the document, preceded by its string table if there is a session. Call it only once. */
  finish(): Uint8Array {
    const bytes = this.sink.release();
    const table = this.#session?.takeTable();
    return table ? Buffer.concat([table, bytes.subarray(1)]) : bytes;
  }

  /** @internal Writes records that were made elsewhere. */
  writeRecords(bytes: Uint8Array, start: number, end: number): void {
    this.beginContent();
    this.sink.range(bytes, start, end);
  }

  /**
   * @internal All three lay out their record types alike: short, prefixed, and the same two with a dictionary string.
   * Elements and attributes go on with 26 for a one-letter prefix and a dictionary name, and 26 with a plain name.
   */
  writeNamed(record: NamedRecord, prefix: string, text: string): void {
    const { sink, gaps } = this;
    if (gaps) {
      gaps.name(record, prefix, text);
      return;
    }
    const id = idOf(text, this.#session);
    const letter = prefix.length === 1 && record !== Record.ShortXmlns ? prefix.charCodeAt(0) - 97 : -1;
    if (letter >= 0 && letter < 26) {
      const first =
        record === Record.ShortElement ? Record.PrefixDictionaryElementA : Record.PrefixDictionaryAttributeA;
      sink.byte(first + letter + (id === undefined ? 26 : 0));
    } else {
      sink.byte(record + (id === undefined ? 0 : 2) + (prefix === "" ? 0 : 1));
      if (prefix !== "") sink.string(prefix);
    }
    if (id === undefined) sink.string(text);
    else sink.int31(id);
  }

  /** Closes the start tag before content that is written elsewhere. Returns the number of bytes written so far. */
  protected beginContent(): number {
    this.inStartTag = false;
    this.#lastText = -1;
    return this.sink.length;
  }

  protected writeStart(prefix: string, name: XmlName): void {
    this.#lastText = -1;
    this.writeNamed(Record.ShortElement, prefix, name.localName);
  }

  protected writeDeclaration(prefix: string, namespace: string): void {
    this.writeNamed(Record.ShortXmlns, prefix, namespace);
  }

  protected writeAttribute(prefix: string, name: XmlName, value: string): void {
    this.writeNamed(Record.ShortAttribute, prefix, name.localName);
    if (value === "1") this.#record(Record.One);
    else if (value === "true") this.#record(Record.True);
    else if (value === "") this.#record(Record.Empty);
    else this.text(value);
    this.inStartTag = true;
    this.#lastText = -1;
  }

  protected writeEnd(): void {
    if (this.#lastText < 0) this.sink.byte(Record.EndElement);
    else (this.sink.buffer[this.#lastText] as number)++;
    this.#lastText = -1;
  }

  text(value: string): void {
    if (value === "") return;
    if (this.gaps && value.length >= LONG_TEXT) {
      this.beginContent();
      this.gaps.longText(value);
      return;
    }
    if (this.#record(Record.Chars8).shortAscii(value)) return;
    this.sink.length--;
    const size = utf8Size(value);
    this.#sized(Record.Chars8, size);
    this.sink.utf8(value, size);
  }

  override boolean(value: boolean): void {
    this.#record(value ? Record.True : Record.False);
  }

  override int(value: number): void {
    if (value === 0 || value === 1) {
      this.#record(value === 0 ? Record.Zero : Record.One);
    } else if ((value | 0) === value) {
      const size = value >= -128 && value < 128 ? 1 : value >= -32_768 && value < 32_768 ? 2 : 4;
      this.#record(Record.Int8 + (size & ~1)).integer(value, size);
    } else {
      this.#record(Record.Int64).int64(BigInt(value));
    }
  }

  override long(value: bigint): void {
    if (BigInt.asIntN(32, value) === value) this.int(Number(value));
    else if (BigInt.asIntN(64, value) === value) this.#record(Record.Int64).int64(value);
    else if (BigInt.asUintN(64, value) === value) this.#record(Record.UInt64).int64(value);
    else this.text(`${value}`);
  }

  override float(value: number): void {
    if (Object.is(value, value | 0) && Math.fround(value) === value) this.int(value);
    else this.#record(Record.Float).float(value);
  }

  override double(value: number): void {
    // .NET also shrinks a double to a float that equals it, but such a record has fewer digits when read as text.
    if (Object.is(value, value | 0)) this.int(value);
    else this.#record(Record.Double).double(value);
  }

  override bytes(value: Uint8Array): void {
    if (value.length === 0) return;
    this.#sized(Record.Bytes8, value.length);
    this.sink.bytes(value);
  }

  override instant(time: number): void {
    if (fitsDateTime(time)) this.#dateTime(time, 0, true);
    else super.instant(time);
  }

  override lexical(kind: LexicalKind, text: string): void {
    if (!this.#compact(kind, text)) this.text(text);
  }

  override array(name: XmlName, kind: PackedKind, values: readonly (number | boolean | bigint)[]): void {
    if (values.length === 0) return;
    const sink = this.sink;
    sink.byte(Record.Array);
    this.startElement(name);
    this.endElement();
    sink.byte(ARRAY_TYPES[kind] + 1);
    sink.int31(values.length);
    for (const value of values) {
      if (kind === "int") sink.integer(value as number, 4);
      else if (kind === "boolean") sink.byte(value ? 1 : 0);
      else if (kind === "long") sink.int64(BigInt(value));
      else sink[kind](value as number);
    }
  }

  #compact(kind: LexicalKind, text: string): boolean {
    switch (kind) {
      case "symbol": {
        const id = idOf(text, this.#session);
        if (id !== undefined) this.#record(Record.Dictionary).int31(id);
        return id !== undefined;
      }
      case "uniqueId":
        return this.#guid(Record.UniqueId, UNIQUE_ID, text);
      case "guid":
        return this.#guid(Record.Uuid, GUID, text);
      // A short decimal is smaller as text.
      case "decimal":
        return text.length > 15 && this.#fixed(Record.Decimal, decimalBytes(text));
      case "dateTime": {
        const parts = parseDateTime(text);
        if (parts) this.#dateTime(parts.time, parts.ticks, parts.zoned);
        return parts !== undefined;
      }
      case "duration":
        return this.#fixed(Record.TimeSpan, timeSpanTicks(text));
    }
  }

  #dateTime(time: number, ticks: number, zoned: boolean): void {
    const at = this.#record(Record.DateTime).reserve(8);
    writeDateTime(this.sink.buffer, at, time, ticks, zoned);
  }

  #guid(type: number, form: GuidForm, text: string): boolean {
    const sink = this.sink;
    const at = sink.reserve(17);
    sink.length = at;
    if (!form.write(sink.buffer, at + 1, text)) return false;
    this.#record(type).reserve(16);
    return true;
  }

  #fixed(type: number, value: Uint8Array | bigint | undefined): boolean {
    if (typeof value === "bigint") this.#record(type).int64(value);
    else if (value) this.#record(type).bytes(value);
    return value !== undefined;
  }

  #record(type: number): ByteSink {
    this.inStartTag = false;
    this.#lastText = this.sink.length;
    this.sink.byte(type);
    return this.sink;
  }

  #sized(first: number, size: number): void {
    const width = size < 0x100 ? 1 : size < 0x10000 ? 2 : 4;
    this.#record(first + (width & ~1)).integer(size, width);
  }
}
