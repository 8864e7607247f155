import type { OperationDescription, ServiceContract } from "@indigojs/contract";
import type { Instancing } from "@indigojs/service-model";
import { isElement, isParts, leavesOf } from "../walk.ts";
import type { GenerateOptions } from "./generate.ts";
import { Module } from "./module.ts";
import { doc, enclose, entriesOf, identifier, indent, key, note, object, quote, RESERVED } from "./syntax.ts";

/** A service for which to generate a skeleton implementation. */
export interface ServiceStub {
  readonly name: string;
  readonly contracts: readonly ServiceContract[];
  readonly instancing?: Instancing | undefined;
  readonly concurrency?: "single" | "multiple" | undefined;
  readonly documentation?: string | undefined;
  /** Reminders for the developer who completes the stub. */
  readonly notes?: readonly string[] | undefined;
}

/** The options of {@link generateStub}. */
export interface StubOptions extends Pick<GenerateOptions, "imports"> {
  /** The import path of the module that `generateCode` produced. */
  readonly from: string;
  /** All the contracts of that module, in the same order. */
  readonly contracts: readonly ServiceContract[];
}

function parameterOf({ request }: OperationDescription): string {
  if (!isParts(request)) return isElement(request) ? "request" : "message";
  const keys = [...request.body, ...request.headers].flatMap(leavesOf).map((field) => field.key);
  if (keys.some((each) => identifier(each) !== each || each === "Error" || RESERVED.has(each))) return "input";
  return keys.length > 0 ? enclose("{", keys, "}") : "";
}

/** Generates a module that implements a service. Each method throws until you fill it in. */
export function generateStub(stub: ServiceStub, { from, contracts, imports }: StubOptions): string {
  const generated = new Module();
  const names = new Map(contracts.map((contract) => [contract, generated.declare(contract.name)]));
  const own = stub.contracts.map((contract) => names.get(contract) as string);
  const module = new Module(imports === "packages");
  for (const name of own) module.declare(name);
  const constant = module.declare(stub.name.replace(/^./, (first) => first.toLowerCase()));
  const operations = stub.contracts.flatMap((contract) => contract.operations);
  const methods = [...new Map(operations.map((operation) => [operation.key, operation]))].map(([name, operation]) => {
    // One method serves the operations of this name in all the contracts.
    const isShared = operations.some((other) => other.key === name && other !== operation);
    const body = `throw new Error(${quote(`${name} is not written yet.`)});`;
    return `${doc(operation.definition.documentation)}async ${key(name)}(${isShared ? "" : parameterOf(operation)}) {\n${indent(body)}\n}`;
  });
  const options = entriesOf({ instancing: stub.instancing, concurrency: stub.concurrency });
  const args = [
    own.length === 1 ? own[0] : enclose("[", own, "]"),
    `() => (${enclose("{", methods, "}", ",", true)})`,
    options.length > 0 && object(...options),
  ];
  const call = module.use("implement", "@indigojs/service-model") + enclose("(", args, ")", ",", true);
  const notes = (stub.notes ?? []).map((text) => note(`TODO: ${text}`)).join("");
  const head = `${module.head()[0]}\nimport ${enclose("{", own, "}")} from ${quote(from)};`;
  return `${head}\n\n${notes}${doc(stub.documentation)}export const ${constant} = ${call};\n`;
}
