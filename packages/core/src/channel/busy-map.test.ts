import { expect, it } from "vitest";
import { BusyMap } from "./busy-map.ts";

it("holds what a Map would, in the same order, through many renewals", () => {
  const [busy, plain] = [new BusyMap(), new Map()];
  for (let n = 0; n < 5000; n++) {
    for (const map of [busy, plain]) map.set(n % 700, n);
    expect(busy.delete((n * 7) % 900)).toBe(plain.delete((n * 7) % 900));
    expect([busy.size, busy.has(n % 300), busy.get(n % 500)]).toEqual([
      plain.size,
      plain.has(n % 300),
      plain.get(n % 500),
    ]);
  }
  expect([[...busy.keys()], [...busy.values()]]).toEqual([[...plain.keys()], [...plain.values()]]);
});
