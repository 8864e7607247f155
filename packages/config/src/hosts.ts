import type { ServiceContract } from "@indigojs/contract";
import {
  adviceOn,
  type Binding,
  ConfigurationError,
  type Credentials,
  definedOnly,
  defineOptions,
  type MaybeAsync,
  nearest,
  type OptionsDefinition,
  option,
  plainHttp,
  wrongOption,
} from "@indigojs/core";
import type { TransportSecurity } from "@indigojs/core/security";
import { hostOptions, type Service, ServiceHost, type ServiceHostOptions } from "@indigojs/service-model";
import { schemeOf, transportSecurityOf } from "./bindings.ts";
import { type Endpoint, listenable, resolveAddress, schemeIn, shortName } from "./endpoints.ts";
import { refuse } from "./file/node.ts";
import { isHttp, type Verdict } from "./guards/guards.ts";
import { positionsOf } from "./guards/position.ts";
import type { Position } from "./guards/scopes.ts";
import type { Model } from "./model.ts";
import { defaultEntry, isMex, type ServiceEntry } from "./services.ts";
import { rebound, WEB_KINDS, type WebKind } from "./web.ts";

/** Selects a service from a configuration file, and sets where it listens. */
export interface ServiceChoice {
  /**
   * The name of a `<service>` (in full, or its last part) or of a `<serviceEnvironment>`. Default: the service that has
   * the contracts, or else the environment `main`.
   */
  readonly name?: string | undefined;
  /** Replace the file's base addresses that have the same scheme. */
  readonly baseAddresses?: readonly string[] | undefined;
  /**
   * The path of the service's `.svc` file in IIS, such as `Admin/Orders.svc`. It determines which `<location>`s apply.
   */
  readonly path?: string | undefined;
  /** Creates the default HTTP endpoints as REST endpoints of this kind, as WCF's web host factories do. */
  readonly kind?: WebKind | undefined;
  /** Skips unsupported endpoints. By default they cause an error. */
  readonly skipUnsupported?: boolean | undefined;
  /** Rewrites each address before the host listens on it. */
  readonly mapAddress?: ((address: string) => MaybeAsync<string>) | undefined;
}

/** Host options that override the configuration file. Credentials are merged, and behaviours run after the file's. */
export interface ConfiguredHostOptions extends ServiceChoice, ServiceHostOptions {
  /**
   * Maps contract names in the file to contracts. Needed if the last part of a name differs from the contract's name.
   */
  readonly contracts?: Readonly<Record<string, ServiceContract>> | undefined;
}

export const serviceChoice: OptionsDefinition<ServiceChoice> = defineOptions({
  name: option.text,
  path(path, name, owner) {
    if (typeof path !== "string" || !/^[^\s/\\]/.test(path))
      throw wrongOption(name, owner, "a path within the application, such as Admin/Orders.svc", path);
  },
  baseAddresses: option.listOf(option.text),
  kind: option.oneOf(...WEB_KINDS),
  skipUnsupported: option.flag,
  mapAddress: option.hook,
});

const OVER_TLS: readonly TransportSecurity[] = [
  { kind: "transport-security", name: "tls", http: { tls: "anonymous" } },
];

const OPTIONS = defineOptions<ConfiguredHostOptions>({
  ...hostOptions.rules,
  ...serviceChoice.rules,
  contracts: option.any,
});

/** An address on which a configured service will listen. */
export interface ConfiguredAddress {
  readonly address: string;
  /** The binding, or `undefined` if the address serves only metadata documents. */
  readonly binding: Binding | undefined;
  /** The credentials from the file. */
  readonly credentials: Credentials;
}

/** An endpoint with an absolute address. One with no contract is a default endpoint. */
type Placed = Pick<
  Endpoint,
  "name" | "address" | "contract" | "behavior" | "listenAddress" | "publicAddress" | "identity"
> & {
  readonly binding: Binding;
  readonly verdicts: readonly Verdict[];
};

function serviceNamed(model: Model, name: string): ServiceEntry | undefined {
  const all = [...model.services, ...model.environments];
  const short = all.filter((entry) => entry.sources.some(({ type }) => shortName(type) === shortName(name)));
  const found = all.find((entry) => entry.name === name) ?? (short.length === 1 ? short[0] : undefined);
  const near = found
    ? undefined
    : (short[0]?.name ??
      nearest(
        name,
        all.flatMap((entry) => [entry.name, shortName(entry.name)]),
      ));
  // WCF would give it default endpoints, without the security that the file has for it.
  if (near) throw new ConfigurationError(`${model.file} has no service named ${name}. Did you mean ${near}?`);
  return found;
}

/** The file's entry for a service, or an empty one when it is to have default endpoints. */
export function chooseService(
  model: Model,
  { name, baseAddresses = [] }: ServiceChoice,
  contracts: readonly ServiceContract[] = [],
): ServiceEntry {
  const { services, environments, file } = model;
  const names = contracts.map((contract) => contract.name);
  const fitting = services.filter(({ endpoints }) =>
    endpoints.some(({ contract = "" }) => names.includes(shortName(contract))),
  );
  const candidates =
    fitting.length > 0 ? fitting : services.length > 0 ? services : environments.filter((each) => each.name === "main");
  const found = name === undefined ? (candidates.length === 1 ? candidates[0] : undefined) : serviceNamed(model, name);
  if (found) return found;
  const all = [...(fitting.length > 1 ? fitting : services), ...environments].map((entry) => entry.name);
  if (name === undefined && all.length > 0)
    throw new ConfigurationError(`Choose which service of ${file} to use. Pass name: one of ${all.join(", ")}.`);
  if (baseAddresses.length === 0) {
    const problem = name === undefined ? "lists no service." : `has no service named ${name}. ${adviceOn(name, all)}`;
    throw new ConfigurationError(`${file} ${problem} For default endpoints, pass baseAddresses.`);
  }
  return defaultEntry(model, name ?? names.join(", "));
}

/** Gives each endpoint of a service its address. */
export async function place(
  model: Model,
  entry: ServiceEntry,
  choice: ServiceChoice,
): Promise<{ bases: string[]; endpoints: Placed[]; isPublic(address: string): boolean }> {
  const { baseAddresses: given = [], skipUnsupported, mapAddress = (address) => address } = choice;
  const what = `The service ${entry.name}`;
  const activations = model.activations.filter(({ type }) => type === entry.name);
  refuse(
    what,
    [model, entry, ...activations].flatMap((each) => each.obstacles),
  );
  const kind = choice.kind ?? activations.find((each) => each.kind)?.kind;
  const own = entry.baseAddresses.filter((base) => !given.some((other) => schemeIn(other) === schemeIn(base)));
  const bases = [...given, ...own].map(listenable);
  const wanted: (Omit<Placed, "binding" | "verdicts"> &
    Pick<Endpoint, "binding"> & { obstacles: readonly string[] })[] =
    // WCF's own samples give a router a MEX endpoint, which says nothing of the services behind it.
    entry.endpoints.filter((endpoint) => !(entry.behavior.hints.routing && isMex(endpoint)));
  const defaultBases = kind ? bases.filter((base) => /^https?:/i.test(base)) : bases;
  for (const address of entry.endpoints.every(isMex) ? defaultBases : []) {
    const behavior = model.defaults.endpoint;
    const { binding, obstacles } = await model.defaultBinding(entry, address, kind);
    wanted.push({
      name: undefined,
      address,
      contract: undefined,
      behavior,
      binding: binding && rebound(binding, behavior.hints),
      obstacles: [...obstacles, ...behavior.obstacles],
    });
  }
  const positions = (address: string): Position[] => positionsOf(model, entry.name, address, bases, choice.path);
  const endpoints: Placed[] = [];
  const obstacles: string[] = [];
  for (const endpoint of wanted) {
    const { binding, listenAddress } = endpoint;
    const resolved = (address: string): string | undefined => binding && resolveAddress(address, binding, bases);
    const [address, listenAt] = [resolved(endpoint.address), listenAddress && resolved(listenAddress)];
    if (endpoint.obstacles.length > 0 || binding === undefined) obstacles.push(...endpoint.obstacles);
    else if (address === undefined || (listenAddress && !listenAt)) {
      obstacles.push(
        `${model.file}: The endpoint "${endpoint.address}" has no ${schemeOf(binding)} base address. Add one to <baseAddresses>, or give the host one.`,
      );
    } else if (
      isMex(endpoint) &&
      isHttp(binding) &&
      !positions(address).every((each) => model.guards.isOpen(each, "post", transportSecurityOf(binding)))
    ) {
      // Metadata that IIS kept from anonymous callers is not published.
    } else {
      const verdicts = positions(address).map((each) =>
        model.guards.judge(each, binding, !entry.behavior.hints.routing),
      );
      const unmet = verdicts.flatMap((verdict) => verdict.obstacles);
      obstacles.push(...unmet);
      if (unmet.length === 0)
        endpoints.push({
          ...endpoint,
          binding,
          verdicts,
          address: await mapAddress(address),
          listenAddress: listenAt && (await mapAddress(listenAt)),
        });
    }
  }
  // That factory would turn these into script endpoints.
  if (
    kind === "webScriptEndpoint" &&
    entry.endpoints.some(
      ({ binding, behavior, node }) => binding?.get(plainHttp) && !behavior.hints.rebind && !node.raw("kind"),
    )
  )
    refuse(what, [`${model.file}: Give its webHttpBinding endpoint a behavior with <enableWebScript>.`]);
  if (!skipUnsupported || endpoints.every(isMex)) refuse(what, obstacles);
  if (endpoints.length === 0) refuse(what, [`${model.file}: It has neither an endpoint nor a base address.`]);
  const isPublic = (address: string): boolean =>
    positions(address).every((each) => model.guards.isOpen(each, "get", address.startsWith("https:") ? OVER_TLS : []));
  return { bases: await Promise.all(bases.map((base) => mapAddress(base))), endpoints, isPublic };
}

export async function addressesOf(model: Model, choice: ServiceChoice): Promise<ConfiguredAddress[]> {
  serviceChoice.check("addressesOf()", choice);
  const entry = chooseService(model, choice);
  const { bases, endpoints, isPublic } = await place(model, entry, choice);
  const { credentials, hints } = entry.behavior;
  const urls = hints.routing ? [] : [...((hints.documentUrls ?? []) as Map<string, string>)];
  const documents = urls.flatMap(([scheme, url]) =>
    schemeIn(url)
      ? [url]
      : bases
          .filter((base) => schemeIn(base) === scheme)
          .map((base) => (url ? `${base.replace(/\/$/, "")}/${url}` : base)),
  );
  return [
    ...endpoints.map(({ address, listenAddress = address, binding }) => ({
      address: listenAddress,
      binding,
      credentials,
    })),
    ...documents.filter(isPublic).map((address) => ({ address, binding: undefined, credentials })),
  ];
}

export async function createHost(
  model: Model,
  services: readonly Service[],
  options: ConfiguredHostOptions,
): Promise<ServiceHost> {
  OPTIONS.check("createHost()", options);
  const {
    name,
    baseAddresses,
    skipUnsupported,
    mapAddress,
    path,
    kind,
    contracts: aliases = {},
    credentials,
    behaviors = [],
    ...rest
  } = options;
  if (services.some((service) => !Array.isArray(service?.contracts)))
    throw new ConfigurationError("createHost() takes a service: createHost(implement(contract, implementation)).");
  const contracts = services.flatMap((service) => service.contracts);
  const entry = chooseService(model, { name, baseAddresses }, contracts);
  if (entry.behavior.hints.routing)
    throw new ConfigurationError(`The service ${entry.name} is a router. Make it with createRouter().`);
  const { bases, endpoints, isPublic } = await place(model, entry, {
    baseAddresses,
    skipUnsupported,
    mapAddress,
    path,
    kind,
  });
  const own = endpoints.filter((endpoint) => !isMex(endpoint));
  const contractsOf = (type: string | undefined): readonly ServiceContract[] => {
    if (type === undefined) return contracts;
    const found = aliases[type] ?? contracts.find((contract) => contract.name === shortName(type));
    // A .NET interface need not have its contract's name. With one on each side, there is no doubt.
    if (found || (contracts.length === 1 && own.every(({ contract }) => contract === type)))
      return found ? [found] : contracts;
    const hint = adviceOn(
      shortName(type),
      contracts.map((contract) => contract.name),
    );
    throw new ConfigurationError(
      `${model.file} gives ${entry.name} the contract ${type}, which the service lacks. ${hint} To match another name, pass contracts.`,
    );
  };
  const endpointTraces = own.some(({ behavior }) => behavior.hints.telemetry);
  const behavior = entry.behavior.traced(endpointTraces ? undefined : model.telemetry);
  const ownCredentials = behavior.serviceCredentialsWith(credentials, model.plugins);
  if (!options.claimsOf)
    refuse(
      `The service ${entry.name}`,
      endpoints
        .flatMap(({ verdicts }) => verdicts)
        .flatMap(({ needsRoles, hasRoles }) => (needsRoles && !hasRoles?.(ownCredentials) ? needsRoles : [])),
    );
  const host = new ServiceHost(services, {
    ...behavior.options,
    ...definedOnly(rest),
    credentials: ownCredentials,
    behaviors: [
      ...behavior.behaviors({ baseAddresses: bases, metadataEndpoints: endpoints.filter(isMex), isPublic }),
      ...behaviors,
    ],
  });
  for (const {
    name,
    address,
    listenAddress,
    publicAddress,
    identity,
    binding,
    contract: type,
    behavior,
    verdicts,
  } of own) {
    for (const contract of contractsOf(type))
      host.addEndpoint({
        name,
        address,
        listenAddress,
        publicAddress,
        identity,
        binding,
        contract,
        behaviors: [...verdicts.flatMap((verdict) => verdict.behavior ?? []), ...behavior.behaviors()],
      });
  }
  return host;
}
