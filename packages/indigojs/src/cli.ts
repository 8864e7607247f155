// These load ahead of the flag below, since V8 refuses Node's precompiled code once a flag has changed.
import "node:crypto";
import "node:dns/promises";
import "node:fs/promises";
import "node:https";
import "node:os";
import "node:stream/consumers";
import "node:zlib";

import { setFlagsFromString } from "node:v8";

// A command ends before inlining could repay the time that the optimizing compiler spends on it.
setFlagsFromString("--no-turbo-inlining");

const { main } = await import("@indigojs/cli");

process.exitCode = await main(process.argv.slice(2));
