import { elementMessage } from "@indigojs/contract";
import {
  type Credentials,
  credentialsOptions,
  defineOptions,
  option,
  type Plugin,
  type PolicyImporter,
} from "@indigojs/core";
import { flattened, httpClientOptions, pluginsOption } from "@indigojs/core/plugins";
import { withBuiltIn } from "./built-in-plugins.ts";
import { type DescriptionParts, type EndpointDescription, ServiceDescription } from "./description.ts";
import { locating, MetadataError } from "./errors.ts";
import { type LoadOptions, loadDocuments } from "./load/loader.ts";
import { claimName, isTrue } from "./names.ts";
import { MESSAGE, WSDL } from "./namespaces.ts";
import { pluginsFor, signaturesIn } from "./plugins.ts";
import { Policies } from "./policy/alternatives.ts";
import { soapBindingOf } from "./wsdl/bound.ts";
import { ContractImporter } from "./wsdl/contracts.ts";
import { childrenOf, Definitions, nameAttribute } from "./wsdl/definitions.ts";
import { type BindingChooser, type EndpointTools, importEndpoint, type Port } from "./wsdl/endpoints.ts";
import { MessageImporter } from "./wsdl/messages.ts";
import { findBroken } from "./xsd/broken.ts";
import { TypeBuilder } from "./xsd/builder.ts";
import { builtInType, type Component, SchemaSet } from "./xsd/schema-set.ts";

/** The options of {@link importMetadata}. */
export interface ImportOptions extends LoadOptions {
  /**
   * The plug-ins of third-party elements. If `indigojs` is not installed, list the plug-ins of all elements that you
   * use.
   */
  readonly plugins?: readonly Plugin[] | undefined;
  /** Extra policy importers that are not part of a plug-in. */
  readonly policyImporters?: readonly PolicyImporter[] | undefined;
  /** Chooses the binding of each SOAP port. Use it if the metadata's policy is missing or wrong. */
  readonly binding?: BindingChooser | undefined;
  /** Certificates, as PEM. If set, every WSDL and every policy must be signed with one of these exact certificates. */
  readonly trustedSigners?: Credentials["ca"];
}

const OPTIONS = defineOptions<ImportOptions>({
  plugins: pluginsOption,
  policyImporters: option.any,
  binding: option.hook,
  trustedSigners: option.any,
  offline: option.flag,
  maxDocuments: option.any,
  http: httpClientOptions,
  credentials: credentialsOptions,
  signal: option.any,
  timeoutMs: option.any,
});

/**
 * Imports WSDL, XSD and WS-Policy. A source is a file, a folder, or the URL of a WSDL, a MEX endpoint or a service.
 *
 * @example
 * ```ts
 * const description = await importMetadata("http://localhost:8080/calc");
 * const client = description.createClient();
 * ```
 */
export async function importMetadata(
  source: string | URL | readonly (string | URL)[],
  options: ImportOptions = {},
): Promise<ServiceDescription> {
  OPTIONS.check("importMetadata()", options);
  const sources = [source].flat();
  const { policyImporters, trustedSigners } = options;
  const given = flattened(
    await withBuiltIn([
      ...(options.plugins ?? []),
      ...(policyImporters ? [{ name: "policyImporters", policyImporters }] : []),
    ]),
  );
  const verify = trustedSigners === undefined ? undefined : (await signaturesIn(given)).verifier(trustedSigners);
  const documents = await loadDocuments(sources, options, given);
  const roots = new Map([...documents.wsdls, ...documents.policies].map((each) => [each.node, each]));
  if (verify) for (const each of roots.values()) locating(each, () => verify(each.node));
  const [set, definitions] = [new SchemaSet(documents), new Definitions(documents.wsdls)];
  const plugins = await pluginsFor([...roots.keys()], given);
  const importers = plugins.flatMap((plugin) => plugin.policyImporters ?? []);
  const presets = plugins.flatMap((plugin) => plugin.presets ?? []);
  const schemes = sources.map((each) => `${each}`.replace(/:.*/s, "").toLowerCase());
  const tools = {
    definitions,
    policies: new Policies(documents),
    importers,
    presets,
    chooseBinding: options.binding,
    overHttps: schemes.includes("https"),
  };
  return new ServiceDescription(describeSound(set, tools), options, schemes);
}

const MAX_PASSES = 16;

/** Describes what is sound. A broken type takes only the operations that use it along. */
function describeSound(set: SchemaSet, tools: Omit<EndpointTools, "contracts">): DescriptionParts {
  const failed = new Map<Component, MetadataError>();
  for (let pass = 0; ; pass++) {
    const known = failed.size;
    try {
      return describe(new TypeBuilder(set, failed), tools, pass === 0 ? new Map() : findBroken(set, failed));
    } catch (thrown) {
      // With no operation, everything is in use.
      const hasOperations = tools.definitions.all("portType").length > 0;
      const isHopeless = pass === MAX_PASSES || (pass > 0 && failed.size === known);
      if (!(thrown instanceof MetadataError) || !hasOperations || isHopeless) throw thrown;
    }
  }
}

function describe(
  builder: TypeBuilder,
  tools: Omit<EndpointTools, "contracts">,
  broken: ReadonlyMap<Component, Error>,
): DescriptionParts {
  const { definitions } = tools;
  const { set } = builder;
  const portTypes = definitions.all("portType");
  const warnings = new Set<string>();
  const isWanted = (component: Component) =>
    !component.schema?.builtIn && component.name.namespace !== MESSAGE && !broken.has(component);
  const named = set
    .all("type")
    .filter((type) => isWanted(type) && !builtInType(type.name))
    .map((type) => builder.typeOf(type));
  builder.finish();

  const messages = new MessageImporter(builder, broken);
  const importer = new ContractImporter(definitions, messages, warnings);
  const endpoints = importEndpoints({ ...tools, contracts: importer }, warnings);
  const bound = new Set(definitions.all("binding").map((binding) => definitions.require("portType", binding, "type")));
  const contracts = portTypes.flatMap((portType) =>
    bound.has(portType) ? importer.madeOf(portType) : [importer.contractOf(portType, undefined, false)],
  );

  const [firstCause] = importer.broken.values();
  if (firstCause && contracts.every(({ operations }) => operations.length === 0)) throw firstCause;
  const reported = new Set<Error>(importer.broken.values());
  for (const cause of broken.values())
    if (!reported.has(cause))
      warnings.add(`${cause.message} No operation needs it, so what depends on it is left out.`);

  const messageOf = (element: Component) => {
    const { name, spec } = builder.element(element, element.name);
    return locating(element, () => elementMessage({ name: name.localName, namespace: name.namespace, type: spec }));
  };
  const globals =
    portTypes.length > 0
      ? []
      : set.all("element").filter((element) => isWanted(element) && !isTrue(element.node.attribute("abstract")));
  const elements = globals.map(messageOf);
  builder.finish();
  const types = named.map((type) => type.resolved).filter((type) => !messages.wrappers.has(type));
  for (const type of types) builder.known.push(type);
  return {
    contracts,
    endpoints,
    types,
    elements,
    warnings: [...warnings, ...tools.policies.warnings],
    brokenOperations: importer.broken,
    elementsNamed: (localName) =>
      set
        .all("element")
        .filter((each) => each.name.localName === localName && isWanted(each))
        .map(messageOf),
  };
}

function importEndpoints(tools: EndpointTools, warnings: Set<string>): EndpointDescription[] {
  const { definitions } = tools;
  const names = new Set<string>();
  const ports: Port[] = [];
  for (const service of definitions.all("service")) {
    for (const where of childrenOf(service, "port", WSDL)) {
      try {
        const binding = definitions.require("binding", where, "binding");
        ports.push({ name: claimName(names, nameAttribute(where)), where, binding, url: service.url });
      } catch (thrown) {
        // Published WSDLs have ports whose binding is long gone, beside others that work.
        if (!(thrown instanceof MetadataError) || definitions.all("binding").length === 0) throw thrown;
        warnings.add(`${thrown.message} The port is left out.`);
      }
    }
  }
  const portTypeOf = ({ binding }: Pick<Port, "binding">) => definitions.require("portType", binding, "type");
  const served = new Set(ports.filter(({ binding }) => soapBindingOf(binding)).map(portTypeOf));
  // A contract that no port serves can still be called, at an address that the user gives.
  for (const binding of definitions.all("binding")) {
    if (soapBindingOf(binding) && !served.has(portTypeOf({ binding })))
      ports.push({ name: claimName(names, binding.name.localName), where: undefined, binding, url: binding.url });
  }
  return ports.map((port) => importEndpoint(port, tools));
}
