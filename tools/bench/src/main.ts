// Runs every suite, or those named on the command line: npm run bench -- calls
import { cpus } from "node:os";

const suites: Record<string, () => Promise<{ run(): Promise<void> }>> = {
  calls: () => import("./calls/suite.ts"),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(suites);
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const name of names) {
  const load = suites[name];
  if (!load) throw new Error(`There is no suite "${name}". The suites are: ${Object.keys(suites).join(", ")}.`);
  console.log(`\n== ${name}`);
  await (await load()).run();
}
