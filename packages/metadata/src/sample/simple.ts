import { compileXsdPattern, type Facets, type SimpleType } from "@indigojs/contract";
import { is } from "../walk.ts";
import { textOfPattern } from "./pattern.ts";

const TEXTS: Readonly<Record<string, string>> = {
  boolean: "true",
  float: "1.5",
  double: "1.5",
  decimal: "1.5",
  char: "97",
  guid: "6f9619ff-8b86-d011-b42d-00c04fc964ff",
  anyURI: "https://example.com/",
  duration: "PT1H",
  date: "2024-05-31",
  time: "13:45:00",
  dateTime: "2024-05-31T13:45:00Z",
  gYear: "2024",
  gYearMonth: "2024-05",
  gMonth: "--05",
  gMonthDay: "--05-31",
  gDay: "---31",
  base64Binary: "AQID",
  hexBinary: "010203",
  language: "en",
  QName: "xml:lang",
};

function* near(bound: string | undefined): Generator<string> {
  if (bound === undefined) return;
  yield bound;
  if (/^\d{4}-\d\d-\d\d/.test(bound))
    for (const step of [1, -1]) yield `${Number(bound.slice(0, 4)) + step}${bound.slice(4)}`;
  if (/^-?\d+$/.test(bound)) for (const step of [1n, -1n]) yield `${BigInt(bound) + step}`;
  for (const step of [1, -1, 0.5, -0.5, 0.01, -0.01]) yield `${Number((Number(bound) + step).toFixed(6))}`;
}

/** Texts that may suit a type, the likeliest first. */
function* candidates(type: SimpleType, serial: number): Generator<string> {
  if (is(type, "enum") || is(type, "flags")) yield* [...type.values.keys(), ""];
  else if (is(type, "union")) for (const member of type.members) yield textFor(member, serial);
  else if (is(type, "simpleList")) yield textFor(type.item, serial);
  else if (is(type, "restriction")) yield* restricted(type.base, type.facets, serial);
  else if (type.name.localName === "ID") yield `id${serial}`;
  else yield* [TEXTS[type.name.localName] ?? "string", "1", "-1", "0", "0.5"];
}

function* restricted(base: SimpleType, facets: Facets, serial: number): Generator<string> {
  const { enumeration = [], pattern, length, minLength = length ?? 0, maxLength = length ?? Infinity } = facets;
  yield* enumeration;
  const shortest = Math.min(minLength, 10_000);
  for (const stretch of pattern === undefined
    ? []
    : [2, 1, 0, ...[0, 1, 2, 3, 4, 5, 6].map((less) => Math.max(shortest - less, 3))]) {
    for (let branch = 0; branch < 4; branch++) yield textOfPattern(pattern as string, stretch, branch);
  }
  yield* candidates(base, serial);
  const size = Math.min(Math.max(shortest, 1), maxLength);
  yield "string".slice(0, maxLength).padEnd(shortest, "s");
  yield* [
    Buffer.alloc(size, 1).toString("base64"),
    "01".repeat(size),
    Array(size).fill(textFor(base, serial)).join(" "),
  ];
  if (is(base, "restriction") && base.facets.pattern !== undefined)
    yield* restricted(base.base, { ...base.facets, ...facets }, serial);
  for (const bound of [facets.minInclusive, facets.minExclusive, facets.maxInclusive, facets.maxExclusive])
    yield* near(bound);
}

function fitsPatterns(type: SimpleType, text: string): boolean {
  if (!is(type, "restriction")) return true;
  const { pattern } = type.facets;
  return (pattern === undefined || compileXsdPattern(pattern)?.test(text) !== false) && fitsPatterns(type.base, text);
}

function textFor(type: SimpleType, serial: number): string {
  let first: string | undefined;
  for (const text of candidates(type, serial)) {
    try {
      const value = type.parse(text);
      first ??= text;
      if (fitsPatterns(type, type.format(value))) return text;
    } catch {
      // The next candidate may fit.
    }
  }
  return first ?? "";
}

/** A value of a simple type that meets its facets. The serial number keeps ids apart. */
export function simpleSample(type: SimpleType, serial: number): unknown {
  return type.parse(textFor(type, serial));
}
