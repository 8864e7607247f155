const HIDDEN = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;
export const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const MAX_LENGTH = 500;

/** A slice of a log, as the text that its bytes stand for. */
export function decoded(raw: string): string {
  return Buffer.from(raw, "latin1").toString();
}

/** Escaped text from a log, as one line to show. */
export function plain(raw: string): string {
  return (decoded(raw.slice(0, MAX_LENGTH)) + (raw.length > MAX_LENGTH ? "…" : ""))
    .replace(/&(amp|lt|gt|quot|apos);/g, (_, name: string) => ENTITIES[name] ?? "")
    .replace(HIDDEN, (char) => `&#x${char.charCodeAt(0).toString(16).toUpperCase()};`);
}
