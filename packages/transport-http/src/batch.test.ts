import { setImmediate } from "node:timers/promises";
import { beforeEach, expect, it } from "vitest";
import { joinBatch } from "./batch.ts";

beforeEach(() => setImmediate());

it("lets the first reply of each turn go at once", async () => {
  expect(joinBatch()).toBeUndefined();
  await setImmediate();
  expect(joinBatch()).toBeUndefined();
});

it("releases a full batch at once, and the rest at the end of the turn, in order", async () => {
  const written = [];
  joinBatch();
  const all = Array.from({ length: 20 }, (_, index) => index);
  for (const index of all) joinBatch().then(() => written.push(index));
  await Promise.resolve();
  expect(written).toEqual(all.slice(0, 16));
  await setImmediate();
  expect(written).toEqual(all);
});
