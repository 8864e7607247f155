import { ConfigurationError, type Credentials, definedOnly, type Plugin } from "@indigojs/core";
import type { BehaviorSettings, ConfiguredHost } from "@indigojs/core/plugins";
import type { Behavior } from "@indigojs/service-model";
import { check } from "./file/check.ts";
import { reportUnknown } from "./file/nearest.ts";
import { type ConfigNode, obstaclesIn } from "./file/node.ts";
import type { Reader } from "./file/reader.ts";
import type { Revocation } from "./revocation.ts";
import type { Sections } from "./sections.ts";

type Collection = "serviceBehaviors" | "endpointBehaviors";

const ONLY_IN: Readonly<Record<string, Collection>> = {
  serviceDebug: "serviceBehaviors",
  serviceThrottling: "serviceBehaviors",
  serviceMetadata: "serviceBehaviors",
  serviceCredentials: "serviceBehaviors",
  routing: "serviceBehaviors",
  clientCredentials: "endpointBehaviors",
  clientVia: "endpointBehaviors",
};

/** All that one `<behavior>` gives. */
export class BehaviorSet {
  static readonly empty: BehaviorSet = new BehaviorSet([], []);

  readonly obstacles: readonly string[];
  readonly #parts: readonly BehaviorSettings[];

  constructor(parts: readonly BehaviorSettings[], obstacles: readonly string[]) {
    this.#parts = parts;
    this.obstacles = obstacles;
  }

  get options(): object {
    return Object.assign({}, ...this.#parts.map(({ options }) => options));
  }

  get hints(): Readonly<Record<string, unknown>> {
    return Object.assign({}, ...this.#parts.map(({ hints }) => hints));
  }

  /** The file's own credentials. */
  get credentials(): Credentials {
    return this.#merged({});
  }

  #merged(given: Credentials): Credentials {
    const all: Credentials = Object.assign(
      {},
      ...this.#parts.map(({ credentials }) => credentials),
      definedOnly(given),
    );
    const { ca, ...rest } = all;
    // Under PeerTrust no certificate is an issuer, wherever it is named.
    return this.hints.peerTrust && ca ? { ...rest, peers: [all.peers ?? [], ca].flat() } : all;
  }

  /** As {@link credentialsWith}, for a side that takes calls. Like WCF, it checks callers for revocation unless told not to. */
  serviceCredentialsWith(given: Credentials | undefined, plugins: readonly Plugin[]): Credentials {
    const credentials = this.credentialsWith(given);
    const { revocation = "Online" } = this.hints;
    if ((revocation === "NoCheck" && !(credentials.crl && credentials.peers)) || credentials.checkChain)
      return credentials;
    let checker: Promise<Revocation> | undefined;
    const checkChain: Credentials["checkChain"] = async (chain) => {
      checker ??= import("./revocation.ts").then(
        ({ Revocation }) =>
          new Revocation(credentials.crl, `${revocation}`, plugins.find(({ documents }) => documents)?.documents),
      );
      return (await checker).checkChain(chain);
    };
    return { ...credentials, checkChain };
  }

  /** With the telemetry of `<diagnostics>`, unless it has its own. */
  traced(telemetry: BehaviorSettings | undefined): BehaviorSet {
    return telemetry && !this.hints.telemetry ? new BehaviorSet([telemetry, ...this.#parts], this.obstacles) : this;
  }

  /** The file's credentials under those from code. It throws for any that the file speaks of and neither gives. */
  credentialsWith(given: Credentials = {}): Credentials {
    const credentials = this.#merged(given);
    const unmet = this.#parts
      .flatMap(({ needs = [] }) => needs)
      .filter(({ oneOf }) => !oneOf.some((name) => credentials[name]));
    if (unmet.length > 0) throw new ConfigurationError(unmet.map(({ reason }) => reason).join("\n"));
    return credentials;
  }

  behaviors(
    host: Omit<ConfiguredHost, "hints"> = { baseAddresses: [], metadataEndpoints: [], isPublic: () => true },
  ): Behavior[] {
    return this.#parts.flatMap(
      (part) => (part.behavior?.({ ...host, hints: this.hints }) as Behavior | undefined) ?? [],
    );
  }
}

/** The behaviours of a file. One with no name applies wherever none is named. */
export class Behaviors {
  readonly #sets: Record<Collection, Map<string, BehaviorSet>> = {
    serviceBehaviors: new Map(),
    endpointBehaviors: new Map(),
  };

  static async read(model: Reader, sections: Sections): Promise<Behaviors> {
    const behaviors = new Behaviors();
    const shape = sections.holding("behaviors", { name: "" });
    for (const [collection, sets] of Object.entries(behaviors.#sets)) {
      for (const { node } of model.child("behaviors").child(collection).list("behavior")) {
        check(node, shape, sections.env);
        const name = node.raw("name") ?? "";
        if (sets.has(name))
          node.report("mistake", `<${collection}> has two behaviors ${name ? `named ${name}` : "with no name"}.`);
        const parts: BehaviorSettings[] = [];
        for (const child of node.children.filter((each) => Object.hasOwn(shape, each.name))) {
          checkPlace(child, collection);
          parts.push((await sections.read<BehaviorSettings>("behaviors", child.name, child)) ?? {});
        }
        for (const throttling of node.named("routing").length > 0 ? node.named("serviceThrottling") : [])
          throttling.report(
            "warning",
            "<serviceThrottling> is not honoured. To throttle a router, set maxConcurrentMessages in code.",
          );
        sets.set(name, new BehaviorSet(parts, obstaclesIn(node)));
      }
    }
    return behaviors;
  }

  /** The behaviour that an element names with `behaviorConfiguration`. A bad name is that element's problem. */
  namedBy(reader: Reader | undefined, collection: Collection): BehaviorSet {
    const sets = this.#sets[collection];
    const name = reader?.text("behaviorConfiguration") ?? "";
    const set = sets.get(name);
    if (set || name === "" || reader === undefined) return set ?? BehaviorSet.empty;
    const { node } = reader;
    const before = obstaclesIn(node);
    const valid = [...sets.keys()].filter(Boolean);
    reportUnknown(
      node,
      `<${collection}> has no behavior named ${name}.`,
      name,
      valid,
      node.attributes.get("behaviorConfiguration"),
    );
    return new BehaviorSet(
      [],
      obstaclesIn(node).filter((each) => !before.includes(each)),
    );
  }
}

function checkPlace(node: ConfigNode, collection: string): void {
  const only = ONLY_IN[node.name];
  if (only && only !== collection)
    node.report("mistake", `<${node.name}> belongs in <${only}>, and not in <${collection}>.`);
}
