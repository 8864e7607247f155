// Builds the package in the current folder: its declarations, then its JavaScript. Every export is annotated
// (`isolatedDeclarations`), so this needs no other package and no type checker. `npm run typecheck` checks the types.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { isolatedDeclarationSync } from "rolldown/experimental";

rmSync("dist", { recursive: true, force: true });
for (const file of readdirSync("src", { recursive: true })) {
  if (!file.endsWith(".ts") || /\.(?:test|fixture|d)\.ts$/.test(file)) continue;
  const [source, target] = [join("src", file), join("dist", file.replace(/ts$/, "d.ts"))];
  const options = { stripInternal: true, sourcemap: true };
  const { code, map, errors } = isolatedDeclarationSync(source, readFileSync(source, "utf8"), options);
  if (errors.length > 0) throw new Error(errors.map((error) => error.codeframe ?? error.message).join("\n"));
  const sources = [relative(dirname(target), source).replaceAll("\\", "/")];
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, `${code}//# sourceMappingURL=${basename(target)}.map\n`);
  writeFileSync(`${target}.map`, JSON.stringify({ version: 3, sources, names: [], mappings: map.mappings }));
}

await import("./bundle.mjs");
