// Rewrites the spellings of WCF's previews as those of its release.
import { ConfigNode } from "./node.ts";

const ATTRIBUTES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  service: { serviceType: "name", type: "name" },
  endpoint: {
    contractType: "contract",
    configurationName: "name",
    bindingSectionName: "binding",
    bindingType: "binding",
  },
  binding: { configurationName: "name", maxMessageSize: "maxReceivedMessageSize" },
  behavior: { configurationName: "name" },
};

const BINDINGS: ReadonlyMap<string, string> = new Map([
  ["basicProfileBinding", "basicHttpBinding"],
  ["basicProfileHttpBinding", "basicHttpBinding"],
  ["wsProfileBinding", "wsHttpBinding"],
  ["wsProfileHttpBinding", "wsHttpBinding"],
  ["wsProfileDualHttpBinding", "wsDualHttpBinding"],
  ["netProfileTcpBinding", "netTcpBinding"],
  ["netProfileDualTcpBinding", "netTcpBinding"],
  ["netProfileNamedPipeBinding", "netNamedPipeBinding"],
  ["netProfileMsmqBinding", "netMsmqBinding"],
]);

// Attributes that have since moved into a child.
const MOVED: Readonly<Record<string, readonly [child: string, attribute: string]>> = {
  securityMode: ["security", "mode"],
  reliableSessionEnabled: ["reliableSession", "enabled"],
  orderedSession: ["reliableSession", "ordered"],
  sessionInactivityTimeout: ["reliableSession", "inactivityTimeout"],
  includeExceptionDetailInFaults: ["serviceDebug", "includeExceptionDetailInFaults"],
  returnUnknownExceptionsAsFaults: ["serviceDebug", "includeExceptionDetailInFaults"],
};
const MODES: ReadonlyMap<string, string> = new Map([
  ["WSSecurityOverHttp", "Message"],
  ["WSSecurityOverTcp", "Message"],
  ["TcpWithWindows", "Transport"],
]);

function childOf(node: ConfigNode, name: string): ConfigNode {
  const [found = new ConfigNode(name, node)] = node.named(name);
  if (!node.children.includes(found)) node.children.push(found);
  return found;
}

function rename(node: ConfigNode): void {
  for (const [early, name] of Object.entries(ATTRIBUTES[node.name] ?? {})) {
    const attribute = node.attributes.get(early);
    if (attribute === undefined || node.attributes.has(name)) continue;
    node.attributes.delete(early);
    // These named .NET types, with their assemblies.
    const type = attribute.raw.split(",")[0]?.trim() ?? "";
    const section = type.slice(type.lastIndexOf(".") + 1).replace(/^(?:WS|[A-Z])/, (start) => start.toLowerCase());
    node.set(name, early === "bindingType" ? section : /ype$/.test(early) ? type : attribute.raw, attribute.line);
  }
}

function move(node: ConfigNode): void {
  for (const [early, [child, name]] of Object.entries(MOVED)) {
    const attribute = node.attributes.get(early);
    if (attribute && node.attributes.delete(early))
      childOf(node, child).set(name, MODES.get(attribute.raw) ?? attribute.raw, attribute.line);
  }
}

export function modernize(model: ConfigNode): void {
  const all = (parents: readonly ConfigNode[], name: string): ConfigNode[] =>
    parents.flatMap((parent) => parent.named(name));
  const services = all(model.named("services"), "service");
  const endpoints = all([...services, ...model.named("client")], "endpoint");
  for (const node of [...services, ...endpoints]) rename(node);
  for (const endpoint of endpoints) {
    const name = BINDINGS.get(endpoint.raw("binding") ?? "");
    if (name) endpoint.set("binding", name, endpoint.attributes.get("binding")?.line);
  }
  for (const kind of model.named("bindings").flatMap(({ children }) => children)) {
    kind.name = BINDINGS.get(kind.name) ?? kind.name;
    for (const binding of kind.named("binding")) {
      rename(binding);
      if ([...BINDINGS.values()].includes(kind.name)) move(binding);
    }
  }
  // Behaviours were not yet divided between services and endpoints.
  const usedByEndpoints = new Set(endpoints.map((endpoint) => endpoint.raw("behaviorConfiguration")));
  for (const behaviors of model.named("behaviors")) {
    for (const behavior of behaviors.named("behavior")) {
      rename(behavior);
      behaviors.children.splice(behaviors.children.indexOf(behavior), 1);
      const name = behavior.raw("name");
      childOf(behaviors, name && usedByEndpoints.has(name) ? "endpointBehaviors" : "serviceBehaviors").children.push(
        behavior,
      );
    }
  }
  all(all(model.named("behaviors"), "serviceBehaviors"), "behavior").forEach(move);
  for (const environment of model.named("serviceEnvironment")) {
    model.children.splice(model.children.indexOf(environment), 1);
    childOf(model, "serviceEnvironments").children.push(environment);
  }
}
