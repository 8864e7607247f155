import { distance } from "fastest-levenshtein";

/** Returns the valid name that is closest to a misspelt one, if any is close. */
export function nearest(name: string, valid: Iterable<string>): string | undefined {
  const lower = name.toLowerCase();
  const sorted = (text: string): string => [...text].sort().join("");
  let best: { name: string; cost: number } | undefined;
  for (const candidate of valid) {
    const other = candidate.toLowerCase();
    // Two letters that have changed places are one slip.
    const cost = distance(lower, other) - Number(lower !== other && sorted(lower) === sorted(other));
    // What all names of a kind end with says nothing: sapBinding is not a slip for udpBinding.
    const stem = candidate.replace(/\B(?:Binding|Transport|MessageEncoding|Endpoint)$/, "");
    if (cost <= Math.min(3, Math.ceil(stem.length / 4)) && cost < (best?.cost ?? Infinity))
      best = { name: candidate, cost };
  }
  return best?.name;
}

/** Returns the advice to append to an error about an invalid name. */
export function adviceOn(name: string, valid: readonly string[]): string {
  const near = nearest(name, valid);
  if (near !== undefined) return `Did you mean ${near}?`;
  const closest = valid.toSorted((a, b) => distance(name, a) - distance(name, b)).slice(0, 12);
  return valid.length === 0
    ? "There are none."
    : `${valid.length > 12 ? "The nearest" : "There"} are: ${closest.join(", ")}.`;
}
