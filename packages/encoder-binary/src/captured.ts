// A body that is encoded once and sent later, or again, perhaps on another connection.
import { MessageBody, type MessageVersion, NO_LIMITS } from "@indigojs/core";
import { ByteSink, checkSurrogates, copyNode, XmlError, XmlName, type XmlWriter } from "@indigojs/xml";
import { ByteSource } from "./bytes.ts";
import { BinaryXmlReader } from "./reader.ts";
import { BinaryXmlWriter, type Gaps, type NamedRecord } from "./writer.ts";

/** A record with a name in it. Its bytes depend on the dictionary of the session that carries it. */
interface Name {
  readonly number: number;
  readonly record: NamedRecord;
  readonly prefix: string;
  readonly text: string;
}

const MAX_KEPT_SIZE = 2 ** 18;
const WRAPPER = new XmlName("Body");

/** Numbers the names of many bodies, so that a body is nothing but bytes, and costs the garbage collector nothing. */
class Names {
  readonly list: Name[] = [];
  size = 0;
  readonly #latest = new Map<string, Name>();

  numberOf(record: NamedRecord, prefix: string, text: string): number {
    let name = this.#latest.get(text);
    if (name?.record !== record || name.prefix !== prefix) {
      name = { number: this.list.length + 1, record, prefix, text };
      this.list.push(name);
      this.#latest.set(text, name);
      this.size += 32 + prefix.length + text.length;
    }
    return name.number;
  }
}

/**
 * Writes finished records, with gaps for names and for long texts, which are cheaper to keep than to copy. A list of the
 * gaps follows: for each its distance from the one before, and 0 for the next text or else the number of its name.
 */
class Capturer implements Gaps {
  readonly #writer = new BinaryXmlWriter();
  readonly #names = new Names();
  readonly #gaps = new ByteSink();
  #texts: string[] | undefined;
  #lastGap = 0;

  constructor() {
    this.#writer.gaps = this;
  }

  /** Whether it has held so little that it is worth keeping. */
  get isSmall(): boolean {
    return this.#writer.sink.buffer.length + this.#names.size <= MAX_KEPT_SIZE;
  }

  capture(body: MessageBody, version: MessageVersion): MessageBody {
    const writer = this.#writer;
    const { sink } = writer;
    const gaps = this.#gaps;
    sink.length = gaps.length = this.#lastGap = 0;
    body.write(writer, version);
    if (writer.depth !== 0) throw new XmlError("The body has left an element open.");
    const size = sink.length;
    sink.range(gaps.buffer, 0, gaps.length);
    const texts = this.#texts;
    this.#texts = undefined;
    return new CapturedBody(sink.copy(), size, this.#names.list, texts);
  }

  name(record: NamedRecord, prefix: string, text: string): void {
    this.#gap(this.#names.numberOf(record, prefix, text));
  }

  longText(value: string): void {
    checkSurrogates(value);
    if (this.#texts) this.#texts.push(value);
    else this.#texts = [value];
    this.#gap(0);
  }

  #gap(filling: number): void {
    const { length } = this.#writer.sink;
    this.#gaps.int31(length - this.#lastGap);
    this.#gaps.int31(filling);
    this.#lastGap = length;
  }
}

class CapturedBody extends MessageBody {
  readonly #bytes: Buffer;
  readonly #size: number;
  readonly #names: readonly Name[];
  readonly #texts: readonly string[] | undefined;

  constructor(bytes: Buffer, size: number, names: readonly Name[], texts: readonly string[] | undefined) {
    super();
    this.#bytes = bytes;
    this.#size = size;
    this.#names = names;
    this.#texts = texts;
  }

  override get isCaptured(): boolean {
    return true;
  }

  override get size(): number {
    return this.#texts?.reduce((total, { length }) => total + length, this.#bytes.length) ?? this.#bytes.length;
  }

  write(writer: XmlWriter): void {
    // It was written with no default namespace around it.
    if (writer instanceof BinaryXmlWriter && writer.scope.lookup("") === "") this.#splice(writer);
    else this.#translate(writer);
  }

  #splice(writer: BinaryXmlWriter): void {
    const bytes = this.#bytes;
    const gaps = new ByteSource(bytes);
    gaps.position = this.#size;
    let done = 0;
    for (let texts = 0; gaps.remaining > 0; ) {
      const end = done + gaps.int31();
      writer.writeRecords(bytes, done, end);
      done = end;
      const filling = gaps.int31();
      if (filling === 0) writer.text(this.#texts?.[texts++] as string);
      else {
        const { record, prefix, text } = this.#names[filling - 1] as Name;
        writer.writeNamed(record, prefix, text);
      }
    }
    writer.writeRecords(bytes, done, this.#size);
  }

  #translate(writer: XmlWriter): void {
    const document = new BinaryXmlWriter();
    document.startElement(WRAPPER);
    this.#splice(document);
    document.endElement();
    const reader = new BinaryXmlReader(document.finish(), { ...NO_LIMITS, maxMessageSize: Infinity });
    for (reader.next(); reader.kind !== "end"; ) copyNode(reader, writer);
  }
}

// Taken while it is in use, since a getter in the body may send too, and not put back after a failure.
let idle: Capturer | undefined;

/** A body that no longer depends on the caller's values. */
export function capture(body: MessageBody, version: MessageVersion): MessageBody {
  const capturer = idle ?? new Capturer();
  idle = undefined;
  const captured = capturer.capture(body, version);
  if (capturer.isSmall) idle = capturer;
  return captured;
}
