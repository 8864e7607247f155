// npm run version-packages: applies the pending changesets. The packages share one version, and so one changelog.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pendingChangesets, ROOT } from "./workspace.mjs";

const HEADINGS = { major: "Upgrade steps", minor: "Added", patch: "Fixed" };

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const edit = (path, change) => writeFileSync(join(ROOT, path), change(read(path)));

const changes = pendingChangesets().map((path) => {
  const [, bumps, summary] = /^---(.*?)---(.*)/s.exec(read(path));
  const kind = Object.keys(HEADINGS).find((each) => new RegExp(`:\\s*["']?${each}`).test(bumps));
  return { kind, entry: `- ${summary.trim().replace(/\n(?=.)/g, "\n  ")}\n` };
});
if (changes.length === 0) {
  console.error("There are no changesets. Add one with npm run changeset.");
  process.exit(1);
}

execFileSync(process.execPath, ["node_modules/@changesets/cli/bin.js", "version"], { cwd: ROOT, stdio: "inherit" });
const { version } = JSON.parse(read("packages/indigojs/package.json"));

const sections = Object.entries(HEADINGS).flatMap(([kind, heading]) => {
  const entries = changes.filter((change) => change.kind === kind).map(({ entry }) => entry);
  return entries.length > 0 ? `### ${heading}\n\n${entries.join("")}\n` : [];
});
edit("CHANGELOG.md", (text) => text.replace(/^(?=## )/m, () => `## ${version}\n\n${sections.join("")}`));
// The root stands for indigojs in an install from git.
edit("package.json", (text) => text.replace(/"version": ".*"/, `"version": "${version}"`));
