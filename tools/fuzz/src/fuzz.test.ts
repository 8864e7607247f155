// A short, seeded run of each target. It begins with every earlier finding.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { fuzz, TARGETS } from "./fuzz.mjs";
import { instrument } from "./instrument.mjs";

const folder = mkdtempSync(join(tmpdir(), "indigo-fuzz-"));
afterAll(() => rmSync(folder, { recursive: true }));
const module = await instrument(folder);

it.each(TARGETS)("%s gives nothing but its own errors", { timeout: 120_000 }, async (target) => {
  const report = await fuzz(module, { target, runs: /wsdl|config|assembly|csharp/.test(target) ? 300 : 3000 });
  expect(report.findings.map(({ problem }) => problem)).toEqual([]);
  expect(report.kept).toBeGreaterThan(5);
});
