import { setFlagsFromString } from "node:v8";
import { main } from "@indigojs/cli";

// A command ends before inlining could repay the time that the optimizing compiler spends on it. This comes after the
// imports, since V8 refuses Node's precompiled code once a flag has changed.
setFlagsFromString("--no-turbo-inlining");
// Node 20 also optimizes too early for a command. Later versions do not know this flag.
if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--interrupt-budget=400000");

process.exitCode = await main(process.argv.slice(2));
