import type { ServiceContract } from "@indigojs/contract";
import {
  adviceOn,
  type Binding,
  ConfigurationError,
  type Credentials,
  definedOnly,
  EndpointAddress,
} from "@indigojs/core";
import type { ClientSettings } from "@indigojs/service-model";
import { type Endpoint, schemeIn, shortName } from "./endpoints.ts";
import { refuse } from "./file/node.ts";
import type { Model } from "./model.ts";

/** The endpoint of this name, or the only one that suits the contract. */
export function chooseClient({ clients, file }: Model, contract: ServiceContract, name: string | undefined): Endpoint {
  const named = name === undefined ? clients : clients.filter((endpoint) => (endpoint.name ?? "") === name);
  const fitting = named.filter((endpoint) => shortName(endpoint.contract ?? "") === contract.name);
  const candidates = fitting.length > 0 ? fitting : named;
  if (candidates.length === 1) return candidates[0] as Endpoint;
  const names = (endpoints: readonly Endpoint[]): string[] => endpoints.map((endpoint) => endpoint.name ?? '""');
  if (name !== undefined && named.length === 0)
    throw new ConfigurationError(
      `The <client> of ${file} has no endpoint named ${name}. ${adviceOn(name, names(clients))}`,
    );
  if (clients.length === 0) throw new ConfigurationError(`${file} has no <endpoint> in <client>.`);
  throw new ConfigurationError(
    `Choose which endpoint of ${file} to use for ${contract.name}. Pass endpoint: one of ${names(candidates).join(", ")}.`,
  );
}

/** An endpoint's settings, under those from code. */
export function settingsOf(
  model: Model,
  endpoint: Endpoint,
  given: Partial<ClientSettings> = {},
): ClientSettings & { credentials: Credentials } {
  refuse(`The endpoint ${endpoint.name ?? endpoint.address}`, [...model.obstacles, ...endpoint.obstacles]);
  const behavior = endpoint.behavior.traced(model.telemetry);
  const address = given.address ?? endpoint.address;
  const uri = `${address}`;
  if (schemeIn(uri) === undefined)
    throw new ConfigurationError(
      `${endpoint.node.file}:${endpoint.node.line}: The endpoint has no absolute address. Give it one, or pass address.`,
    );
  const credentials = { ...endpoint.credentials, ...behavior.credentialsWith(given.credentials) };
  // In WCF, certificateValidationMode="None" has no say over https.
  const { via = uri } = { ...behavior.options, ...definedOnly(given) };
  if (schemeIn(`${via}`) === "https") credentials.rejectUnauthorized = given.credentials?.rejectUnauthorized;
  return {
    binding: endpoint.binding as Binding,
    identity: endpoint.identity,
    ...behavior.options,
    ...definedOnly(given),
    address:
      address instanceof EndpointAddress
        ? address
        : new EndpointAddress(uri, { referenceParameters: endpoint.headers }),
    credentials,
    behaviors: [...behavior.behaviors(), ...(given.behaviors ?? [])],
  };
}
