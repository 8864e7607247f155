import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { ConfigurationError, type Plugin, toError } from "@indigojs/core";
import { type ConfigSection, type ConfigSections, flattened, type SectionKind } from "@indigojs/core/plugins";
import { withBuiltIn } from "./built-in-plugins.ts";
import { sections as credentials } from "./credentials.ts";
import { OPEN } from "./file/check.ts";
import type { Reader } from "./file/reader.ts";
import { findPath } from "./file/source.ts";
import { sections as lacking } from "./lacking.ts";
import { sections as routing } from "./routing/section.ts";

type Loader = () => Promise<{ readonly sections?: ConfigSections | undefined; readonly plugin?: Plugin }>;

const EXTENSIONS = {
  bindingExtensions: "bindings",
  bindingElementExtensions: "elements",
  behaviorExtensions: "behaviors",
} as const;
const KINDS: readonly SectionKind[] = ["bindings", "elements", "behaviors", "parts"];

function sectionsOf({ plugin, sections }: Awaited<ReturnType<Loader>>): ConfigSections[] {
  return [...flattened(plugin ? [plugin] : []), { sections }].flatMap((each) => each.sections ?? []);
}

function moduleLoader(specifier: string, file: string): Loader {
  return async () => {
    const isPath = /^[./\\~]/.test(specifier);
    const path = isPath
      ? resolve(findPath(dirname(file), specifier))
      : process.getBuiltinModule("node:module").createRequire(resolve(file)).resolve(specifier);
    return import(/* webpackIgnore: true */ pathToFileURL(path).href);
  };
}

/** Finds the section of a name, and loads its module when it is first asked for. */
export class Registry {
  readonly #loaders: Record<SectionKind, Map<string, Loader>> = {
    bindings: new Map(),
    elements: new Map(),
    behaviors: new Map(),
    parts: new Map(),
  };
  /** Every plug-in, the given ones first. */
  readonly plugins: readonly Plugin[];
  readonly #given: readonly ConfigSections[];

  /** @param given Plug-ins from code. They take the place of the others, and of a file's extensions. */
  constructor(given: readonly Plugin[], all: readonly Plugin[]) {
    this.plugins = flattened(all);
    this.#given = flattened(given).flatMap(({ sections }) => sections ?? []);
    for (const own of [lacking, credentials, routing]) this.#add(own);
    for (const { sections, deferred = [] } of this.plugins.toReversed()) {
      for (const { sections: names, load } of deferred)
        for (const kind of KINDS) for (const name of names?.[kind] ?? []) this.#loaders[kind].set(name, load);
      if (sections) this.#add(sections);
    }
  }

  /** The registry of some plug-ins and of the built-in ones. */
  static async of(given: readonly Plugin[] = []): Promise<Registry> {
    return new Registry(given, await withBuiltIn(given));
  }

  /** Adds the names that a file's `<extensions>` declares. */
  declare(extensions: Reader): void {
    for (const [collection, kind] of Object.entries(EXTENSIONS)) {
      for (const add of extensions.child(collection).list("add")) {
        const [name = "", type = "", module] = ["name", "type", "module"].map((each) => add.text(each));
        if (this.#given.some((sections) => sections[kind]?.[name])) continue;
        const why = `It is the .NET extension ${type.split(",")[0]}. To replace it, add a module attribute to its <add> in <${collection}>.`;
        if (module) this.#loaders[kind].set(name, moduleLoader(module, add.node.file));
        // Files repeat what machine.config declares. A type of someone's own under such a name is another thing.
        else if (!this.#loaders[kind].has(name) || !/^(?:System\.|CoreWCF\.)/.test(type))
          this.#add({ [kind]: { [name]: { shape: OPEN, read: (reader: Reader) => reader.refuse(why) } } });
      }
    }
    extensions.ignore("endpointExtensions");
  }

  names(kind: SectionKind): string[] {
    return [...this.#loaders[kind].keys()];
  }

  async load(kind: SectionKind, name: string): Promise<ConfigSection<unknown>> {
    const load = this.#loaders[kind].get(name);
    if (load === undefined) throw new ConfigurationError(`No section is named ${name}.`);
    const module = await load().catch((cause) => {
      throw new ConfigurationError(
        `The module of <${name}> cannot be loaded: ${toError(cause).message.split("\n")[0]}`,
        { cause },
      );
    });
    const section = sectionsOf(module)
      .map((sections) => sections[kind]?.[name])
      .find(Boolean);
    if (section === undefined)
      throw new ConfigurationError(`The module of <${name}> must export a plugin with sections.${kind}.${name}.`);
    return section;
  }

  /** The sections of every module that is installed and has elements. */
  async writers(): Promise<ConfigSections[]> {
    const modules = await Promise.allSettled([...new Set(this.#loaders.elements.values())].map((load) => load()));
    return modules.flatMap((module) => (module.status === "fulfilled" ? sectionsOf(module.value) : []));
  }

  #add(sections: ConfigSections): void {
    const load = async () => ({ sections });
    for (const kind of KINDS) for (const name of Object.keys(sections[kind] ?? {})) this.#loaders[kind].set(name, load);
  }
}
