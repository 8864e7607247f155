// `indigo generate` beside soap's loading of the same WSDL, and how the importer's cost grows with a schema.
// The large WSDL is named by INDIGO_BENCH_WSDL, or is wsdl/workday/workday.wsdl in the folder INDIGO_CORPUS.
import { execFile } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { inFolder, median, target } from "../harness.ts";

const WORKER = fileURLToPath(new URL("./worker.js", import.meta.url));
const ROUNDS = Number(process.env.INDIGO_BENCH_ROUNDS ?? 9);

interface Cost {
  /** From the start of the process to its end. */
  readonly seconds: number;
  /** Of the job alone, once its library is loaded. */
  readonly working: number;
  readonly megabytes: number;
}

/** The median cost of each job. The jobs take turns. */
async function measure(jobs: readonly (readonly string[])[]): Promise<Cost[]> {
  const runs = jobs.map((): Cost[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, job] of jobs.entries()) {
      const start = performance.now();
      const { stdout } = await promisify(execFile)(process.execPath, [WORKER, ...job]);
      const [working = NaN, kilobytes = NaN] = stdout.split(" ").map(Number);
      runs[index]?.push({ seconds: (performance.now() - start) / 1000, working, megabytes: kilobytes / 1024 });
    }
  }
  return runs.map((all) => ({
    seconds: median(all.map((cost) => cost.seconds)),
    working: median(all.map((cost) => cost.working)),
    megabytes: median(all.map((cost) => cost.megabytes)),
  }));
}

function schemaOf(count: number): string {
  const member = (n: number, step: number) =>
    `<element name="m${step}" type="t:T${(n * step + 1) % count}" minOccurs="0"/>`;
  const type = (_: unknown, n: number) =>
    `<complexType name="T${n}"><sequence>${[1, 3, 7].map((step) => member(n, step)).join("")}</sequence></complexType>`;
  return `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">${Array.from({ length: count }, type).join("\n")}</schema>`;
}

async function growth(folder: string): Promise<void> {
  const counts = [1, 10_000, 20_000];
  for (const count of counts) await writeFile(join(folder, `${count}.xsd`), schemaOf(count));
  const [empty, single, double] = (await measure(
    counts.map((count) => ["command", join(folder, `${count}.xsd`), folder]),
  )) as [Cost, Cost, Cost];
  for (const what of ["seconds", "megabytes"] as const) {
    const ratio = (double[what] - empty[what]) / (single[what] - empty[what]);
    target(`20,000 recursive types cost at most 2.5 × the ${what} of 10,000`, `${ratio.toFixed(2)} ×`, ratio <= 2.5);
  }
}

async function large(wsdl: string, folder: string): Promise<void> {
  const jobs = ["command", "library", "soap"].map((job) => [job, wsdl, folder]);
  const [command, library, soap] = (await measure(jobs)) as [Cost, Cost, Cost];
  const against = (ours: number, theirs: number) => `${ours.toFixed(2)} s against ${theirs.toFixed(2)} s`;
  target("the command generates in under 3 s", `${command.seconds.toFixed(2)} s`, command.seconds < 3);
  target(
    "the command generates in under 500 MB",
    `${command.megabytes.toFixed(0)} MB (soap: ${soap.megabytes.toFixed(0)} MB)`,
    command.megabytes < 500,
  );
  console.log(`        beside soap loading it, as whole processes: ${against(command.seconds, soap.seconds)}`);
  console.log(`        with both libraries loaded: ${against(library.working, soap.working)}`);
}

export async function run(): Promise<void> {
  const { INDIGO_BENCH_WSDL, INDIGO_CORPUS } = process.env;
  const wsdl = INDIGO_BENCH_WSDL ?? (INDIGO_CORPUS && join(INDIGO_CORPUS, "wsdl/workday/workday.wsdl"));
  await inFolder(async (folder) => {
    if (wsdl) await large(wsdl, folder);
    else console.log("skipped  the large WSDL: set INDIGO_BENCH_WSDL to its path");
    await growth(folder);
  });
}
