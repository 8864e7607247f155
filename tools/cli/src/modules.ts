// The contracts that a JavaScript or TypeScript module exports.
import { existsSync } from "node:fs";
import type { ServiceContract, Type } from "@indigojs/contract";
import { Binding } from "@indigojs/core";
import { type ExportEndpoint, type ImportOptions, ServiceDescription } from "@indigojs/metadata";
import { type Flags, importModule, type Terminal, UsageError } from "./command.ts";
import { isModule, load } from "./sources.ts";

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

/** What a module exports. Callback contracts are left to the contracts that have them. */
export interface Exported {
  readonly contracts: readonly ServiceContract[];
  readonly endpoints: readonly ExportEndpoint[];
  readonly types: readonly Type[];
}

export async function exportsOf(path: string): Promise<Exported> {
  if (!existsSync(path)) throw new UsageError(`There is no such file as ${path}.`);
  const module = await importModule(path);
  const fallback = module.default;
  const values = [
    ...Object.values(module),
    ...(has(fallback) && !isType(fallback) ? Object.values(fallback as object) : []),
  ];
  const endpoints = [...new Set(values.flatMap(endpointsIn))].map(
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
  const all = [...new Set([...offered.filter(isContract), ...endpoints.map(({ contract }) => contract)])];
  const contracts = all.filter((contract) => !all.some(({ definition }) => definition.callback === contract));
  return { contracts, endpoints, types: values.filter(isType) };
}

/** The description of any one source, of which a module may be one. It throws when there is no contract. */
export async function loadContracts(
  source: string,
  flags: Flags,
  terminal: Terminal,
  options?: ImportOptions,
): Promise<ServiceDescription> {
  const exported = isModule(source) ? await exportsOf(source) : undefined;
  const endpoints = (exported?.endpoints ?? []).map(
    ({ contract, binding, address, identity, name = contract.name }) => {
      const facts = { supported: true, downgraded: false, reason: undefined } as const;
      return { ...facts, name, contractName: contract.name, contract, binding, address, identity };
    },
  );
  const description = exported
    ? new ServiceDescription({ ...exported, endpoints, elements: [], warnings: [] })
    : await load([source], flags, terminal, options);
  if (description.contracts.length === 0) throw new UsageError(`${source} has no service contract.`);
  return description;
}
