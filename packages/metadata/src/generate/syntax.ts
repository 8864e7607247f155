// Every piece of a WSDL's text reaches generated code through one of these functions.

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const PLAIN_IDENTIFIER = /^[A-Za-z$_][\w$]*$/;
// Most text is ASCII with nothing to escape, and is let through before any slow Unicode class is tried.
const NEEDS_CARE = /[^\n -?A-~]|\*\//;
const WIDTH = 100;

/** Words that cannot name both a constant and a type, and the globals that generated code or its readers use. */
export const RESERVED: ReadonlySet<string> = new Set(
  `break case catch class const continue debugger default delete do else enum export extends false finally for function
  if import in instanceof new null return super switch this throw true try typeof var void while with implements interface
  let package private protected public static yield await arguments eval any unknown never number bigint boolean string
  symbol object undefined as type keyof infer readonly unique asserts abstract declare intrinsic globalThis require exports
  module __esModule __proto__ then Infinity NaN Array AsyncIterable Date Map Object Promise Record Uint8Array`.split(
    /\s+/,
  ),
);

export function quote(text: string): string {
  if (!NEEDS_CARE.test(text)) return JSON.stringify(text);
  return JSON.stringify(text).replace(
    /[\p{Cc}\p{Cf}\u2028\u2029]/gu,
    (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`,
  );
}

/** A name as the key of a property. */
export function key(name: string): string {
  if (name === "__proto__") return `[${quote(name)}]`;
  return (PLAIN_IDENTIFIER.test(name) || IDENTIFIER.test(name)) && name !== "new" ? name : quote(name);
}

/** The identifier that is nearest to a name. */
export function identifier(name: string): string {
  if (PLAIN_IDENTIFIER.test(name)) return name;
  const cleaned = name.replace(/[^\p{ID_Continue}$]|[\u00B7\u200C\u200D]/gu, "_");
  return IDENTIFIER.test(cleaned) ? cleaned : `_${cleaned}`;
}

// An @ could begin a tag or a compiler directive.
const harmless = (text: string): string =>
  !NEEDS_CARE.test(text)
    ? text
    : text
        .replace(/[^\P{Cc}\n\t]|[\p{Cf}\u2028\u2029]/gu, " ")
        .replaceAll("*/", "*\\/")
        .replace(/(?<!\w)@/g, "\\@");

function wrap(text: string): string[] {
  if (text.length <= WIDTH && !text.includes("\n")) return [harmless(text)];
  const lines: string[] = [];
  for (let line of harmless(text).split("\n")) {
    for (let cut = breakIn(line); cut > 0; cut = breakIn(line)) {
      lines.push(line.slice(0, cut).trimEnd());
      line = line.slice(cut + 1).trimStart();
    }
    lines.push(line);
  }
  return lines;
}

/** The space at which a long line breaks, or -1. */
function breakIn(line: string): number {
  if (line.length <= WIDTH) return -1;
  const last = line.lastIndexOf(" ", WIDTH);
  return last > 0 ? last : line.indexOf(" ", WIDTH);
}

/** A doc comment and its line break, or nothing. */
export function doc(text: string | undefined, defaultValue?: string): string {
  if (!text && defaultValue === undefined) return "";
  const lines = text ? wrap(text) : [];
  if (defaultValue !== undefined) lines.push(`@defaultValue ${harmless(quote(defaultValue))}`);
  if (lines.length === 1) return `/** ${lines[0]} */\n`;
  return `/**\n${lines.map((line) => (line ? ` * ${line}` : " *")).join("\n")}\n */\n`;
}

/** Line comments, each with its line break. */
export function note(text: string): string {
  return wrap(text)
    .map((line) => `${`// ${line}`.trimEnd()}\n`)
    .join("");
}

export function indent(code: string): string {
  return `  ${code.replaceAll("\n", "\n  ")}`;
}

/** Items between brackets: on one line when they are short, and otherwise one to a line. */
export function enclose(
  open: string,
  entries: readonly (string | false | undefined)[],
  close: string,
  end = ",",
  tall = false,
): string {
  const items = entries.filter((entry) => typeof entry === "string");
  if (items.length === 0) return open + close;
  if (!tall && items.reduce((width, item) => width + end.length + 1 + item.length, -end.length - 1) <= WIDTH - 30) {
    const line = items.join(`${end} `);
    if (!line.includes("\n")) return open === "{" ? `${open} ${line} ${close}` : open + line + close;
  }
  return `${open}\n${indent(items.join(`${end}\n`))}${end}\n${close}`;
}

/** An object literal. Entries that are false or undefined are left out. */
export function object(...entries: (string | false | undefined)[]): string {
  return enclose("{", entries, "}");
}

/** Plain data as a literal. `special` writes what is not plain. */
export function literal(value: unknown, special?: (value: object) => string | undefined): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? `${value}` : `${value}n`;
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value))
    return enclose(
      "[",
      value.map((item) => literal(item, special)),
      "]",
    );
  return special?.(value) ?? enclose("{", entriesOf(value, special), "}");
}

/** The entries of an object literal, for the properties that have a value. */
export function entriesOf(value: object, special?: (value: object) => string | undefined): string[] {
  const entries: string[] = [];
  for (const name of Object.keys(value)) {
    const item = (value as Record<string, unknown>)[name];
    if (item !== undefined) entries.push(`${key(name)}: ${literal(item, special)}`);
  }
  return entries;
}
