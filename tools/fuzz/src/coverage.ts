const SIZE = 1 << 15;

const hits = new Uint8Array(SIZE);
// For each branch, the classes of count that have been seen: one bit for each power of two.
const seen = new Uint8Array(SIZE);
const touched: number[] = [];

Object.assign(globalThis, {
  __hit(id: number): void {
    const count = hits[id] as number;
    if (count === 0) touched.push(id);
    if (count < 128) hits[id] = count + 1;
  },
});

/** Whether the code has done anything new since the last call. */
export function sawNews(): boolean {
  let news = false;
  for (const id of touched) {
    const bit = 1 << (31 - Math.clz32(hits[id] as number));
    news ||= ((seen[id] as number) & bit) === 0;
    seen[id] = (seen[id] as number) | bit;
    hits[id] = 0;
  }
  touched.length = 0;
  return news;
}

export const branchesSeen = (): number => seen.filter(Boolean).length;
