import { IndigoError, toError } from "@indigojs/core";
import type { ConfigAttributes, ConfigContext, ConfigReader, ConfigShape, SectionKind } from "@indigojs/core/plugins";
import { check, type Environment, OPEN } from "./file/check.ts";
import { ConfigNode, obstaclesIn } from "./file/node.ts";
import { Reader } from "./file/reader.ts";
import type { Registry } from "./registry.ts";

/** What a section is told beside its element. */
type Circumstances = Partial<Pick<ConfigContext, "hints" | "transportSecurity">>;

/** A part has failed and has said why, so whatever asked for it has nothing to add. */
class Reported extends Error {}

/** Has sections read their elements. */
export class Sections {
  readonly registry: Registry;
  readonly env: Environment;
  /** What they have opened. */
  readonly resources: { close(): Promise<void> }[] = [];

  constructor(registry: Registry, env: Environment) {
    this.registry = registry;
    this.env = env;
  }

  /** The shape of an element whose children are sections of one kind. */
  holding(kind: SectionKind, own: ConfigShape, repeated = false): ConfigShape {
    return { ...own, ...Object.fromEntries(this.registry.names(kind).map((name) => [name, repeated ? [OPEN] : OPEN])) };
  }

  /** Checks an element and reads it. Whatever goes wrong is left among the node's problems. */
  async read<T>(
    kind: SectionKind,
    name: string,
    node: ConfigNode,
    circumstances: Circumstances = {},
    more: ConfigShape = {},
  ): Promise<T | undefined> {
    try {
      const section = await this.registry.load(kind, name);
      const shape = { ...more, ...section.shape };
      check(node, shape, this.env);
      const reader = new Reader(node, shape);
      const value = await section.read(reader, this.#context(node, circumstances));
      reader.finish(section.vital);
      return value as T | undefined;
    } catch (thrown) {
      const error = toError(thrown);
      // An error that follows from a reported one would only mislead.
      if (!(error instanceof Reported) && (error instanceof IndigoError || obstaclesIn(node).length === 0))
        node.report("unsupported", `<${node.name}> cannot be built. ${error.message}`);
      return undefined;
    }
  }

  #context(node: ConfigNode, { hints = {}, transportSecurity = [] }: Circumstances): ConfigContext {
    const read = async <T>(name: string, from: ConfigReader | ConfigAttributes = {}): Promise<T> => {
      const section = await this.registry.load(
        this.registry.names("parts").includes(name) ? "parts" : "elements",
        name,
      );
      let reader = from;
      if (!(reader instanceof Reader)) {
        const made = new ConfigNode(node.name, node);
        for (const [key, value] of Object.entries(from))
          if (value !== undefined) made.set(key, `${value}`.replaceAll("${", "$$$${"));
        check(made, section.shape, this.env);
        reader = new Reader(made, section.shape, node);
      }
      const value = await section.read(reader as Reader, this.#context(node, { hints }));
      if (value === undefined && obstaclesIn(node).length > 0) throw new Reported();
      return value as T;
    };
    return { hints, transportSecurity, read, own: (resource) => void this.resources.push(resource) };
  }
}
