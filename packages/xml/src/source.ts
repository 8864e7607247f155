// Turns ranges of a UTF-8 document into strings.
import { expectedAt } from "./vocabulary.ts";

const [TAB, LF, CR, SPACE, HASH, AMPERSAND, SEMICOLON, X] = [9, 10, 13, 0x20, 0x23, 0x26, 0x3b, 0x78];
const WINDOW = 16 * 1024;
// V8 copies a slice of up to this length. A longer one refers to its source.
const COPIED = 12;
const MAX_REFERENCE = 12;
const ENTITIES = ["amp&", "lt<", "gt>", 'quot"', "apos'"].map((entity) => Buffer.from(entity));
const scratch = Buffer.alloc(4096);

/** What a range of bytes is, which decides how its references and white space are read. */
export type RangeKind = "text" | "attribute" | "cdata";

/** A document's bytes, which are known to be valid UTF-8. */
export class Source {
  readonly bytes: Buffer;
  readonly #view: DataView;
  // Slicing a string is several times as fast as decoding a few bytes.
  #window = "";
  #windowStart = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Whether the bytes at `at` are those at an earlier place. */
  repeats(earlier: number, at: number, length: number): boolean {
    const { bytes } = this;
    if (at + length > bytes.length) return false;
    if (length < 4) {
      for (let index = 0; index < length; index++) if (bytes[earlier + index] !== bytes[at + index]) return false;
      return true;
    }
    const view = this.#view;
    const last = length - 4;
    for (let index = 0; index < last; index += 4)
      if (view.getInt32(earlier + index, true) !== view.getInt32(at + index, true)) return false;
    return view.getInt32(earlier + last, true) === view.getInt32(at + last, true);
  }

  /** Returns a range of ASCII. Unless `owned`, the string may keep a part of the document alive. */
  ascii(start: number, end: number, owned: boolean): string {
    if (end - start > (owned ? COPIED : WINDOW >> 4)) return this.bytes.toString("latin1", start, end);
    if (start < this.#windowStart || end > this.#windowStart + this.#window.length) {
      this.#window = this.bytes.toString("latin1", start, start + WINDOW);
      this.#windowStart = start;
    }
    return this.#window.slice(start - this.#windowStart, end - this.#windowStart);
  }

  /** Returns a range that is written as it is meant, if a contract has it as a name or a namespace. */
  expected(start: number, end: number): string | undefined {
    return expectedAt(this.#view, start, end - start);
  }

  /** Returns a range with its references replaced and its white space normalized, or `undefined` if a reference is in doubt. */
  decode(start: number, end: number, kind: RangeKind): string | undefined {
    const { bytes } = this;
    // No reference is shorter than the character that it stands for.
    const out = end - start > scratch.length ? Buffer.allocUnsafe(end - start) : scratch;
    const isAttribute = kind === "attribute";
    let length = 0;
    for (let at = start; at < end; at++) {
      let byte = bytes[at] as number;
      if (byte === AMPERSAND && kind !== "cdata") {
        const from = at + 1;
        while (at < end && at - from < MAX_REFERENCE && bytes[at] !== SEMICOLON) at++;
        if (at === end || bytes[at] !== SEMICOLON) return undefined;
        byte = bytes[from] === HASH ? this.#character(from + 1, at) : this.#entity(from, at);
        if (byte < 0) return undefined;
        if (byte > 0x7f) {
          length += out.write(String.fromCodePoint(byte), length);
          continue;
        }
      } else if (byte <= CR) {
        if (byte === CR && bytes[at + 1] === LF) at++;
        byte = isAttribute ? SPACE : byte === TAB ? TAB : LF;
      }
      out[length++] = byte;
    }
    return out.toString("utf8", 0, length);
  }

  #entity(start: number, end: number): number {
    const { bytes } = this;
    for (const entity of ENTITIES) {
      let index = 0;
      while (start + index < end && entity[index] === bytes[start + index]) index++;
      if (index === end - start && index === entity.length - 1) return entity[index] as number;
    }
    return -1;
  }

  /** The code point of a character reference. Control characters pass, since WCF sends them so. */
  #character(start: number, end: number): number {
    const { bytes } = this;
    const radix = bytes[start] === X ? 16 : 10;
    let code = -1;
    for (let at = radix === 16 ? start + 1 : start; at < end; at++) {
      const byte = bytes[at] as number;
      const digit = byte <= 0x39 ? byte - 0x30 : (byte | 0x20) >= 0x61 ? (byte | 0x20) - 0x57 : -1;
      if (digit < 0 || digit >= radix) return -1;
      code = Math.max(code, 0) * radix + digit;
    }
    return code < 0xd800 || (code >= 0xe000 && code < 0xfffe) || (code > 0xffff && code <= 0x10ffff) ? code : -1;
  }
}
