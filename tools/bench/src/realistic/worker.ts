import { join } from "node:path";
import type { Question } from "../calls/worker.ts";
import { answer, rate } from "../harness.ts";

/** One library with one workload. */
export interface Side {
  /** Starts a server on loopback, and returns its address. */
  serve(): Promise<string>;
  /** Checks one call's reply, and returns the call. */
  connect(address: string): Promise<() => Promise<unknown>>;
}

const [contender = "", folder = ""] = process.argv.slice(2);
const [library, workload = ""] = contender.split(": ");
const side =
  library === "soap"
    ? import("./soap.ts").then(({ nodeSoap }) => nodeSoap(join(folder, `${workload}.json`)))
    : import("./indigo.ts").then(({ indigo }) => indigo(workload));
let call: () => Promise<unknown>;

answer(async (question: Question) => {
  if (question.do === "serve") return { address: await (await side).serve() };
  if (question.do !== "connect") return { rate: await rate(call, question.inFlight, question.durationMs) };
  call = await (await side).connect(question.address);
  return {};
});
