// npm run release -- --registry <address> [--tag next] [--dry-run]: publishes every package.
// If it stops halfway, run it again. It skips the packages that the registry has already.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { rangeOf, stage } from "./stage.mjs";
import { pendingChangesets, published, ROOT } from "./workspace.mjs";

function fail(message) {
  console.error(message);
  process.exit(1);
}

const options = {
  registry: { type: "string" },
  tag: { type: "string", default: "latest" },
  "dry-run": { type: "boolean", default: false },
};
const { registry, tag, "dry-run": dryRun } = parseArgs({ options }).values;
if (!registry) fail("Name the registry to publish to: npm run release -- --registry <address>");
const { version } = published[0].manifest;
// A prerelease is a trial of what is still to be versioned.
if (tag === "latest" && pendingChangesets().length > 0)
  fail("Some changesets are not in the version yet. Run npm run version-packages, and commit the result.");
if (!readFileSync(join(ROOT, "CHANGELOG.md"), "utf8").includes(`\n## ${version}\n`))
  fail(`CHANGELOG.md has no section for ${version}.`);

// Dependencies go first, so that whatever can be installed is complete.
const ordered = new Set();
function add(name) {
  const manifest = published.find((each) => each.manifest.name === name)?.manifest;
  if (manifest === undefined || ordered.has(name)) return;
  for (const dependency of Object.keys(manifest.dependencies ?? {})) add(dependency);
  ordered.add(name);
}
for (const { manifest } of published) add(manifest.name);

const cwd = mkdtempSync(join(tmpdir(), "indigo-release-"));
process.on("exit", () => rmSync(cwd, { recursive: true }));
const folders = stage(cwd, rangeOf);
// A registry that the user has set for the scope would otherwise win.
const target = [`--registry=${registry}`, `--@indigojs:registry=${registry}`];
const npm = (args, stdio) =>
  spawnSync(process.execPath, [process.env.npm_execpath, ...args, ...target], { cwd, stdio, encoding: "utf8" });
const isThere = (name) => npm(["view", `${name}@${version}`, "version"], "pipe").stdout.trim() === version;

// Only the first packages can be left from an earlier run.
let isResuming = true;
for (const name of ordered) {
  isResuming &&= isThere(name);
  if (isResuming) {
    console.log(`= ${name}@${version} is published already`);
    continue;
  }
  const flags = ["--access=public", `--tag=${tag}`, `--dry-run=${dryRun}`, "--loglevel=warn"];
  // npm may ask for a one-time password.
  if (npm(["publish", folders.get(name), ...flags], "inherit").status !== 0)
    fail(`${name} was not published. Fix the cause, and run this again.`);
}
