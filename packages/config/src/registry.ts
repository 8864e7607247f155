import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type ConfigSection, type ConfigSections, ConfigurationError, toError } from "@indigojs/core";
import { OPEN } from "./file/check.ts";
import type { Reader } from "./file/reader.ts";
import { findPath } from "./file/source.ts";
import { sections as lacking } from "./lacking.ts";

/** Where in a file a section may be named. */
export type Kind = "bindings" | "elements" | "behaviors" | "parts";

type Loader = () => Promise<{ readonly sections?: ConfigSections }>;

/** Which module has which names. It is all that this package knows of an element. */
const BUILT_IN: readonly (readonly [Loader, Partial<Record<Kind, string>>])[] = [
  [
    () => import("@indigojs/bindings/config"),
    {
      bindings:
        "basicHttpBinding basicHttpsBinding netHttpBinding netHttpsBinding netTcpBinding wsHttpBinding ws2007HttpBinding wsDualHttpBinding wsFederationHttpBinding ws2007FederationHttpBinding mexHttpBinding mexHttpsBinding mexTcpBinding",
      parts: "netHttpTransport",
    },
  ],
  [
    () => import("@indigojs/transport-http/config"),
    { elements: "httpTransport httpsTransport", parts: "httpOptions httpClientCredential" },
  ],
  [() => import("@indigojs/transport-tcp/config"), { elements: "tcpTransport" }],
  [
    () => import("@indigojs/transport-rabbitmq/config"),
    { bindings: "netQueueBinding netMsmqBinding", elements: "rabbitMqTransport msmqTransport" },
  ],
  [() => import("@indigojs/transactions/config"), { elements: "transactionFlow" }],
  [() => import("@indigojs/transport-memory/config"), { elements: "memoryTransport" }],
  [() => import("@indigojs/transport-security/config"), { elements: "sslStreamSecurity", parts: "httpAuthentication" }],
  [
    () => import("@indigojs/security-windows/config"),
    { elements: "windowsStreamSecurity", parts: "windowsAuthentication spnego" },
  ],
  [() => import("@indigojs/security/config"), { elements: "security", parts: "messageSecurity messageCredential" }],
  [() => import("@indigojs/encoder-mtom/config"), { elements: "mtomMessageEncoding" }],
  [() => import("@indigojs/encoder-text/config"), { elements: "textMessageEncoding" }],
  [() => import("@indigojs/encoder-binary/config"), { elements: "binaryMessageEncoding" }],
  [() => import("@indigojs/encoder-protobuf/config"), { elements: "protobufMessageEncoding" }],
  [() => import("@indigojs/one-way/config"), { elements: "oneWay" }],
  [() => import("@indigojs/duplex/config"), { elements: "compositeDuplex" }],
  [() => import("@indigojs/reliable-session/config"), { elements: "reliableSession" }],
  [() => import("@indigojs/store-sqlite/config"), { parts: "sqliteStore" }],
  [() => import("@indigojs/store-postgres/config"), { parts: "postgresStore" }],
  [() => import("@indigojs/logging/config"), { elements: "logging" }],
  [() => import("@indigojs/telemetry/config"), { behaviors: "telemetry" }],
  [() => import("@indigojs/service-model/config"), { behaviors: "serviceDebug serviceThrottling clientVia" }],
  [() => import("@indigojs/metadata/config"), { behaviors: "serviceMetadata" }],
  [() => import("./credentials.ts"), { behaviors: "serviceCredentials clientCredentials" }],
  [() => import("./routing/section.ts"), { behaviors: "routing" }],
];

const EXTENSIONS = {
  bindingExtensions: "bindings",
  bindingElementExtensions: "elements",
  behaviorExtensions: "behaviors",
} as const;
const KINDS: readonly Kind[] = ["bindings", "elements", "behaviors", "parts"];

function moduleLoader(specifier: string, file: string): Loader {
  return async () => {
    const isPath = /^[./\\~]/.test(specifier);
    const path = isPath ? resolve(findPath(dirname(file), specifier)) : createRequire(resolve(file)).resolve(specifier);
    return import(pathToFileURL(path).href);
  };
}

/** Finds the section of a name, and loads its module when it is first asked for. */
export class Registry {
  readonly #loaders: Record<Kind, Map<string, Loader>> = {
    bindings: new Map(),
    elements: new Map(),
    behaviors: new Map(),
    parts: new Map(),
  };
  readonly #given: readonly ConfigSections[];

  /** @param given Sections from code. They take the place of any others of the same name. */
  constructor(given: readonly ConfigSections[] = []) {
    this.#given = given;
    this.#add(lacking);
    for (const [load, names] of BUILT_IN)
      for (const kind of KINDS) for (const name of names[kind]?.split(" ") ?? []) this.#loaders[kind].set(name, load);
    for (const sections of given) this.#add(sections);
  }

  /** Adds the names that a file's `<extensions>` declares. */
  declare(extensions: Reader): void {
    for (const [collection, kind] of Object.entries(EXTENSIONS)) {
      for (const add of extensions.child(collection).list("add")) {
        const [name = "", type = "", module] = ["name", "type", "module"].map((each) => add.text(each));
        if (this.#given.some((sections) => sections[kind]?.[name])) continue;
        const why = `It is the .NET extension ${type.split(",")[0]}. To stand in for it, give its <add> in <${collection}> a module.`;
        if (module) this.#loaders[kind].set(name, moduleLoader(module, add.node.file));
        // Files repeat what machine.config declares. A type of someone's own under such a name is another thing.
        else if (!this.#loaders[kind].has(name) || !/^(?:System\.|CoreWCF\.)/.test(type))
          this.#add({ [kind]: { [name]: { shape: OPEN, read: (reader: Reader) => reader.refuse(why) } } });
      }
    }
    extensions.ignore("endpointExtensions");
  }

  names(kind: Kind): string[] {
    return [...this.#loaders[kind].keys()];
  }

  async load(kind: Kind, name: string): Promise<ConfigSection<unknown>> {
    const load = this.#loaders[kind].get(name);
    if (load === undefined) throw new ConfigurationError(`No section is named ${name}.`);
    const { sections } = await load().catch((cause) => {
      throw new ConfigurationError(
        `The module of <${name}> cannot be loaded: ${toError(cause).message.split("\n")[0]}`,
        { cause },
      );
    });
    const section = sections?.[kind]?.[name];
    if (section === undefined)
      throw new ConfigurationError(`The module of <${name}> must export sections.${kind}.${name}.`);
    return section;
  }

  /** The sections of every module that is installed and has elements. */
  async writers(): Promise<ConfigSections[]> {
    const modules = await Promise.allSettled([...new Set(this.#loaders.elements.values())].map((load) => load()));
    return modules.flatMap((module) => (module.status === "fulfilled" && module.value.sections) || []);
  }

  #add(sections: ConfigSections): void {
    const load = async () => ({ sections });
    for (const kind of KINDS) for (const name of Object.keys(sections[kind] ?? {})) this.#loaders[kind].set(name, load);
  }
}
