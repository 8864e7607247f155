import {
  ConfigurationError,
  type Credentials,
  credentialsOptions,
  definedOnly,
  defineOptions,
  EndpointAddress,
} from "@indigojs/core";
import {
  type Destination,
  type Route,
  Router,
  type RouterBehavior,
  type RouterOptions,
  routerOptions,
} from "@indigojs/routing";
import { settingsOf } from "../clients.ts";
import { type Endpoint, shortName } from "../endpoints.ts";
import { chooseService, place, type ServiceChoice, serviceChoice } from "../hosts.ts";
import type { Model } from "../model.ts";

const OPTIONS = defineOptions<object>({
  ...routerOptions.rules,
  ...serviceChoice.rules,
  credentials: credentialsOptions,
});

export async function createRouter(
  model: Model,
  options: ServiceChoice & Partial<RouterOptions> & { credentials?: Credentials | undefined },
): Promise<Router> {
  OPTIONS.check("createRouter()", options);
  const {
    name,
    baseAddresses,
    skipUnsupported,
    mapAddress,
    path,
    kind,
    credentials: given,
    routes: more = [],
    behaviors = [],
    ...rest
  } = options;
  const services = model.services.filter(({ behavior }) => behavior.hints.routing);
  if (services.length === 0) throw new ConfigurationError(`No service of ${model.file} has a behavior with <routing>.`);
  const entry = chooseService({ ...model, services, environments: [] }, { name });
  const { endpoints } = await place(model, entry, { baseAddresses, skipUnsupported, mapAddress, path, kind });
  const kinds = endpoints.map(({ contract = "" }) => shortName(contract));
  const duplex = "duplex-session";
  const destinations = new Map<Endpoint, Destination>();
  const destinationOf = (endpoint: Endpoint): Destination => {
    const { address, binding, via, credentials, identity } = settingsOf(model, endpoint);
    const to = address as EndpointAddress;
    const shape = kinds.includes("IDuplexSessionRouter") && binding.shapes.includes(duplex) ? duplex : undefined;
    if (!destinations.has(endpoint))
      destinations.set(endpoint, {
        address: new EndpointAddress(to.uri, { ...to, identity }),
        binding,
        via,
        credentials,
        shape,
      });
    return destinations.get(endpoint) as Destination;
  };
  // In WCF it is the contract of the router's endpoint that says whether its messages get replies.
  const simplex = new Set<object>();
  const routes = (model.tables.get(entry.behavior.hints.routing as string)?.entries ?? []).flatMap(
    ({ filter, priority, to, backups }) =>
      [false, true].map(
        (oneWay): Route => ({
          match: (message, endpoint) => simplex.has(endpoint) === oneWay && filter(message, endpoint),
          to: destinationOf(to),
          backups: backups.map(destinationOf),
          priority,
          oneWay,
        }),
      ),
  );
  const behavior = entry.behavior.traced(model.telemetry);
  const configured = behavior.behaviors().filter((each) => "interceptForward" in each) as RouterBehavior[];
  const router = new Router({
    ...definedOnly(rest),
    routes: [...routes, ...more],
    behaviors: [...configured, ...behaviors],
  });
  for (const [index, { name: endpointName, address, listenAddress = address, binding }] of endpoints.entries()) {
    const shape = kinds[index] === "IDuplexSessionRouter" ? duplex : undefined;
    const added = router.addEndpoint({
      name: endpointName,
      address: listenAddress,
      binding,
      shape,
      credentials: behavior.serviceCredentialsWith(given, model.plugins),
    });
    if (kinds[index]?.startsWith("ISimplex")) simplex.add(added);
  }
  return router;
}
