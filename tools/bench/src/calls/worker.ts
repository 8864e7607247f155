import { equal, ok } from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import { answer, rate } from "../harness.ts";
import { type Calls, type Contender, ITEMS } from "./workload.ts";

export type Question =
  { do: "serve" } | { do: "connect"; address: string } | { do: "add" | "echo"; inFlight: number; durationMs: number };

async function load(name: string): Promise<Contender> {
  if (name === "soap") return (await import("./soap.ts")).nodeSoap;
  if (name === "grpc-js") return (await import("./grpc.ts")).grpcJs;
  const presets = await import("indigojs");
  return (await import("./indigo.ts")).indigo(presets[name as "netTcp"]({ security: "none" }));
}

const contender = load(process.argv[2] as string);
let calls: Calls;

answer(async (question: Question) => {
  if (question.do === "serve") return { address: await (await contender).serve() };
  if (question.do === "connect") {
    calls = await (await contender).connect(question.address);
    equal(await calls.add(100, 15.99), 115.99);
    ok(isDeepStrictEqual(await calls.echo(ITEMS), ITEMS), `${process.argv[2]} does not echo the records.`);
    return {};
  }
  const call = question.do === "add" ? () => calls.add(100, 15.99) : () => calls.echo(ITEMS);
  return { rate: await rate(call, question.inFlight, question.durationMs) };
});
