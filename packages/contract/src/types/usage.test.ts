import { expect, it } from "vitest";

// The module counts for its whole process, so this test needs a copy that no other has used.
const { Usage } = await import("./usage.ts?unused");

it("gives a few types code early, each once, and makes many wait longer", () => {
  const usages = Array.from({ length: 500 }, (_, index) => new Usage(`${index}`, []));
  const due = (rounds) => Array.from({ length: rounds }).flatMap(() => usages.filter((usage) => usage.count()));
  expect(due(99)).toHaveLength(0);
  const early = due(1);
  const later = due(10_000);
  expect([early.length, later.length]).toEqual([8, 30]);
  expect(later.filter((usage) => early.includes(usage))).toEqual([]);
});

it("counts the uses of look-alike types together", () => {
  const usages = Array.from({ length: 500 }, () => new Usage("alike", []));
  const rounds = Array.from({ length: 150 }).flatMap(() => usages.filter((usage) => usage.count()));
  expect(new Set(rounds).size).toBe(500);
  expect(rounds).toHaveLength(500);
});
