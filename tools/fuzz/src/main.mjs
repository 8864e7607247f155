// npm run fuzz -- [--seconds N] [--seed N] [target…]
import { createHash, randomInt } from "node:crypto";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { fuzz, TARGETS } from "./fuzz.mjs";
import { instrument } from "./instrument.mjs";

const { values, positionals } = parseArgs({
  options: { seconds: { type: "string", default: "600" }, seed: { type: "string", default: `${randomInt(1e9)}` } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !TARGETS.includes(name));
if (unknown) throw new Error(`There is no target "${unknown}". The targets are: ${TARGETS.join(", ")}.`);

const folder = mkdtempSync(join(tmpdir(), "indigo-fuzz-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
const module = await instrument(folder);
for (const target of positionals.length > 0 ? positionals : TARGETS) {
  const { findings, ...report } = await fuzz(module, {
    target,
    seed: Number(values.seed),
    seconds: Number(values.seconds),
  });
  console.log(target, JSON.stringify({ seed: values.seed, ...report, findings: findings.length }));
  // Among the seeds, a finding fails the tests until it is fixed, and guards against its return.
  const seeds = new URL(`../seeds/${target}/`, import.meta.url);
  for (const { problem, input } of findings) {
    const name = `found-${createHash("sha256").update(input).digest("hex").slice(0, 8)}`;
    mkdirSync(seeds, { recursive: true });
    writeFileSync(new URL(name, seeds), input);
    console.log(`seeds/${target}/${name}: ${problem.split("\n").slice(0, 5).join("\n").slice(0, 800)}`);
    process.exitCode = 1;
  }
}
