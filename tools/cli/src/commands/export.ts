import { existsSync } from "node:fs";
import { join } from "node:path";
import type { ServiceContract, Type } from "@indigojs/contract";
import { Binding } from "@indigojs/core";
import { type ExportEndpoint, exportMetadata } from "@indigojs/metadata";
import { type Command, importModule, save, textFlag, UsageError } from "../command.ts";
import { plainBinding } from "../fallback.ts";

// Values are known by their shape, since the module may have its own copy of the library.
const has = (value: unknown, ...keys: string[]): boolean =>
  typeof value === "object" && value !== null && keys.every((key) => key in value);
const isContract = (value: unknown): value is ServiceContract => has(value, "operations", "callbacks", "definition");
const isType = (value: unknown): value is Type => has(value, "kind", "resolved", "writeContent");
const isEndpoint = (value: unknown): value is ExportEndpoint =>
  has(value, "contract", "binding") && isContract((value as ExportEndpoint).contract);

/** The endpoints in a host, in a list, or in a record such as generated code has. */
function endpointsIn(value: unknown): ExportEndpoint[] {
  if (isEndpoint(value)) return [value];
  const holder = has(value, "endpoints", "addEndpoint") ? (value as { endpoints: unknown }).endpoints : value;
  if (Array.isArray(holder)) return holder.filter(isEndpoint);
  return Object.entries(has(holder) ? (holder as object) : {}).flatMap(([name, item]) =>
    isEndpoint(item) ? [{ name, ...item }] : [],
  );
}

async function protoFiles(contracts: readonly ServiceContract[], name = contracts[0]?.name) {
  const { protoSchema } = await import("@indigojs/encoder-protobuf");
  return contracts.length === 0 ? [] : [{ fileName: `${name}.proto`, text: protoSchema(...contracts) }];
}

export const exportCommand: Command = {
  usage: "export <module> --out DIR",
  summary: "Write WSDL and XSD from the contracts that a JavaScript or TypeScript module exports",
  arity: [1, 1],
  options: {
    out: { value: "DIR", short: "o", help: "The folder to write to" },
    name: { value: "NAME", help: "The service's name, which the files take too" },
    address: { value: "URL", help: "The address of contracts that have no endpoint in the module" },
    proto: { help: "Write a .proto file, for protobufEncoder(), in place of the WSDL" },
    single: { help: "Put the schemas inside the WSDL" },
  },
  examples: [
    "export contracts.ts --out wsdl",
    "export contracts.ts --out wsdl --single --address https://example.com/calc",
  ],

  async run([path = ""], flags, terminal) {
    const out = textFlag(flags, "out");
    if (!out) throw new UsageError("Name the folder to write to, with --out.");
    if (!existsSync(path)) throw new UsageError(`There is no such file as ${path}.`);
    const module = await importModule(path);
    const fallback = module.default;
    const values = [
      ...Object.values(module),
      ...(has(fallback) && !isType(fallback) ? Object.values(fallback as object) : []),
    ];
    const given = [...new Set(values.flatMap(endpointsIn))].map(
      ({ name, contract, binding, address, publicAddress, identity }) => ({
        name,
        contract,
        identity,
        binding:
          binding instanceof Binding
            ? binding
            : new Binding((binding as Binding).elements, { name: (binding as Binding).name }),
        address: publicAddress ?? address,
      }),
    );
    const offered = values.flatMap((value) =>
      has(value, "contracts", "create") ? (value as { contracts: unknown[] }).contracts : [value],
    );
    const contracts = [...new Set([...offered.filter(isContract), ...given.map(({ contract }) => contract)])];
    const isCallback = (contract: ServiceContract) =>
      contracts.some(({ definition }) => definition.callback === contract);
    const unbound = contracts.filter(
      (contract) => !isCallback(contract) && !given.some((endpoint) => endpoint.contract === contract),
    );
    const added = unbound.map((contract) => {
      const binding = plainBinding(contract);
      return {
        contract,
        binding,
        address: textFlag(flags, "address") ?? `${binding.transport.schemes[0]}://localhost/${contract.name}`,
      };
    });
    const source = { endpoints: [...given, ...added], types: values.filter(isType) };
    const name = textFlag(flags, "name");
    const documents = flags.proto
      ? await protoFiles(
          contracts.filter((contract) => !isCallback(contract)),
          name,
        )
      : exportMetadata(source, { name, inline: flags.single === true });
    if (documents.length === 0)
      throw new UsageError(`${path} exports no contract and no type. Export what serviceContract() gives.`);
    for (const { fileName, text } of documents) {
      await save(join(out, fileName), text);
      terminal.out(`${join(out, fileName)}\n`);
    }
  },
};
