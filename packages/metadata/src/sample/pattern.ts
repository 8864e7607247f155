import { compileXsdPattern } from "@indigojs/contract";

const ALPHABET = [
  ..."aA1bcdefghijklmnopqrstuvwxyzBCDEFGHIJKLMNOPQRSTUVWXYZ234567890-_.:/@+#*!\"$%&'(),;<=>?[\\]^`{|}~ \t\néÉαЖ中",
];
const MAX_LENGTH = 10_000;

/**
 * Text that probably matches a schema's pattern.
 *
 * @param stretch How many more times than it must each part repeats, where it may.
 * @param branch Which alternative to take, counted round.
 */
export function textOfPattern(pattern: string, stretch: number, branch: number): string {
  const tokens = pattern.match(/\\[pP]\{[^}]*\}|\\.|\{\d+(?:,\d*)?\}|./gsu) ?? [];
  let position = 0;
  let spare = stretch;

  const atom = (): string => {
    const start = position;
    const token = tokens[position++] as string;
    if (token === "(") {
      const text = alternatives();
      position++;
      return text;
    }
    for (let depth = token === "[" ? 1 : 0; depth > 0 && position < tokens.length; position++) {
      if (tokens[position] === "[") depth++;
      if (tokens[position] === "]") depth--;
    }
    if (token !== "[" && token !== "." && token[0] !== "\\") return token;
    const matcher = compileXsdPattern(tokens.slice(start, position).join(""));
    return [...ALPHABET, ...tokens.slice(start, position)].find((char) => matcher?.test(char)) ?? "a";
  };

  const piece = (): string => {
    const text = atom();
    const quantifier = { "?": "{0,1}", "*": "{0,}", "+": "{1,}" }[tokens[position] ?? ""] ?? tokens[position] ?? "";
    const [, low, comma, high] = /^\{(\d+)(,?)(\d*)\}$/.exec(quantifier) ?? [];
    if (low === undefined) return text;
    position++;
    const more = Math.min(spare, (comma ? Number(high || Infinity) : Number(low)) - Number(low));
    spare -= Math.max(more, 0);
    return text.repeat(Math.max(0, Math.min(Number(low) + more, Math.floor(MAX_LENGTH / (text.length || 1)))));
  };

  const alternatives = (): string => {
    const texts = [""];
    const before = spare;
    while (position < tokens.length && tokens[position] !== ")") {
      if (tokens[position] === "|") {
        position++;
        texts.push("");
        spare = before;
      } else {
        texts[texts.length - 1] += piece();
      }
    }
    return texts[branch % texts.length] as string;
  };

  return alternatives();
}
