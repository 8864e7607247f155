// Writes the pieces of text XML as UTF-8.

import { type ByteSink, utf8Size } from "./byte-sink.ts";
import { checkSurrogates, codeAt } from "./values.ts";
import type { Packed } from "./vocabulary.ts";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
// Beyond these lengths, a call into Node beats a loop over characters, and a search beats a loop over bytes.
const SHORT = 40;
const LONG = 512;
const LONGEST_REFERENCE = "&#xFFFF;".length;

/** Returns the entity or character reference for one UTF-16 code unit. */
export function characterReference(char: string): string {
  return ENTITIES[char] ?? `&#x${char.charCodeAt(0).toString(16).toUpperCase()};`;
}

const REFERENCES = Array.from({ length: 0x40 }, (_, code) => characterReference(String.fromCharCode(code)));

/** Writes text, with some characters as references. */
export class Escaper {
  readonly #special: RegExp;
  readonly #suspect: Uint8Array;

  /** @param special A global pattern for the characters to escape: U+FFFE, U+FFFF and some of ASCII. */
  constructor(special: RegExp) {
    this.#special = special;
    // 0xEF begins U+FFFE, U+FFFF, and the U+FFFD that Node writes for half a surrogate pair.
    this.#suspect = Uint8Array.from({ length: 256 }, (_, byte) =>
      byte < 0x80 ? String.fromCharCode(byte).search(special) + 1 : Number(byte === 0xef),
    );
  }

  write(sink: ByteSink, text: string): void {
    const { length } = text;
    if (length > LONG) {
      const escaped = text.replace(this.#special, characterReference);
      sink.utf8(escaped, utf8Size(escaped));
    } else if (length <= SHORT || !this.#writeAsIs(sink, text, length)) this.#encode(sink, text, length);
  }

  /** Returns false, having written nothing, if the text may need escaping. */
  #writeAsIs(sink: ByteSink, text: string, length: number): boolean {
    const start = sink.reserve(3 * length);
    const { buffer } = sink;
    const suspect = this.#suspect;
    const end = start + buffer.write(text, start);
    let at = start;
    while (at < end && suspect[buffer[at] as number] === 0) at++;
    sink.length = at === end ? end : start;
    return at === end;
  }

  #encode(sink: ByteSink, text: string, length: number): void {
    let at = sink.reserve(LONGEST_REFERENCE * length);
    const { buffer } = sink;
    const suspect = this.#suspect;
    for (let index = 0; index < length; index++) {
      const code = codeAt(text, index);
      if (code < 0x80 && suspect[code] === 0) buffer[at++] = code;
      else if (code < 0x80 || code >= 0xfffe)
        at = put(buffer, at, REFERENCES[code] ?? characterReference(text[index] as string));
      else if (code < 0x800) {
        buffer[at++] = 0xc0 | (code >> 6);
        buffer[at++] = 0x80 | (code & 0x3f);
      } else if (code < 0xd800 || code > 0xdfff) {
        buffer[at++] = 0xe0 | (code >> 12);
        buffer[at++] = 0x80 | ((code >> 6) & 0x3f);
        buffer[at++] = 0x80 | (code & 0x3f);
      } else {
        const pair = text.slice(index, ++index + 1);
        sink.length = at;
        checkSurrogates(pair);
        at += buffer.write(pair, at);
      }
    }
    sink.length = at;
  }
}

/** Copies ASCII, and returns the place after it. */
function put(buffer: Buffer, at: number, text: string): number {
  const { length } = text;
  for (let index = 0; index < length; index++) buffer[at + index] = codeAt(text, index);
  return at + length;
}

/** Writes ASCII that needs no escaping. */
export function writePlain(sink: ByteSink, text: string): void {
  const { length } = text;
  const at = sink.reserve(length);
  if (length > SHORT) sink.buffer.write(text, at, "latin1");
  else put(sink.buffer, at, text);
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
