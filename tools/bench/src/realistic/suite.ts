// basicHttp beside soap, on data as real services send it. The large WSDLs are in the folder INDIGO_CORPUS.
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { basicHttp, exportMetadata, type MessageFormat } from "indigojs";
import { type Load, measureCalls } from "../calls/measure.ts";
import { inFolder, target } from "../harness.ts";
import type { Prepared } from "./soap.ts";
import { BUILT_IN, FROM_CORPUS, workloadNamed } from "./workloads.ts";

const WORKER = new URL("./worker.js", import.meta.url);
const LOADS: readonly Load[] = [
  { row: "1 in flight", do: "echo", inFlight: 1 },
  { row: "64 in flight", do: "echo", inFlight: 64 },
];

/** Writes what soap needs of a workload. */
export async function prepare(name: string, folder: string): Promise<void> {
  const { contract, operation, request, reply, wsdl = join(folder, `${name}.wsdl`) } = await workloadNamed(name);
  const binding = basicHttp();
  if (name in BUILT_IN) {
    const [document] = exportMetadata(
      { endpoints: [{ contract, binding, address: "http://127.0.0.1/bench" }] },
      { inline: true },
    );
    await writeFile(wsdl, document?.text ?? "");
  }
  const encoder = binding.encoder.createEncoder();
  const xmlOf = (format: MessageFormat, value: unknown): string =>
    `${Buffer.from(encoder.encode(format.toMessage(value)).bytes)}`;
  const prepared: Prepared = {
    wsdl,
    operation: operation.name,
    request: xmlOf(operation.request, request),
    reply: xmlOf(operation.reply as MessageFormat, reply),
  };
  await writeFile(join(folder, `${name}.json`), JSON.stringify(prepared));
  console.log(
    `${name}: ${operation.name}, a request of ${prepared.request.length} characters and a reply of ${prepared.reply.length}`,
  );
}

export async function run(): Promise<void> {
  if (!process.env.INDIGO_CORPUS) console.log("skipped  the large WSDLs: set INDIGO_CORPUS");
  await inFolder(async (folder) => {
    for (const name of Object.keys(process.env.INDIGO_CORPUS ? { ...BUILT_IN, ...FROM_CORPUS } : BUILT_IN)) {
      await prepare(name, folder);
      const names = [`basicHttp: ${name}`, `soap: ${name}`];
      for (const [row, rates] of Object.entries(await measureCalls(names, LOADS, { folder, worker: WORKER }))) {
        const [ours = 0, theirs = 0] = names.map((each) => rates[each]);
        target(`${name}, ${row}: basicHttp at least 8 × soap`, `${(ours / theirs).toFixed(1)} ×`, ours >= 8 * theirs);
      }
    }
  });
}
