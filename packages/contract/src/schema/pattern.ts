const NAME_START = "\\p{L}_:";
const NAME_PART = "\\p{L}\\p{N}\\p{M}._:\\-\\u00B7";
const SPACE = " \\t\\r\\n";
const NOT_WORD = "\\p{P}\\p{Z}\\p{C}";
const ESCAPES: Readonly<Record<string, string>> = {
  i: `[${NAME_START}]`,
  I: `[^${NAME_START}]`,
  c: `[${NAME_PART}]`,
  C: `[^${NAME_PART}]`,
  s: `[${SPACE}]`,
  S: `[^${SPACE}]`,
  w: `[^${NOT_WORD}]`,
  W: `[${NOT_WORD}]`,
  d: "\\p{Nd}",
  D: "\\P{Nd}",
  n: "\\n",
  r: "\\r",
  t: "\\t",
};
const BLOCKS: Readonly<Record<string, string>> = {
  IsBasicLatin: "\\u0000-\\u007F",
  "IsLatin-1Supplement": "\\u0080-\\u00FF",
  "IsLatinExtended-A": "\\u0100-\\u017F",
  "IsLatinExtended-B": "\\u0180-\\u024F",
  IsGreek: "\\u0370-\\u03FF",
  IsCyrillic: "\\u0400-\\u04FF",
};

const literal = (char: string): string => `\\u{${char.codePointAt(0)?.toString(16)}}`;

function escapeOf(token: string): string {
  const block = BLOCKS[token.slice(3, -1)];
  if (block) return `[${token[1] === "P" ? "^" : ""}${block}]`;
  return token.endsWith("}") && token.length > 2 ? token : (ESCAPES[token.slice(1)] ?? literal(token.slice(1)));
}

/**
 * Converts an XML Schema pattern, which matches whole values and has its own character classes, to a `RegExp`. Returns
 * `undefined` if JavaScript cannot express it.
 */
export function compileXsdPattern(pattern: string): RegExp | undefined {
  const tokens = pattern.match(/\\[pP]\{[^}]*\}|\\.|\{\d+(?:,\d*)?\}|./gsu) ?? [];
  let source = "";
  let depth = 0;
  for (const [index, token] of tokens.entries()) {
    const [before, after] = [tokens[index - 1], tokens[index + 1]];
    if (token === "[") depth++;
    if (token === "[" || (token === "]" && depth > 0)) source += token;
    else if (token[0] === "\\") source += escapeOf(token);
    else if (depth === 0)
      source += token === "." ? "[^\\n\\r]" : /^(?:[()|*+?]|\{.+)$/.test(token) ? token : literal(token);
    else if (token === "^" && before === "[") source += "^";
    else if (token === "-" && after === "[") source += "]--";
    else if (
      token === "-" &&
      isBound(before, "[") &&
      isBound(after, "]") &&
      !/\[\^$|-\\u\{\w+\}$/.test(source.slice(-12))
    )
      source += "-";
    else source += [...token].map(literal).join("");
    // Each class is wrapped twice, so that a subtraction has one operand on its left, and negation comes first.
    if (token === "[") source += "[";
    if (token === "]" && depth > 0) {
      if (before !== "]") source += "]";
      depth--;
    }
  }
  try {
    return new RegExp(`^(?:${source})$`, "v");
  } catch {
    return undefined;
  }
}

function isBound(token: string | undefined, bracket: string): boolean {
  return token !== undefined && token !== bracket && !/^\\[a-mo-qsu-zA-Z]/.test(token);
}
