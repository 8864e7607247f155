// The CPU time of a new process that makes one HTTP call: with `indigojs` and a generated client, and with soap and the WSDL.
import { execFile } from "node:child_process";
import { mkdir, writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { generateCode, importMetadata } from "indigojs";
import ts from "typescript";
import { median, target, Worker } from "../harness.ts";

const ROUNDS = 15;
const WSDL = fileURLToPath(new URL("../../assets/bench.wsdl", import.meta.url));
// The programs lie here, where their packages can be found.
const FOLDER = new URL("./programs/", import.meta.url);
const CHECK = 'if (sum !== 3) throw new Error("The sum is wrong.");';
const indigo = (imports: string, from: string): string => `
  import { createClient } from "${from}";
  import { endpoints, IBench } from "./${imports}-client.js";
  const client = createClient(IBench, { ...endpoints.BenchPort, address: process.argv[2] });
  const sum = await client.Add({ n1: 1, n2: 2 });
  await client.$close();
  ${CHECK}`;
const PROGRAMS = {
  indigojs: indigo("indigojs", "indigojs"),
  packages: indigo("packages", "@indigojs/service-model"),
  soap: `
    import soap from "soap";
    const client = await soap.createClientAsync(${JSON.stringify(WSDL)}, { endpoint: process.argv[2] });
    const [{ AddResult: sum }] = await client.AddAsync({ n1: 1, n2: 2 }, { proxy: false });
    ${CHECK}`,
  "Node alone": "",
};

async function cpuMs(program: string, address: string): Promise<number> {
  // The shell also counts the threads that go on working after the program's last line.
  const script = 'TIMEFORMAT="%U %S"; time "$@"';
  const args = ["-c", script, "-", process.execPath, fileURLToPath(new URL(`${program}.js`, FOLDER)), address];
  const { stderr } = await promisify(execFile)("bash", args, { env: { ...process.env, LC_ALL: "C" } });
  return stderr.split(" ").reduce((total, seconds) => total + 1000 * Number(seconds), 0);
}

export async function run(): Promise<void> {
  await mkdir(FOLDER, { recursive: true });
  const metadata = await importMetadata(WSDL, { offline: true });
  const compilerOptions = { target: ts.ScriptTarget.ESNext, module: ts.ModuleKind.ESNext };
  for (const imports of ["indigojs", "packages"] as const) {
    const { outputText } = ts.transpileModule(generateCode(metadata, { imports }), { compilerOptions });
    await writeFile(new URL(`${imports}-client.js`, FOLDER), outputText);
  }
  for (const [name, code] of Object.entries(PROGRAMS)) await writeFile(new URL(`${name}.js`, FOLDER), code);

  const server = new Worker(new URL("../calls/worker.js", import.meta.url), ["basicHttp"]);
  const times = new Map(Object.keys(PROGRAMS).map((name): [string, number[]] => [name, []]));
  try {
    const { address } = await server.ask<{ address: string }>({ do: "serve" });
    for (let round = 0; round < ROUNDS; round++) for (const [name, all] of times) all.push(await cpuMs(name, address));
  } finally {
    await server.stop();
  }
  const medians = Object.fromEntries([...times].map(([name, all]) => [name, Math.round(median(all))]));
  console.log(`CPU time in ms, the median of ${ROUNDS} processes:`);
  console.table(medians);
  const ratio = (medians.indigojs as number) / (medians.soap as number);
  target("indigojs takes at most 0.8 × the CPU time of soap", `${ratio.toFixed(2)} ×`, ratio <= 0.8);
}
