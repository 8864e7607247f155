import { createRequire } from "node:module";
import type * as Cli from "@indigojs/cli";

// Node loads a few hundred modules markedly faster through require() than through import.
const { main } = createRequire(import.meta.url)("@indigojs/cli") as typeof Cli;

process.exitCode = await main(process.argv.slice(2));
