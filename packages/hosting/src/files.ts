import { readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { ConfigurationError } from "@indigojs/core";

// Other JSON may be a service's own data, and to write it must not recycle the service.
const DEPLOYED = /\.(?:[cm]?[jt]s|svc|config|pem|crt|cer|key|pfx)$|^(?:indigo|package)\.json$/i;
const MAX_ENTRIES = 50_000;

/** The code, configuration and certificates below a folder, by their paths from it, with the shallowest first. */
export async function deployedFiles(folder: string): Promise<string[]> {
  const files: string[] = [];
  const folders = [""];
  const seen = new Set<string>();
  let count = 0;
  for (const current of folders) {
    const real = await realpath(join(folder, current)).catch(() => "");
    if (seen.size === seen.add(real).size) continue;
    for (const entry of await readdir(real, { withFileTypes: true }).catch(() => [])) {
      if (++count > MAX_ENTRIES)
        throw new ConfigurationError(
          `${folder} holds over ${MAX_ENTRIES} files. Keep data elsewhere, or in a folder whose name begins with a dot.`,
        );
      if (entry.name[0] === "." || entry.name === "node_modules") continue;
      const path = current ? `${current}/${entry.name}` : entry.name;
      const target = entry.isSymbolicLink() ? await stat(join(folder, path)).catch(() => undefined) : entry;
      if (target?.isDirectory()) folders.push(path);
      else if (DEPLOYED.test(entry.name)) files.push(path);
    }
  }
  return files;
}

/**
 * Detects changes to deployed files. It polls, since notifications miss mounted volumes and replaced links.
 */
export class Watcher {
  readonly #folder: string;
  readonly #extra: readonly string[];
  #known = new Map<string, string>();
  #changed: string | undefined;

  constructor(folder: string, extra: readonly string[]) {
    this.#folder = folder;
    this.#extra = extra;
  }

  /** Returns a changed file, but only once a scan finds no further change, since a deployment writes many files. */
  async look(first = false): Promise<string | undefined> {
    const now = new Map<string, string>();
    const names = [...(await deployedFiles(this.#folder)).map((name) => join(this.#folder, name)), ...this.#extra];
    for (const path of names) {
      const stats = await stat(path).catch(() => undefined);
      now.set(path, `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`);
    }
    const different = [...now.keys(), ...this.#known.keys()].find((path) => now.get(path) !== this.#known.get(path));
    const settled = different === undefined ? this.#changed : undefined;
    this.#known = now;
    this.#changed = first ? undefined : different;
    return settled;
  }
}
