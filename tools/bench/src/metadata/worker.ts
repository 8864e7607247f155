// Does one job in a new process, and prints its own measures: the seconds of the job alone, and peak memory in kB.
import { writeFile } from "node:fs/promises";
import { join } from "node:path";

const [job, wsdl = "", folder = ""] = process.argv.slice(2);
const out = join(folder, "client.ts");

/** Loads what the job needs, and gives the job. */
async function prepare(): Promise<() => Promise<unknown>> {
  if (job === "soap") {
    const { createClientAsync } = await import("soap");
    return () => createClientAsync(wsdl);
  }
  if (job === "library") {
    const { generateCode, importMetadata } = await import("indigojs");
    return async () => writeFile(out, generateCode(await importMetadata(wsdl, { offline: true })));
  }
  process.argv.splice(2, Infinity, "generate", wsdl, "--offline", "--out", out);
  return () => import(new URL("../bin/indigo.js", import.meta.resolve("indigojs")).href);
}

const work = await prepare();
const start = performance.now();
await work();
console.log((performance.now() - start) / 1000, process.resourceUsage().maxRSS);
