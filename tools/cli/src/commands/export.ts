import { join } from "node:path";
import type { ServiceContract } from "@indigojs/contract";
import { type ExportEndpoint, exportMetadata } from "@indigojs/metadata";
import { type Command, save, textFlag, UsageError } from "../command.ts";
import { plainBinding } from "../fallback.ts";
import { exportsOf } from "../modules.ts";
import { DOTNET_OPTIONS, isDotnet, load } from "../sources.ts";

async function protoFiles(contracts: readonly ServiceContract[], name = contracts[0]?.name) {
  const { protoSchema } = await import("@indigojs/encoder-protobuf");
  return contracts.length === 0 ? [] : [{ fileName: `${name}.proto`, text: protoSchema(...contracts) }];
}

export const exportCommand: Command = {
  usage: "export <module | C# source…> --out DIR",
  summary: "Write WSDL and XSD from the contracts of a JavaScript or TypeScript module, or of C#",
  arity: [1, Infinity],
  options: {
    out: { value: "DIR", short: "o", help: "The folder to write to" },
    name: { value: "NAME", help: "The name of the service and of its files" },
    address: { value: "URL", help: "The address of contracts that have no endpoint in the module" },
    proto: { help: "Write a .proto file, for protobufEncoder(), in place of the WSDL" },
    single: { help: "Put the schemas inside the WSDL" },
    ...DOTNET_OPTIONS,
  },
  examples: [
    "export contracts.ts --out wsdl",
    "export contracts.ts --out wsdl --single --address https://example.com/calc",
  ],

  async run(paths, flags, terminal) {
    const out = textFlag(flags, "out");
    if (!out) throw new UsageError("Name the folder to write to, with --out.");
    const [path = ""] = paths;
    if (paths.length > 1 && !paths.every(isDotnet))
      throw new UsageError("Name one module, or else C# sources and assemblies.");
    const { contracts, endpoints, types } = isDotnet(path)
      ? { ...(await load(paths, flags, terminal)), endpoints: [] }
      : await exportsOf(path);
    const given: readonly ExportEndpoint[] = endpoints;
    const unbound = contracts.filter((contract) => !given.some((endpoint) => endpoint.contract === contract));
    const added = unbound.map((contract) => {
      const binding = plainBinding(contract);
      return {
        contract,
        binding,
        address: textFlag(flags, "address") ?? `${binding.transport.schemes[0]}://localhost/${contract.name}`,
      };
    });
    const source = { endpoints: [...given, ...added], types };
    const name = textFlag(flags, "name");
    const documents = flags.proto
      ? await protoFiles(contracts, name)
      : exportMetadata(source, { name, inline: flags.single === true });
    if (documents.length === 0)
      throw new UsageError(`${path} exports no contract and no type. Export the result of serviceContract().`);
    for (const { fileName, text } of documents) {
      await save(join(out, fileName), text);
      terminal.out(`${join(out, fileName)}\n`);
    }
  },
};
