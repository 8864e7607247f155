// Builds the JavaScript of the package in the current folder: one file for each of its exports, and for each file that
// is named on the command line. Node takes most of a millisecond to load a module, and `indigojs` has hundreds.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { build } from "rolldown";

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const sources = [
  ...Object.values(exports).flatMap((entry) => entry["@indigojs/source"] ?? []),
  ...process.argv.slice(2),
];

for (const file of readdirSync("dist", { recursive: true })) if (/\.js(\.map)?$/.test(file)) rmSync(`dist/${file}`);

await build({
  input: Object.fromEntries(sources.map((source) => [/src\/(.*)\.ts$/.exec(source)[1], source])),
  // Other packages stay apart, so that a program has one copy of each.
  external: /^[^./]/,
  platform: "node",
  // Errors take their names from their classes.
  output: {
    dir: "dist",
    sourcemap: true,
    sourcemapExcludeSources: true,
    keepNames: true,
    minifyInternalExports: false,
  },
});
