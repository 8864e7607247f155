// The real WSDLs in the folder that INDIGO_CORPUS names.
// Its index.tsv has the columns kind (wsdl), entry (a path) and operations (a count).
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const CORPUS = process.env.INDIGO_CORPUS && resolve(process.env.INDIGO_CORPUS);

/** The name, path and number of operations of each WSDL. Empty when there is no corpus. */
export const WSDLS = (CORPUS ? readFileSync(join(CORPUS, "index.tsv"), "utf8") : "")
  .split(/\r?\n/)
  .map((line) => line.split("\t"))
  .filter(([kind]) => kind === "wsdl")
  .map(([, path, count]) => [path.split("/")[1], join(CORPUS, path), Number(count)]);
