// Writes the pieces of text XML as UTF-8.

import { type ByteSink, utf8Size } from "./byte-sink.ts";
import { checkSurrogates } from "./values.ts";
import type { Packed } from "./vocabulary.ts";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
// Beyond these lengths, a call into Node beats a loop over characters, and a search beats a loop over bytes.
const SHORT = 10;
const LONG = 512;

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what must be escaped
const NOT_AMPERSAND = /[<>"\x00-\x1f\ufffe\uffff]/;

function reference(char: string): string {
  return ENTITIES[char] ?? `&#x${char.charCodeAt(0).toString(16).toUpperCase()};`;
}

/** Writes text, with some characters as references. */
export class Escaper {
  readonly #special: RegExp;
  readonly #suspect: Uint8Array;

  /** @param special A global pattern for one character that is to be escaped: ASCII, U+FFFE or U+FFFF. */
  constructor(special: RegExp) {
    this.#special = special;
    // 0xEF begins U+FFFE, U+FFFF, and the U+FFFD that Node writes for half a surrogate pair.
    this.#suspect = Uint8Array.from({ length: 256 }, (_, byte) =>
      byte < 0x80 ? String.fromCharCode(byte).search(special) + 1 : Number(byte === 0xef),
    );
  }

  write(sink: ByteSink, text: string): void {
    if (text.length > LONG) writeUtf8(sink, text.replace(this.#special, reference));
    else if (!this.#writeAsIs(sink, text)) this.#writeEscaped(sink, text);
  }

  /** Returns false, having written nothing, if the text may need escaping. */
  #writeAsIs(sink: ByteSink, text: string): boolean {
    const { length } = text;
    const start = sink.reserve(3 * length);
    const { buffer } = sink;
    const suspect = this.#suspect;
    let at = start;
    if (length <= SHORT) {
      for (let code = 0; at - start < length; buffer[at++] = code) {
        code = text.charCodeAt(at - start);
        if (code > 0x7f || suspect[code] !== 0) break;
      }
    }
    let end = start + length;
    if (at < end) {
      end = start + buffer.write(text, start);
      while (at < end && suspect[buffer[at] as number] === 0) at++;
    }
    sink.length = at === end ? end : start;
    return at === end;
  }

  #writeEscaped(sink: ByteSink, text: string): void {
    checkSurrogates(text);
    // A replacement by function costs several times as much, and an ampersand is all that most such text has.
    const escaped = NOT_AMPERSAND.test(text) ? text.replace(this.#special, reference) : text.replace(/&/g, "&amp;");
    const start = sink.reserve(3 * escaped.length);
    sink.length = start + sink.buffer.write(escaped, start);
  }
}

function writeUtf8(sink: ByteSink, text: string): void {
  sink.utf8(text, utf8Size(text));
}

/** Writes ASCII that needs no escaping. */
export function writePlain(sink: ByteSink, text: string): void {
  const at = sink.reserve(text.length);
  const { buffer } = sink;
  if (text.length > 3 * SHORT) buffer.write(text, at, "latin1");
  else for (let index = 0; index < text.length; index++) buffer[at + index] = text.charCodeAt(index);
}

/**
 * Writes a name between one or two bytes on each side.
 *
 * @param before The bytes ahead of it, the first in the low half.
 * @param after Those after it, likewise.
 */
export function writeName(sink: ByteSink, before: number, { words, size }: Packed, after: number): void {
  const start = sink.reserve(size + 8) + (before > 0xff ? 2 : 1);
  const { view } = sink;
  view.setUint16(before > 0xff ? start - 2 : start - 1, before, true);
  for (let index = 0; index < words.length; index++) view.setInt32(start + 4 * index, words[index] as number, true);
  view.setUint16(start + size, after, true);
  sink.length = start + size + (after > 0xff ? 2 : 1);
}
