// npm run pack -- <folder>: writes each package's tarball. While the packages are on no registry, a tarball names its
// siblings by their files, so that npm finds them beside it. pnpm would look for those in the user's project, so it gets
// a second set, in the folder pnpm, with whole paths.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { published, ROOT } from "./workspace.mjs";

if (process.argv.length !== 3) {
  console.error("Name the folder for the tarballs: npm run pack -- ../indigo-packages");
  process.exit(2);
}
const destination = resolve(process.env.INIT_CWD ?? ".", process.argv[2]);
const versions = new Map(published.map(({ manifest }) => [manifest.name, manifest.version]));
const tarball = (name) => `${name.replace("@", "").replace("/", "-")}-${versions.get(name)}.tgz`;
const rewrite = (dependencies, spec) =>
  dependencies &&
  Object.fromEntries(
    Object.entries(dependencies).map(([name, range]) => [name, versions.has(name) ? spec(name) : range]),
  );

function pack(stage, into, placeOf) {
  const folders = published.map(({ folder, manifest }, index) => {
    const copy = join(stage, `${index}`);
    cpSync(folder, copy, { recursive: true, filter: (path) => basename(path) !== "node_modules" });
    writeFileSync(join(copy, "LICENSE"), readFileSync(join(ROOT, "LICENSE")));
    const packed = {
      ...manifest,
      scripts: undefined,
      devDependencies: undefined,
      dependencies: rewrite(manifest.dependencies, (name) => `file:${placeOf(tarball(name))}`),
      peerDependencies: rewrite(manifest.peerDependencies, (name) => `^${versions.get(name)}`),
    };
    writeFileSync(join(copy, "package.json"), JSON.stringify(packed, null, 2));
    return `./${index}`;
  });
  mkdirSync(into, { recursive: true });
  const npm = [process.env.npm_execpath, "pack", "--silent", "--pack-destination", into, ...folders];
  execFileSync(process.execPath, npm, { cwd: stage, stdio: ["ignore", "ignore", "inherit"] });
}

const stage = mkdtempSync(join(tmpdir(), "indigo-pack-"));
try {
  const forPnpm = join(destination, "pnpm");
  pack(stage, destination, (file) => file);
  pack(stage, forPnpm, (file) => join(forPnpm, file));
} finally {
  rmSync(stage, { recursive: true });
}
console.log(`Wrote ${published.length} tarballs. To use them: npm install ${join(destination, tarball("indigojs"))}`);
