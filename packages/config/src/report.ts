import type { Binding } from "@indigojs/core";
import { stackOf } from "./bindings.ts";
import { type Endpoint, resolveAddress } from "./endpoints.ts";
import { describe } from "./file/node.ts";
import { type ConfigOptions, type Model, readModel } from "./model.ts";
import { isMex } from "./services.ts";

/** An endpoint of a file, and whether Indigo can build it. */
export interface EndpointReport {
  readonly side: "service" | "client";
  readonly name: string | null;
  /** Relative when the file has no base address for it. */
  readonly address: string;
  /** Null for a default endpoint, which every contract of its service gets. */
  readonly contract: string | null;
  /** The names in its stack, from the top. It is empty when the binding is not supported. */
  readonly elements: readonly string[];
  readonly supported: boolean;
  /** Each thing that stands in its way on a line of its own, with the file and the line. */
  readonly reason: string | null;
}

/** What Indigo makes of a file. */
export interface ConfigReport {
  readonly endpoints: readonly EndpointReport[];
  /** Every setting that is not honoured, each beginning with `file:line:`. */
  readonly warnings: readonly string[];
  /** Those of the warnings for which `loadConfig` refuses the whole file, such as a misspelt name. */
  readonly mistakes: readonly string[];
}

// No transport takes a password in an address, and one that is put there must not reach a report.
const withoutPassword = (address: string): string => address.replace(/^([^/]*\/\/[^:/@]*):[^/]*@/, "$1:***@");

export async function reportOn(model: Model): Promise<ConfigReport> {
  const endpoints: EndpointReport[] = [];
  const add = (
    {
      side,
      name,
      contract,
      obstacles,
    }: Pick<Endpoint, "side" | "name" | "contract"> & { obstacles: readonly string[] },
    address: string,
    binding: Binding | undefined,
  ): void => {
    const reason = [...new Set([...obstacles, ...model.obstacles])].join("\n") || null;
    const elements = binding ? stackOf(binding) : [];
    endpoints.push({
      side,
      name: name ?? null,
      address: withoutPassword(address),
      contract: contract ?? null,
      elements,
      supported: reason === null,
      reason,
    });
  };
  for (const service of [...model.services, ...model.environments]) {
    for (const endpoint of service.endpoints) {
      const { address, binding } = endpoint;
      add(endpoint, (binding && resolveAddress(address, binding, service.baseAddresses)) ?? address, binding);
    }
    for (const address of service.endpoints.every(isMex) ? service.baseAddresses : []) {
      const { binding, obstacles } = await model.defaultBinding(service, address);
      add(
        { side: "service", name: service.name, contract: undefined, obstacles: [...obstacles, ...service.obstacles] },
        address,
        binding,
      );
    }
  }
  for (const endpoint of model.clients) add(endpoint, endpoint.address, endpoint.binding);
  const { problems } = model;
  return {
    endpoints,
    warnings: problems.map(describe),
    mistakes: problems.filter(({ level }) => level === "mistake").map(describe),
  };
}

export async function checkConfig(file: string, options?: ConfigOptions): Promise<ConfigReport> {
  return reportOn(await readModel(file, options));
}
