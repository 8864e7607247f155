// npm run pack -- <folder>: writes each package's tarball. For installs without a registry, a tarball names its
// siblings by their files, so that npm finds them beside it. pnpm would look for those in the user's project, so it gets
// a second set, in the folder pnpm, with whole paths.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { stage } from "./stage.mjs";
import { published } from "./workspace.mjs";

if (process.argv.length !== 3) {
  console.error("Name the folder for the tarballs: npm run pack -- ../indigo-packages");
  process.exit(2);
}
const destination = resolve(process.env.INIT_CWD ?? ".", process.argv[2]);
const versions = new Map(published.map(({ manifest }) => [manifest.name, manifest.version]));
const tarball = (name) => `${name.replace("@", "").replace("/", "-")}-${versions.get(name)}.tgz`;
const cwd = mkdtempSync(join(tmpdir(), "indigo-pack-"));

function pack(into, placeOf) {
  const folders = stage(cwd, (name) => `file:${placeOf(tarball(name))}`);
  mkdirSync(into, { recursive: true });
  const npm = [process.env.npm_execpath, "pack", "--silent", "--pack-destination", into, ...folders.values()];
  execFileSync(process.execPath, npm, { cwd, stdio: ["ignore", "ignore", "inherit"] });
}

try {
  const forPnpm = join(destination, "pnpm");
  pack(destination, (file) => file);
  pack(forPnpm, (file) => join(forPnpm, file));
} finally {
  rmSync(cwd, { recursive: true });
}
console.log(`Wrote ${published.length} tarballs. To use them: npm install ${join(destination, tarball("indigojs"))}`);
