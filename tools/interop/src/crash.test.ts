import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { describeWith, run } from "./peers.fixture.ts";
import { POSTGRES } from "./postgres.fixture.ts";

async function soak(mode, messages, kills) {
  const script = fileURLToPath(new URL("crash/soak.mjs", import.meta.url));
  const result = JSON.parse(
    await run([process.execPath, script, mode, `${messages}`, `${kills}`], { killSignal: "SIGTERM" }),
  );
  expect(result).toMatchObject({ rows: messages, duplicates: 0, outOfPlace: 0, leftOver: 0 });
  expect(result.midway).toBeGreaterThan(kills / 2);
}

it("gives each number once and in order on SQLite, while both sides are killed", () => soak("sqlite", 20_000, 8));

describeWith(POSTGRES, "on PostgreSQL", () => {
  it("gives each number once and in order, while both sides are killed", () => soak("postgres", 5000, 6));
  it("goes on with no duplicate when one of two hosts is killed or frozen", () => soak("two-hosts", 5000, 2));
});
