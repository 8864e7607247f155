import { expect, it } from "vitest";
import { Backoff } from "./backoff.ts";
import { Ranges } from "./ranges.ts";
import { Source } from "./source.ts";

function sourceOf(count, window) {
  const source = new Source(window);
  for (let n = 1; n <= count; n++) source.stored = source.add(n).number;
  return source;
}

function sent(source) {
  const numbers = [];
  for (let entry = source.take(0); entry; entry = source.take(0)) numbers.push(entry.number);
  return numbers;
}

it("joins ranges as their gaps fill", () => {
  const ranges = new Ranges();
  for (const number of [5, 2, 7, 2, 4]) ranges.add(number);
  expect([ranges.toArray(), ranges.contiguous]).toEqual([
    [
      [2, 2],
      [4, 5],
      [7, 7],
    ],
    0,
  ]);
  for (const number of [3, 1]) ranges.add(number);
  expect([ranges.toArray(), ranges.contiguous]).toEqual([
    [
      [1, 5],
      [7, 7],
    ],
    5,
  ]);
});

it("sends no more than WCF's default window until the peer says that it has room", () => {
  const source = sourceOf(30, 20);
  expect(sent(source)).toHaveLength(8);
  source.acknowledge([[1, 8]], 0);
  source.grant([[1, 8]], 2);
  expect(sent(source)).toEqual([9, 10]);
  source.grant([[1, 3]], 100);
  expect(sent(source)).toEqual([]);
  source.grant([[1, 8]], undefined);
  expect(sent(source).at(-1)).toBe(28);
});

it("sends nothing that is not stored", () => {
  const source = sourceOf(1, 8);
  source.add(2);
  expect(sent(source)).toEqual([1]);
});

it("retries the oldest alone, and the rest of the missing once that has arrived", () => {
  const source = sourceOf(4, 8);
  sent(source);
  source.lose();
  expect(sent(source)).toEqual([1]);
  source.acknowledge(
    [
      [1, 1],
      [3, 3],
    ],
    0,
  );
  expect(sent(source)).toEqual([2, 4]);
});

it("doubles its wait up to 30 s, and allows just maxRetryCount retries", () => {
  const backoff = new Backoff(5000, 4);
  backoff.start(0, 0);
  const times = [backoff.due];
  while (backoff.expire(backoff.due)) times.push(backoff.due);
  expect(times).toEqual([5000, 15_000, 35_000, 65_000, 95_000]);
});
