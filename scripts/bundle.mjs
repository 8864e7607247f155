// Builds the JavaScript of the package in the current folder: one file for each of its exports, and for each file that
// is named on the command line. Node takes most of a millisecond to load a module, and `indigojs` has hundreds.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, isAbsolute } from "node:path";
import { rolldown } from "rolldown";

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const sources = Object.values(exports).flatMap((entry) => entry["@indigojs/source"] ?? []);

for (const file of readdirSync("dist", { recursive: true })) if (/\.c?js(\.map)?$/.test(file)) rmSync(`dist/${file}`);

const inputOf = (files) => Object.fromEntries(files.map((source) => [/src\/(.*)\.ts$/.exec(source)[1], source]));
// A package's own .cjs file lies beside its dist.
const paths = (id) => (id.endsWith(".cjs") ? `../${basename(id)}` : id);
// Other packages stay apart, so that a program has one copy of each.
const external = (id) => id.endsWith(".cjs") || !(id.startsWith(".") || id.startsWith("src/") || isAbsolute(id));
// Errors take their names from their classes.
const output = {
  dir: "dist",
  paths,
  sourcemap: true,
  sourcemapExcludeSources: true,
  keepNames: true,
  // Editors show those of the declarations, and Node would scan these at every start.
  comments: { jsdoc: false },
  minifyInternalExports: false,
};

const modules = await rolldown({ input: inputOf([...sources, ...process.argv.slice(2)]), external, platform: "node" });
await modules.write(output);

// Node itself requires the modules. This copy is for runners with a loader of their own, such as Jest.
const names = { entryFileNames: "[name].cjs", chunkFileNames: "[name]-[hash].cjs" };
const common = await rolldown({ input: inputOf(sources), external, platform: "node" });
await common.write({ ...output, ...names, format: "cjs", dynamicImportInCjs: false });
