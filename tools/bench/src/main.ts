// Runs every suite, or those named on the command line: npm run bench -- calls
// A suite is a folder here with a suite.ts that exports run().
import { existsSync, readdirSync } from "node:fs";
import { cpus } from "node:os";

const suiteAt = (name: string): URL => new URL(`./${name}/suite.js`, import.meta.url);
const suites = readdirSync(new URL(".", import.meta.url)).filter((name) => existsSync(suiteAt(name)));

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : suites) {
  if (!suites.includes(name)) throw new Error(`There is no suite "${name}". The suites are: ${suites.join(", ")}.`);
  console.log(`\n== ${name}`);
  await (await import(suiteAt(name).href)).run();
}
