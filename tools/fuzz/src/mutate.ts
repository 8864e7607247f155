/** Gives a whole number below its argument. */
export type Random = (below: number) => number;

export function seeded(seed: number): Random {
  let state = seed | 0 || 1;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % Math.max(below, 1);
  };
}

const EDGES = [
  "00",
  "01",
  "7f",
  "80",
  "ff",
  "ffff",
  "ffffff7f",
  "ffffffff",
  "ffffffff07",
  "ffffffffffffffffff01",
  "00000080",
].map((hex) => Buffer.from(hex, "hex"));
const WORDS = [
  ...[
    "",
    " ",
    "0",
    "-1",
    "1e999",
    "4294967296",
    "9".repeat(30),
    "NaN",
    "true",
    "unbounded",
    "*",
    ":",
    "a:b:c",
    "%",
    "\r\n",
  ],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: a variable of a configuration file
  ...["__proto__", "constructor", "toString", "hasOwnProperty", "then", "$type", "&#0;", "&#xD800;", "${X}", "(", "\\"],
];
// A quoted value, the text of an element, a word, an attribute, and an element with no child or with one level of them.
const TOKENS = [
  /(?<==")[^"<]*(?=")|(?<=: ")[^"]*(?=")/g,
  /(?<=>)[^<>]+(?=<)/g,
  /\w+/g,
  / [\w:]+="[^"<]*"/g,
  /<[\w:]+[^<>]*\/>|<([\w:]+)[^<>]*>[^<]*(?:<[^<>]*\/>\s*)*<\/\1>/g,
];

const splice = (input: Buffer, at: number, count: number, piece: Uint8Array): Buffer =>
  Buffer.concat([input.subarray(0, at), piece, input.subarray(at + count)]);

function changeBytes(input: Buffer, other: Buffer, random: Random): Buffer {
  const at = random(input.length + 1);
  const length = 1 + random(1 << random(8));
  const from = random(other.length);
  const piece = other.subarray(from, from + length);
  const edge = EDGES[random(EDGES.length)] as Buffer;
  switch (random(10)) {
    case 0:
      return splice(input, at, 1, Buffer.of((input[at] ?? 0) ^ (1 << random(8))));
    case 1:
      return splice(input, at, 1, Buffer.of((input[at] ?? 0) + random(9) - 4));
    case 2:
    case 3:
      return splice(input, at, random(2), Buffer.of(random(256)));
    case 4:
      return splice(input, at, random(2) ? edge.length : 1, edge);
    case 5:
      return splice(input, at, length, Buffer.of());
    case 6:
      return splice(input, at, random(2) * piece.length, piece);
    case 7:
      return splice(input, at, 0, Buffer.concat(Array(1 << random(9)).fill(input.subarray(at, at + length))));
    case 8:
      return splice(input, at, input.length, other.subarray(from));
    default: {
      const word = Buffer.from(WORDS[random(WORDS.length)] as string);
      return splice(input, at, word.length, word);
    }
  }
}

// Changes that leave XML well formed, and so reach the code behind its parser.
function changeTokens(input: Buffer, other: Buffer, random: Random): Buffer {
  const kind = random(TOKENS.length);
  const pick = (bytes: Buffer): RegExpExecArray | undefined => {
    const found = [...bytes.toString("latin1").matchAll(TOKENS[kind] as RegExp)];
    return found[random(found.length)];
  };
  const place = pick(input);
  if (place === undefined) return changeBytes(input, other, random);
  const odd = kind < 3 ? WORDS[random(WORDS.length)] : "";
  const piece = random(3) === 0 ? odd : pick(random(2) ? input : other)?.[0];
  return splice(
    input,
    place.index,
    kind >= 3 && piece && random(2) ? 0 : place[0].length,
    Buffer.from(piece ?? "", "latin1"),
  );
}

/** @param textual How many changes in ten treat the input as XML. */
export function mutate(input: Buffer, other: Buffer, textual: number, random: Random): Buffer {
  let changed = input;
  for (let count = 1 << random(3); count > 0; count--)
    changed = (random(10) < textual ? changeTokens : changeBytes)(changed, other, random);
  return changed;
}
