import { expect, it } from "vitest";
import { uniqueId } from "./unique-id.ts";

it("gives version 4 UUIDs, each once, also across refills of its random bytes", () => {
  const ids = Array.from({ length: 2000 }, uniqueId);
  for (const id of ids) expect(id).toMatch(/^urn:uuid:[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
  expect(new Set(ids).size).toBe(ids.length);
});
