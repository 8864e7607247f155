import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { run } from "./peers.fixture.ts";

it("keeps a host with a small heap up under overload, and serves the client that behaves", {
  timeout: 300_000,
}, async () => {
  const script = fileURLToPath(new URL("overload/soak.mjs", import.meta.url));
  const { good } = JSON.parse(await run([process.execPath, script, "30"], { timeout: 290_000 }));
  expect(good.failures).toEqual([]);
  expect(good.calls).toBeGreaterThan(20);
});
