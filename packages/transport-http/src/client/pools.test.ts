import { expect, it } from "vitest";
import { Pools } from "./pools.ts";

function keptAfter(count, pool) {
  const pools = new Pools();
  const keys = Array.from({ length: count }, (_, n) => `${n}`);
  for (const key of keys) pools.add(key, { destroy() {}, ...pool });
  return keys.filter((key) => pools.get(key));
}

it("keeps the last few spent pools, many that are connected, and all that cannot close", () => {
  expect(keptAfter(20, { isSpent: true, retire: () => true })).toEqual(
    Array.from({ length: 16 }, (_, n) => `${n + 4}`),
  );
  expect(keptAfter(1100, { isSpent: false, retire: () => true })).toHaveLength(1024);
  expect(keptAfter(1100, { isSpent: true, retire: () => false })).toHaveLength(1100);
});
