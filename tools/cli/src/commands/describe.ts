import { jsonOfReceived, type OperationDescription } from "@indigojs/contract";
import { ConfigurationError } from "@indigojs/core";
import { type ServiceDescription, sampleOf, signatureOf } from "@indigojs/metadata";
import type { Command, Terminal } from "../command.ts";
import { load, SOURCE_OPTIONS } from "../sources.ts";

async function asJson({ contracts, endpoints }: ServiceDescription, terminal: Terminal): Promise<unknown> {
  const sample = ({ request }: OperationDescription): unknown => {
    try {
      return sampleOf(request);
    } catch (thrown) {
      if (!(thrown instanceof ConfigurationError)) throw thrown;
      terminal.err(`warning: ${thrown.message}\n`);
      return null;
    }
  };
  return jsonOfReceived({
    contracts: contracts.map(({ name, namespace, operations, callbacks }) => ({
      name,
      namespace,
      operations: [
        ...operations.map((operation) => ({ name: operation.key, sample: sample(operation) })),
        ...callbacks.map((operation) => ({ name: operation.key, sample: sample(operation), callback: true })),
      ],
    })),
    endpoints: endpoints.map(({ name, contractName, address = null, binding, supported, reason = null }) => ({
      name,
      contract: contractName,
      address,
      elements: binding?.elements.map((element) => element.name) ?? [],
      supported,
      reason,
    })),
  });
}

function asText({ contracts, endpoints, types, elements }: ServiceDescription): string {
  const sections = [
    ...contracts.map(({ name, namespace, operations, callbacks }) => [
      `Contract ${name} (${namespace})`,
      ...operations.map(signatureOf),
      ...callbacks.map((operation) => `callback ${signatureOf(operation)}`),
    ]),
    ...endpoints.map(({ name, contractName, address = "none given", binding, reason }) => [
      `Endpoint ${name}`,
      `address   ${address}`,
      `contract  ${contractName}`,
      binding ? `binding   ${binding.name}: ${binding}` : `${reason}`,
    ]),
  ];
  if (contracts.length === 0) {
    sections.push(
      ["Elements", ...elements.map(({ definition }) => definition.name)],
      ["Types", ...types.map(({ name }) => name.localName)],
    );
  }
  return sections.map((lines) => lines.join("\n  ")).join("\n\n");
}

export const describe: Command = {
  usage: "describe <source…> [--json]",
  summary: "List a service's contracts, operations and endpoints",
  arity: [1, Infinity],
  options: { json: { help: "Print JSON, with a sample input for each operation" }, ...SOURCE_OPTIONS },
  examples: ["describe http://localhost:8080/calc", "describe service.wsdl --json"],

  async run(sources, flags, terminal) {
    const description = await load(sources, flags, terminal);
    terminal.out(
      `${flags.json ? JSON.stringify(await asJson(description, terminal), null, 2) : asText(description)}\n`,
    );
  },
};
