import { defineOptions, option, type Plugin } from "@indigojs/core";
import { type BehaviorSettings, type ConfigSections, pluginsOption } from "@indigojs/core/plugins";
import { type BehaviorSet, Behaviors } from "./behaviors.ts";
import { Bindings, type Built } from "./bindings.ts";
import { Diagnostics } from "./diagnostics.ts";
import { type Endpoint, readEndpoint, schemeIn } from "./endpoints.ts";
import { check, type Environment } from "./file/check.ts";
import { modernize } from "./file/early.ts";
import { reportUnknown } from "./file/nearest.ts";
import { describe, obstaclesIn, type Problem } from "./file/node.ts";
import { Reader } from "./file/reader.ts";
import { readSource } from "./file/source.ts";
import { Guards } from "./guards/guards.ts";
import { LAYOUT } from "./layout.ts";
import { Registry } from "./registry.ts";
import { readTables, type Table } from "./routing/tables.ts";
import { Sections } from "./sections.ts";
import { readEnvironment, readService, type ServiceEntry, type ServiceSource } from "./services.ts";
import { readFactory, type WebKind } from "./web.ts";

/** The options for loading a configuration file. */
export interface ConfigOptions {
  /** Text to use instead of the file's contents. Relative paths in it are still resolved from the file's folder. */
  readonly content?: string | undefined;
  /** Called for each setting that `loadConfig` ignores. By default, one process warning is emitted if there are any. */
  readonly onWarning?: ((warning: string) => unknown) | undefined;
  /** The variables to substitute for `${NAME}`. Default `process.env`. */
  readonly env?: Environment | undefined;
  /**
   * The plug-ins of third-party elements. If `indigojs` is not installed, list the plug-ins of all elements that you
   * use.
   */
  readonly plugins?: readonly Plugin[] | undefined;
  /** Custom configuration sections. They override built-in sections and .NET extensions that have the same names. */
  readonly sections?: readonly ConfigSections[] | undefined;
  /** The IIS access restrictions that something else enforces, by element or module name: `["ipSecurity"]`. */
  readonly handledElsewhere?: readonly string[] | undefined;
}

/** All that a file says. */
export interface Model {
  readonly file: string;
  readonly services: readonly ServiceEntry[];
  readonly environments: readonly ServiceEntry[];
  readonly clients: readonly Endpoint[];
  readonly activations: readonly (ServiceSource & {
    readonly path: string;
    readonly kind: WebKind | undefined;
    readonly obstacles: readonly string[];
  })[];
  readonly tables: ReadonlyMap<string, Table>;
  readonly guards: Guards;
  readonly plugins: readonly Plugin[];
  /** The schemes in `<protocolMapping>`. */
  readonly mappedSchemes: readonly string[];
  /** The binding of the default endpoints at a base address. */
  defaultBinding(service: ServiceEntry, address: string, kind?: WebKind): Promise<Built>;
  /** The behaviours that have no name. */
  readonly defaults: { readonly service: BehaviorSet; readonly endpoint: BehaviorSet };
  readonly telemetry: BehaviorSettings | undefined;
  /** What leaves every endpoint in doubt. */
  readonly obstacles: readonly string[];
  readonly problems: readonly Problem[];
  readonly resources: readonly { close(): Promise<void> }[];
}

function readActivations(hosting: Reader): Model["activations"] {
  // Indigo's host takes any number of base addresses, and keeps no reserve of memory.
  hosting.ignore("multipleSiteBindingsEnabled", "minFreeMemoryPercentageToActivateService");
  return hosting
    .child("serviceActivations")
    .list("add")
    .map((add) => {
      const module = add.path("module");
      const factory = readFactory(add.text("factory"));
      if (!factory && !module)
        add.refuse("It is .NET code, which Indigo cannot run. Name a module instead.", "factory");
      const path = (add.text("relativeAddress") ?? "").replaceAll("\\", "/").replace(/^[~.]?\//, "");
      return {
        path,
        type: add.text("service")?.split(",")[0]?.trim() ?? "",
        module,
        kind: factory?.kind,
        obstacles: obstaclesIn(add.node),
      };
    });
}

const OPTIONS = defineOptions<ConfigOptions>({
  content: option.any,
  onWarning: option.hook,
  env: option.any,
  plugins: pluginsOption,
  sections: option.any,
  handledElsewhere: option.listOf(option.text),
});

/** Reads a file. It throws only when that is not XML or JSON: all else is among the problems. */
export async function readModel(file: string, options: ConfigOptions = {}): Promise<Model> {
  OPTIONS.check("A configuration", options);
  const { env = process.env, sections: given = [], plugins = [], content } = options;
  const source = readSource(file, content);
  modernize(source.model);
  const root = source.model;
  // A section that could not be brought in may have held defaults, on which any endpoint may rest.
  const obstacles = obstaclesIn(root);
  check(root, LAYOUT, env);
  const model = new Reader(root, LAYOUT);
  if (model.child("commonBehaviors").node.children.length > 0)
    obstacles.push(
      root.report(
        "unsupported",
        "<commonBehaviors> is not read. Move its elements to <behaviors>.",
        model.child("commonBehaviors").node,
      ),
    );
  const sections = new Sections(
    await Registry.of([...given.toReversed().map((own) => ({ name: "sections", sections: own })), ...plugins]),
    env,
  );
  sections.registry.declare(model.child("extensions"));
  const diagnostics = await Diagnostics.read(model, source.diagnostics, sections);
  const bindings = new Bindings(model, sections, diagnostics);
  const behaviors = await Behaviors.read(model, sections);
  const parts = { model, bindings, behaviors };
  const inTurn = async <T>(readers: readonly Reader[], read: (reader: Reader) => Promise<T>): Promise<T[]> => {
    const results: T[] = [];
    for (const reader of readers) results.push(await read(reader));
    return results;
  };
  const clients = await inTurn(model.child("client").list("endpoint"), (reader) =>
    readEndpoint(reader, "client", parts),
  );
  const tables = await readTables(model.child("routing"), clients);
  const services = await inTurn(model.child("services").list("service"), async (reader) => {
    const service = await readService(reader, parts);
    const name = service.behavior.hints.routing as string | undefined;
    if (name === undefined) return service;
    const before = obstaclesIn(reader.node);
    if (!tables.has(name))
      reportUnknown(reader.node, `<routing> has no filter table named ${name}.`, name, [...tables.keys()]);
    const more = tables.get(name)?.obstacles ?? obstaclesIn(reader.node).filter((each) => !before.includes(each));
    for (const endpoint of service.endpoints) endpoint.obstacles.push(...more);
    return service;
  });
  const environments = await inTurn(model.child("serviceEnvironments").list("serviceEnvironment"), (reader) =>
    readEnvironment(reader, parts),
  );
  for (const [scheme, mapping] of bindings.protocols) if (mapping.text("scheme")) await bindings.forScheme(scheme);
  await bindings.readRest();
  const activations = readActivations(model.child("serviceHostingEnvironment"));
  model.ignore("standardEndpoints");
  model.child("client").ignore("metadata");
  model.finish();
  const problems = [
    ...root.problems,
    ...(source.diagnostics?.problems.map((each) => ({ ...each, level: "warning" as const })) ?? []),
  ];
  return {
    file,
    services,
    environments,
    clients,
    activations,
    tables,
    plugins: sections.registry.plugins,
    guards: new Guards(source.root, options.handledElsewhere ?? []),
    mappedSchemes: [...bindings.protocols].flatMap(([scheme, mapping]) => (mapping.text("scheme") ? scheme : [])),
    defaultBinding: async ({ port }, address, kind) =>
      port ??
      (kind && (await bindings.ofKind(kind, "", root))) ??
      (await bindings.forScheme(schemeIn(address) ?? "")) ?? {
        binding: undefined,
        obstacles: [`${file}: <protocolMapping> has no binding for the base address ${address}.`],
      },
    defaults: {
      service: behaviors.namedBy(undefined, "serviceBehaviors"),
      endpoint: behaviors.namedBy(undefined, "endpointBehaviors"),
    },
    telemetry: diagnostics.telemetry,
    obstacles,
    problems: [...new Map(problems.map((problem) => [describe(problem), problem])).values()].sort(
      (a, b) => a.file.localeCompare(b.file) || a.line - b.line,
    ),
    resources: sections.resources,
  };
}
