// Copies each package to a folder as it is to be published: with the licence, the pages of the manual that its README
// links to, and a manifest that names no workspace.
import { cpSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, posix, relative } from "node:path";
import { published, ROOT } from "./workspace.mjs";

const MANUAL = "manual";
/** A fenced block, which is left as it is, or a link that is not to the web. */
const LINK = /^```.*?^```|(!?)\[((?:[^[\]]|\[[^\]]*\])*)\]\((?![a-z]+:|#)([^)#\s]+)(#[^)]*)?\)/gms;

const versions = new Map(published.map(({ manifest }) => [manifest.name, manifest.version]));

export const rangeOf = (name) => `^${versions.get(name)}`;

/** The files that a page links to. All paths here are from the repository's root. */
function targetsOf(page) {
  return [...readFileSync(join(ROOT, page), "utf8").matchAll(LINK)]
    .flatMap(([, , , path]) => (path ? posix.join(posix.dirname(page), path) : []))
    .filter((path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.isFile());
}

/**
 * The README and the pages that go with it, by their paths in the package. `indigojs` gets the whole manual, and the
 * others only what their README links to. A link to anything else becomes plain text.
 */
export function pagesOf({ folder, manifest }) {
  const readme = `${relative(ROOT, folder).replaceAll("\\", "/")}/README.md`;
  const shipped = new Set([readme, ...targetsOf(readme)]);
  if (manifest.name === "indigojs")
    for (const page of shipped) if (page.endsWith(".md")) for (const target of targetsOf(page)) shipped.add(target);
  const placeOf = (path) => (path === readme ? "README.md" : `${MANUAL}/${path}`);
  const relinked = (page, text) =>
    text.replace(LINK, (whole, mark, label, path, anchor = "") => {
      if (path === undefined) return whole;
      const target = posix.join(posix.dirname(page), path);
      if (!shipped.has(target)) return label;
      return `${mark}[${label}](${posix.relative(posix.dirname(placeOf(page)), placeOf(target))}${anchor})`;
    });
  return new Map(
    [...shipped].map((path) => {
      const content = readFileSync(join(ROOT, path));
      return [placeOf(path), path.endsWith(".md") ? relinked(path, `${content}`) : content];
    }),
  );
}

/**
 * @param specOf Gives what a package's manifest says in place of `workspace:` for one of its dependencies.
 * @returns The name of each package's folder within `into`, by the package's name.
 */
export function stage(into, specOf) {
  const rewrite = (dependencies, spec) =>
    dependencies &&
    Object.fromEntries(
      Object.entries(dependencies).map(([name, range]) => [name, versions.has(name) ? spec(name) : range]),
    );
  return new Map(
    published.map(({ folder, manifest }) => {
      const copy = join(into, basename(folder));
      cpSync(folder, copy, { recursive: true, filter: (path) => basename(path) !== "node_modules" });
      const staged = {
        ...manifest,
        files: [MANUAL, ...manifest.files],
        scripts: undefined,
        devDependencies: undefined,
        dependencies: rewrite(manifest.dependencies, specOf),
        optionalDependencies: rewrite(manifest.optionalDependencies, specOf),
        peerDependencies: rewrite(manifest.peerDependencies, rangeOf),
      };
      const files = [
        ...pagesOf({ folder, manifest }),
        ["LICENSE", readFileSync(join(ROOT, "LICENSE"))],
        ["package.json", JSON.stringify(staged, null, 2)],
      ];
      for (const [path, content] of files) {
        mkdirSync(dirname(join(copy, path)), { recursive: true });
        writeFileSync(join(copy, path), content);
      }
      return [manifest.name, `./${basename(folder)}`];
    }),
  );
}
