import { it } from "vitest";
import { storeSuite } from "./conformance.ts";
import { memoryStore } from "./memory.ts";

function create() {
  const store = memoryStore();
  return () => store;
}

for (const { name, run } of storeSuite({ create })) it(name, run);
