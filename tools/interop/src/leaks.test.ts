import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { run } from "./peers.fixture.ts";

it("leaves no socket, timer or memory behind after cuts and restarts", async () => {
  const script = fileURLToPath(new URL("leaks/soak.mjs", import.meta.url));
  expect(JSON.parse(await run([process.execPath, "--expose-gc", script, "10"])).restarts).toBeGreaterThan(1);
});
