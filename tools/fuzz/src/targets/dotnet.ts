import { mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { importDotnet } from "@indigojs/dotnet";
import { generateCode } from "indigojs";
import type { Target } from "../target.ts";

// An empty folder beside the bundle, so that a reference in an input finds no file.
const FOLDER = mkdtempSync(join(dirname(fileURLToPath(import.meta.url)), "input-"));

const reading = (name: string): Target => ({
  seeds: [],
  textual: 0,
  async run(input) {
    writeFileSync(join(FOLDER, name), input);
    generateCode(await importDotnet(join(FOLDER, name)));
  },
});

/** Its first seed is the seed of `csharp`, as `mcs -t:library` compiles it. */
export const assembly: Target = reading("input.dll");
export const csharp: Target = reading("input.cs");
