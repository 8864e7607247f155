import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** The packages that users install. */
export const published = ["packages", "tools"]
  .flatMap((parent) => readdirSync(join(ROOT, parent)).map((name) => join(ROOT, parent, name)))
  .filter((folder) => existsSync(join(folder, "package.json")))
  .map((folder) => ({ folder, manifest: JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) }))
  .filter(({ manifest }) => !manifest.private);

/** The paths, from the root, of the changesets that no version has taken yet. */
export const pendingChangesets = () =>
  readdirSync(join(ROOT, ".changeset")).flatMap((name) => (name.endsWith(".md") ? `.changeset/${name}` : []));
