import type { BehaviorSet } from "./behaviors.ts";
import type { Built } from "./bindings.ts";
import {
  checkAddress,
  type Endpoint,
  MEX_CONTRACT,
  type Parts,
  readEndpoint,
  resolveAddress,
  schemeIn,
  shortName,
} from "./endpoints.ts";
import { ConfigNode, obstaclesIn } from "./file/node.ts";
import type { Reader } from "./file/reader.ts";

/** A type that a file names, and the module that it says has it. */
export interface ServiceSource {
  readonly type: string;
  readonly module: string | undefined;
}

/** A `<service>`, or a `<serviceEnvironment>` with all its activatable services. */
export interface ServiceEntry {
  readonly name: string;
  readonly sources: readonly ServiceSource[];
  readonly baseAddresses: readonly string[];
  readonly endpoints: readonly Endpoint[];
  readonly behavior: BehaviorSet;
  /** For a service environment, the binding of its port. */
  readonly port?: Built | undefined;
  /** What stands in the way of all its endpoints. */
  readonly obstacles: readonly string[];
}

export const isMex = ({ contract }: Pick<Endpoint, "contract">): boolean => shortName(contract ?? "") === MEX_CONTRACT;

/** The entry of a service that the file does not list. */
export function defaultEntry(
  { defaults: { service: behavior } }: { readonly defaults: { readonly service: BehaviorSet } },
  name: string,
): ServiceEntry {
  return { name, sources: [], baseAddresses: [], endpoints: [], behavior, obstacles: behavior.obstacles };
}

export async function readService(reader: Reader, parts: Parts): Promise<ServiceEntry> {
  const { node } = reader;
  const name = reader.text("name") ?? "";
  const adds = reader.child("host").child("baseAddresses").list("add");
  const baseAddresses = adds.flatMap((add) => add.text("baseAddress") ?? []);
  for (const add of adds)
    if (!/^[\w.+-]+:\/\/\S|^$/.test(add.text("baseAddress") ?? "")) add.refuse("It must be absolute.", "baseAddress");
  const behavior = parts.behaviors.namedBy(reader, "serviceBehaviors");
  const within = new Set(obstaclesIn(...node.named("endpoint")));
  const obstacles = [...obstaclesIn(node).filter((each) => !within.has(each)), ...behavior.obstacles];
  const endpoints: Endpoint[] = [];
  for (const each of reader.list("endpoint")) {
    const endpoint = await readEndpoint(each, "service", parts);
    const { address, binding } = endpoint;
    if (binding && baseAddresses.length > 0 && !resolveAddress(address, binding, baseAddresses))
      each.node.report(
        "warning",
        "No base address in the file has the scheme of this endpoint's binding. Pass one to the host.",
      );
    if (isMex(endpoint) && (!behavior.hints.metadata || behavior.hints.routing)) {
      const why = behavior.hints.routing
        ? "A router has no metadata."
        : "Its service's behavior needs <serviceMetadata>.";
      endpoint.obstacles.push(
        each.node.report("unsupported", `The endpoint for ${MEX_CONTRACT} cannot be served. ${why}`),
      );
    }
    endpoint.obstacles.push(...obstacles);
    endpoints.push(endpoint);
  }
  return {
    name,
    sources: [{ type: name, module: reader.path("module") }],
    baseAddresses,
    endpoints,
    behavior,
    obstacles,
  };
}

export async function readEnvironment(reader: Reader, { bindings, behaviors }: Parts): Promise<ServiceEntry> {
  const port = reader.child("port");
  const identity = port.text("identityRole");
  const plain = reader.list("remove").some((remove) => remove.text("name") === "securityManager");
  if (reader.differs("securityManager")) reader.refuse("Give <port> a binding that has security.", "securityManager");
  let built: Built;
  if (port.text("binding")) built = await bindings.namedBy(port);
  else {
    if (!plain)
      reader.node.report(
        "warning",
        'The port has no security, though the environment does not have <remove name="securityManager"/>. Give <port> a binding that has security.',
      );
    const node = new ConfigNode("binding", port.node);
    node.children.push(new ConfigNode("security", node).set("mode", "None"));
    built = await bindings.given(
      schemeIn(identity ?? "")?.startsWith("http") ? "wsHttpBinding" : "netTcpBinding",
      node,
    );
  }
  checkAddress(port, "identityRole", identity ?? "", built.binding);
  const sources = reader
    .child("serviceManager")
    .child("activatableServices")
    .list("add")
    .map((add) => ({ type: add.text("type")?.split(",")[0]?.trim() ?? "", module: add.path("module") }));
  const behavior = behaviors.namedBy(undefined, "serviceBehaviors");
  return {
    name: reader.text("name") ?? "main",
    sources,
    baseAddresses: identity ? [identity] : [],
    endpoints: [],
    behavior,
    port: built,
    obstacles: [...obstaclesIn(reader.node), ...built.obstacles, ...behavior.obstacles],
  };
}
