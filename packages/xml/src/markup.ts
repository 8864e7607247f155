// Writes the pieces of text XML as UTF-8.
import { type ByteSink, utf8Size } from "./byte-sink.ts";
import type { TextTags } from "./names.ts";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
// Beyond this length, a search and a call into Node beat a loop.
const SHORT = 100;
const LONGEST_REFERENCE = "&#xFFFF;".length;

function reference(char: string): string {
  return ENTITIES[char] ?? `&#x${char.charCodeAt(0).toString(16).toUpperCase()};`;
}

/** Writes text, with some characters as references. */
export class Escaper {
  readonly #special: RegExp;
  readonly #escaped: Uint8Array;

  /** @param special A global pattern for one character that is to be escaped. */
  constructor(special: RegExp) {
    this.#special = special;
    this.#escaped = Uint8Array.from({ length: 128 }, (_, code) => String.fromCharCode(code).search(special) + 1);
  }

  write(sink: ByteSink, text: string): void {
    const { length } = text;
    if (length > SHORT) {
      writeUtf8(sink, text.replace(this.#special, reference));
      return;
    }
    const start = sink.reserve(length * LONGEST_REFERENCE);
    const { buffer } = sink;
    const escaped = this.#escaped;
    let at = start;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x80) {
        if (escaped[code] === 0) buffer[at++] = code;
        else at = writeAscii(buffer, at, reference(text[index] as string));
      } else if (code < 0x800) {
        buffer[at++] = 0xc0 | (code >> 6);
        buffer[at++] = 0x80 | (code & 0x3f);
      } else if (code < 0xd800) {
        buffer[at++] = 0xe0 | (code >> 12);
        buffer[at++] = 0x80 | ((code >> 6) & 0x3f);
        buffer[at++] = 0x80 | (code & 0x3f);
      } else {
        sink.length = at;
        writeUtf8(sink, text.slice(index).replace(this.#special, reference));
        return;
      }
    }
    sink.length = at;
  }
}

function writeAscii(buffer: Buffer, start: number, text: string): number {
  for (let index = 0; index < text.length; index++) buffer[start + index] = text.charCodeAt(index);
  return start + text.length;
}

function writeUtf8(sink: ByteSink, text: string): void {
  sink.utf8(text, utf8Size(text));
}

/** Writes ASCII that needs no escaping. */
export function writePlain(sink: ByteSink, text: string): void {
  const at = sink.reserve(text.length);
  if (text.length > SHORT) sink.buffer.write(text, at, "latin1");
  else writeAscii(sink.buffer, at, text);
}

/**
 * Writes a name between one or two bytes on each side.
 *
 * @param before The bytes ahead of it, the first in the low half.
 * @param after Those after it, likewise.
 */
export function writeName(sink: ByteSink, before: number, { words, size }: TextTags, after: number): void {
  const start = sink.reserve(size + 8) + (before > 0xff ? 2 : 1);
  const { view } = sink;
  view.setUint16(before > 0xff ? start - 2 : start - 1, before, true);
  for (let index = 0; index < words.length; index++) view.setInt32(start + 4 * index, words[index] as number, true);
  view.setUint16(start + size, after, true);
  sink.length = start + size + (after > 0xff ? 2 : 1);
}
