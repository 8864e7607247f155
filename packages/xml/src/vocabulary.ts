// The names and namespaces that this program's own contracts have. The scanner finds them by their bytes, so it makes
// no string for them, and they compare by address. Nothing that is read from a document is added.
import { interned } from "./values.ts";

/** Text in UTF-8, four bytes to a number. The last number is padded with zeros. */
export interface Packed {
  readonly words: readonly number[];
  readonly size: number;
}

const NOT_ASCII = /[^ -~]/;

export function pack(text: string): Packed {
  const bytes = NOT_ASCII.test(text) ? Buffer.from(text).toString("latin1") : text;
  const words: number[] = [];
  for (let at = 0; at < bytes.length; at += 4) {
    let word = 0;
    for (let index = Math.min(at + 4, bytes.length) - 1; index >= at; index--)
      word = (word << 8) | bytes.charCodeAt(index);
    words.push(word);
  }
  return { words, size: bytes.length };
}

interface Entry extends Packed {
  readonly text: string;
  readonly next: Entry | undefined;
}

const MAX_ENTRIES = 16_384;
const entries: (Entry | undefined)[] = new Array(4096);
const texts = new Set<string>();

function placeOf(size: number, first: number, middle: number, last: number): number {
  return Math.imul(Math.imul(Math.imul(first + size, 0x01000193) ^ middle, 0x01000193) ^ last, 0x9e3779b1) >>> 20;
}

/** Registers a frequently read local name or namespace with text readers. It affects only speed. */
export function expectText(text: string): void {
  if (text === "" || texts.size >= MAX_ENTRIES) return;
  const own = interned(text);
  if (texts.size === texts.add(own).size) return;
  const { words, size } = pack(own);
  const place = placeOf(size, words[0] as number, words[words.length >> 1] as number, words.at(-1) as number);
  entries[place] = { words, size, text: own, next: entries[place] };
}

/** Returns the expected text that has these bytes. */
export function expectedAt(view: DataView, start: number, size: number): string | undefined {
  const last = (size - 1) >> 2;
  if (size === 0 || start + 4 * last + 4 > view.byteLength) return undefined;
  const tail = view.getInt32(start + 4 * last, true) & (-1 >>> (8 * (-size & 3)));
  const middle = (last + 1) >> 1;
  const first = last === 0 ? tail : view.getInt32(start, true);
  const place = placeOf(size, first, middle === last ? tail : view.getInt32(start + 4 * middle, true), tail);
  for (let entry = entries[place]; entry; entry = entry.next) {
    const { words } = entry;
    if (entry.size !== size || words[last] !== tail) continue;
    let index = 0;
    while (index < last && words[index] === view.getInt32(start + 4 * index, true)) index++;
    if (index === last) return entry.text;
  }
  return undefined;
}

export function isExpected(text: string): boolean {
  return texts.has(text);
}
