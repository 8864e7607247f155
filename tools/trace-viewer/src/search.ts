// Finds what a user typed in a record's bytes. The list and the highlights both go by this.
import type { LogRecord } from "./read/records.ts";

/** Where a word was found in a record's `raw`. */
export type Hit = readonly [start: number, end: number];

/** A part of an id, a time or an address is found only if it is at least this long. */
const MIN_FRAGMENT = 8;
const ENTITIES: Readonly<Record<string, string>> = { "&": "amp", "<": "lt", ">": "gt", '"': "quot", "'": "apos" };
const PLUMBING = [
  "Action|Addressing|ActivityId|AckRequested|FaultTo|From|HttpRequest|HttpResponse|MessageID|RelatesTo|ReplyTo",
  "Security|Sequence|SequenceAcknowledgement|To|traceparent|tracestate|VsDebuggerCausalityData",
].join("|");
/** The headers of protocols, which are full of numbers that mean nothing to the application. */
const HEADERS = new RegExp(`<((?:[\\w.-]+:)?(?:${PLUMBING}))(?:\\s[^<>]*)?(?<!/)>.*?</\\1>`, "gs");
/** Namespace declarations, and the envelope's own tags. */
const NEVER =
  /\sxmlns(?::[\w.-]+)?\s*=\s*(?:"[^"]*"|'[^']*')|<\/?(?:[\w.-]+:)?(?:Envelope|Header|Body)(?=[\s/>])[^>]*>/g;
const OPAQUE = new RegExp(
  [
    "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}",
    "\\d{4}-\\d\\d-\\d\\d(?:T[\\d:.]+(?:Z|[+-][\\d:]+)?)?",
    "://(?:schemas\\.|www\\.w3\\.org|docs\\.oasis-open\\.org)[^\\s<>\"']*",
    // Of any other address, the host and the port. Its path may name an order.
    "://[^/\\s<>\"']+",
    "(?<![\\w+/])(?=[a-z+/]{0,40}\\d)[a-z\\d+/]{32,}",
    '\\s(?:\\w+:(?:Id|Ref|Size|rowOrder)|Algorithm|ValueType|EncodingType|Type|URI)="[^"]*"',
  ].join("|"),
  "gi",
);
const REFERENCE = /&#?\w*$/;

const bytesOf = (text: string): string => Buffer.from(text).toString("latin1");

/** Matches a character in either case, as markup or as escaped text. */
function patternFor(char: string): string {
  const code = char.codePointAt(0) as number;
  if (/\s/.test(char)) return "(?:[ \\t\\r\\n]|&#x[9AD];)+";
  if (char in ENTITIES) return `(?:&${ENTITIES[char]};|${char})`;
  if (code > 0x7f) return `(?:${bytesOf(char.toLowerCase())}|${bytesOf(char.toUpperCase())}|&#x${code.toString(16)};)`;
  return char.replace(/[\\^$.*+?()[\]{}|/]/, "\\$&");
}

function* rangesOf(pattern: RegExp, text: string): Generator<Hit> {
  for (const { 0: found, index } of text.matchAll(pattern)) yield [index, index + found.length];
}

/** Keeps the hits that do not lie within a match of the pattern. Both come in order. */
function outside(hits: readonly Hit[], pattern: RegExp, text: string): readonly Hit[] {
  if (hits.length === 0) return hits;
  const ranges = rangesOf(pattern, text);
  let range: Hit | undefined = ranges.next().value;
  return hits.filter(([start, end]) => {
    while (range && range[1] < end) range = ranges.next().value;
    return range === undefined || range[0] > start;
  });
}

/** One word or quoted phrase of a search. */
export class Word {
  readonly #text: string;
  readonly #pattern: RegExp;

  constructor(text: string) {
    this.#text = text.toLowerCase();
    // A number is found whole: 2004 is not in 12004, nor in 2004.50.
    const before = /^\d/.test(text) ? "(?<!\\d\\.?)" : "";
    const after = /\d$/.test(text) ? "(?!\\.?\\d)" : "";
    const isId = text.length >= MIN_FRAGMENT && /[a-f-]/i.test(text) && /^[\da-f-]+$/i.test(text);
    const body = [...text.replace(/\s+/g, " ")].map(patternFor).join("");
    this.#pattern = new RegExp(isId ? body : before + body + after, "gi");
  }

  /** Where it is in the record's message. */
  hitsIn({ raw, bodyAt }: LogRecord): readonly Hit[] {
    const [from, to] = [raw.indexOf(">") + 1, raw.lastIndexOf("<")];
    const found: Hit[] = [];
    this.#pattern.lastIndex = from;
    for (let match = this.#pattern.exec(raw); match && this.#pattern.lastIndex <= to; match = this.#pattern.exec(raw))
      if (!REFERENCE.test(raw.slice(Math.max(0, match.index - 9), match.index)))
        found.push([match.index, this.#pattern.lastIndex]);
    const hits = outside(found, NEVER, raw);
    if (this.#text.length >= MIN_FRAGMENT) return hits;
    return outside(outside(hits, HEADERS, raw.slice(0, bodyAt)), OPAQUE, raw);
  }

  /** Whether it is in the record's message, or in what the page shows beside that. */
  isIn(record: LogRecord): boolean {
    const { action, address, traceId } = record;
    const name = /[^/:#]*$/.exec(action)?.[0] ?? "";
    const fields = this.#text.length >= MIN_FRAGMENT ? [action, address, traceId] : [name];
    return fields.some((field) => field.search(this.#pattern) >= 0) || this.hitsIn(record).length > 0;
  }
}

export function wordsOf(search: string): Word[] {
  return (search.match(/"[^"]+"(?!\S)|\S+/g) ?? []).map((word) => new Word(word.replace(/^"(.+)"$/, "$1")));
}
