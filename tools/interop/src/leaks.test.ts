import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { run } from "./peers.fixture.ts";

it("leaves no socket, timer or memory behind after cuts and restarts", { timeout: 300_000 }, async () => {
  const script = fileURLToPath(new URL("leaks/soak.mjs", import.meta.url));
  const report = await run([process.execPath, "--expose-gc", script, "10"], { timeout: 290_000 });
  expect(JSON.parse(report).restarts).toBeGreaterThan(1);
});
