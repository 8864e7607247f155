import type { Binding } from "@indigojs/core";
import { stackOf } from "./bindings.ts";
import { type Endpoint, resolveAddress } from "./endpoints.ts";
import { describe } from "./file/node.ts";
import { positionsOf } from "./guards/position.ts";
import { type ConfigOptions, type Model, readModel } from "./model.ts";
import { defaultEntry, isMex, type ServiceEntry } from "./services.ts";

/** An endpoint in a configuration file, and whether Indigo supports it. */
export interface EndpointReport {
  readonly side: "service" | "client";
  readonly name: string | null;
  /** The address. It is relative if the file has no base address for it. */
  readonly address: string;
  /** The contract's name, or `null` for a default endpoint, which is created for each contract of the service. */
  readonly contract: string | null;
  /** The names of the binding's elements, from the top. Empty if the binding is not supported. */
  readonly elements: readonly string[];
  readonly supported: boolean;
  /** Why the endpoint is not supported: one line per problem, each with its file and line number. */
  readonly reason: string | null;
}

/** The result of checking a configuration file. */
export interface ConfigReport {
  readonly endpoints: readonly EndpointReport[];
  /** The settings that Indigo ignores. Each entry starts with `file:line:`. */
  readonly warnings: readonly string[];
  /** Problems that prevent a service from being hosted, other than those listed for its endpoints. */
  readonly obstacles?: readonly string[];
  /** Set if IIS or ASP.NET settings restrict access to any part of the site. */
  readonly guarded?: true;
  /** The warnings that make `loadConfig` reject the whole file, such as a misspelt name. */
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
  const notes = new Set<string>();
  const guarding = (service: ServiceEntry, address: string, binding: Binding | undefined): string[] => {
    const takesRules = !service.behavior.hints.routing;
    const verdicts = binding
      ? positionsOf(model, service.name, address, service.baseAddresses).map((each) =>
          model.guards.judge(each, binding, takesRules),
        )
      : [];
    for (const { needsRoles, hasRoles } of verdicts)
      if (needsRoles && !hasRoles?.(service.behavior.credentials)) notes.add(needsRoles);
    return verdicts.flatMap(({ obstacles }) => obstacles);
  };
  const all = [...model.services, ...model.environments];
  for (const service of all) {
    for (const endpoint of service.endpoints) {
      const { binding } = endpoint;
      const address = (binding && resolveAddress(endpoint.address, binding, service.baseAddresses)) ?? endpoint.address;
      add(
        {
          ...endpoint,
          obstacles: [...endpoint.obstacles, ...(isMex(endpoint) ? [] : guarding(service, address, binding))],
        },
        address,
        binding,
      );
    }
    for (const address of service.endpoints.every(isMex) ? service.baseAddresses : []) {
      const { binding, obstacles } = await model.defaultBinding(service, address);
      add(
        {
          side: "service",
          name: service.name,
          contract: undefined,
          obstacles: [
            ...obstacles,
            ...service.obstacles,
            ...model.defaults.endpoint.obstacles,
            ...guarding(service, address, binding),
          ],
        },
        address,
        binding,
      );
    }
  }
  // These get default endpoints at whatever base addresses their host is given.
  const unlisted = model.activations.map(({ type }) => type).filter((type) => !all.some(({ name }) => name === type));
  if (all.length + unlisted.length + model.clients.length === 0) unlisted.push("");
  const obstacles = [model, ...model.activations].flatMap((each) => each.obstacles);
  const addressless = all.filter((service) => service.baseAddresses.length === 0 && service.endpoints.every(isMex));
  for (const service of [...addressless, ...unlisted.map((name) => defaultEntry(model, name))]) {
    obstacles.push(...service.obstacles, ...model.defaults.endpoint.obstacles);
    const byScheme: string[][] = [];
    for (const scheme of new Set(["http", ...model.mappedSchemes])) {
      const built = await model.defaultBinding(service, `${scheme}://localhost/`);
      obstacles.push(...built.obstacles);
      if (scheme.startsWith("http")) byScheme.push(guarding(service, "", built.binding));
    }
    if (byScheme.every((each) => each.length > 0)) obstacles.push(...byScheme.flat());
  }
  if (
    model.guards.closesAnything &&
    [...all.map(({ behavior }) => behavior), model.defaults.service].some(({ hints }) => hints.metadata)
  )
    notes.add(
      `${model.file}:1: Metadata is not served over HTTP where IIS's guards refuse anonymous callers. To publish it, add the behavior serviceMetadata() in code.`,
    );
  for (const endpoint of model.clients) add(endpoint, endpoint.address, endpoint.binding);
  const { problems } = model;
  return {
    endpoints,
    ...(obstacles.length > 0 && { obstacles: [...new Set(obstacles)] }),
    ...(model.guards.closesAnything && { guarded: true }),
    warnings: [
      ...new Set([
        ...problems.map(describe),
        ...notes,
        ...obstacles,
        ...endpoints.flatMap(({ reason }) => reason?.split("\n") ?? []),
      ]),
    ],
    mistakes: problems.filter(({ level }) => level === "mistake").map(describe),
  };
}

export async function checkConfig(file: string, options?: ConfigOptions): Promise<ConfigReport> {
  return reportOn(await readModel(file, options));
}
