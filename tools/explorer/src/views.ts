import { jsonOfReceived, jsonSchemaOf, type MessageFormat, type OperationDescription } from "@indigojs/contract";
import { ConfigurationError } from "@indigojs/core";
import { sampleOf, signatureOf } from "@indigojs/metadata";
import type { EndpointView, OperationView, Overview } from "./api.ts";
import type { Target } from "./target.ts";

export async function jsonText(value: unknown): Promise<string> {
  return JSON.stringify(await jsonOfReceived(value), null, 2);
}

/** A sample as JSON text, or an empty object for a message that has none. */
export async function sampleText(format: MessageFormat, depth?: number): Promise<string> {
  try {
    return await jsonText(sampleOf(format, { depth }));
  } catch (thrown) {
    if (thrown instanceof ConfigurationError) return "{}";
    throw thrown;
  }
}

/** The lists alone. Schemas and samples are made for one operation at a time, which keeps a large service quick. */
export function overviewOf({ description, source, endpoint, address }: Target): Overview {
  const contracts = [...new Set(description.endpoints.flatMap((each) => (each.supported ? each.contract : [])))];
  const endpoints = description.endpoints.map((each): EndpointView => {
    const common = { name: each.name, contract: each.contractName, address: address ?? each.address };
    if (!each.supported) return { ...common, about: each.reason };
    const { binding, contract } = each;
    return {
      ...common,
      contractIndex: contracts.indexOf(contract),
      about: `${binding.name}: ${binding}`,
      isHttp: binding.transport.schemes.includes("https"),
    };
  });
  return {
    source,
    endpoints,
    preferred: endpoint,
    contracts: contracts.map(({ definition, operations, callbacks }) => ({
      documentation: definition.documentation,
      hasCallbacks: callbacks.length > 0,
      operations: operations.map(({ key, definition }) => ({ key, documentation: definition.documentation })),
    })),
  };
}

export async function operationView(operation: OperationDescription): Promise<OperationView> {
  return {
    signature: signatureOf(operation),
    faults: operation.faults.map(({ contract }) => contract.name),
    schema: jsonSchemaOf(operation.request),
    sample: await sampleText(operation.request),
    least: await sampleText(operation.request, 0),
  };
}
