import { SerializationError } from "@indigojs/contract";
import { type Description, defaultNumber, type Ref, type Shape, type Slot } from "./description.ts";

const MAX_PAIRS = 100_000;

/**
 * Compares a sender's description with the receiver's. Gives true when the bytes mean the same to both, and false
 * when the body must be read by its names, as XML is. It throws where the two contracts disagree.
 */
export function agree(ours: Description, theirs: Description): boolean {
  const [own, other] = [ours[0] as Shape, theirs[0] as Shape];
  let direct = own[1][0] === other[1][0] && own[1][1] === other[1][1];
  const seen = new Set<number>();
  const pairs: [Shape, Shape, string][] = [[own, other, ""]];

  const compare = (a: Ref, b: Ref, path: string): void => {
    const [mine, yours] = [ours[a as number], theirs[b as number]];
    const [kind, sent] = [typeof a === "string" ? a : mine?.[0], typeof b === "string" ? b : yours?.[0]];
    if (kind === sent && typeof a === typeof b) {
      const pair = (a as number) * theirs.length + (b as number);
      if (typeof a === "number" && seen.size < seen.add(pair).size) pairs.push([mine as Shape, yours as Shape, path]);
    } else if (kind === "xml" || sent === "xml") direct = false;
    else throw disagreement(path, `is ${shown(kind)} here, but ${shown(sent)} in the sender's contract`);
  };

  const match = (mine: Shape, yours: Shape, part: 2 | 3, path: string): void => {
    const nameOf = ([, , localName, namespace]: Slot, owner: Shape): string =>
      `${localName} ${namespace ?? owner[1][1]}`;
    const byName = new Map(yours[part]?.map((slot) => [nameOf(slot, yours), slot]));
    const byNumber = new Map(yours[part]?.map((slot) => [slot[0], slot]));
    for (const slot of mine[part] ?? []) {
      const [number, type, localName] = slot;
      const place = path === "" ? localName : `${path.slice(-200)}.${localName}`;
      const [twin, holder] = [byName.get(nameOf(slot, mine)), byNumber.get(number)];
      if (holder && holder !== twin) {
        const name = holder[2] === localName ? "a member of another namespace" : JSON.stringify(holder[2].slice(0, 80));
        throw disagreement(place, `has the field number ${number}, which the sender's contract gives to ${name}`);
      }
      if (twin === undefined) continue;
      // One side may have its contract from a WSDL, which holds no numbers.
      if (twin[0] !== number && ![number, twin[0]].includes(defaultNumber(localName)))
        throw disagreement(place, `has the field number ${number} here, but ${twin[0]} in the sender's contract`);
      direct &&= twin[0] === number;
      compare(type, twin[1], place);
    }
  };

  for (const [mine, yours, path] of pairs) {
    if (pairs.length > MAX_PAIRS) return false;
    if (mine[0] === "list") compare((mine[2][0] as Slot)[1], (yours[2][0] as Slot)[1], `${path.slice(-200)}[]`);
    else for (const part of [2, 3] as const) match(mine, yours, part, path);
  }
  return direct;
}

function shown(kind = ""): string {
  return JSON.stringify(kind.replace(/^text:/, "").slice(0, 40));
}

function disagreement(path: string, problem: string): SerializationError {
  return new SerializationError(`${problem}. Use the same contract on both sides`, path);
}
