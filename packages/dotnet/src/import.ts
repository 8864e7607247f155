import { ConfigurationError, DEFAULT_MAX_MESSAGE_SIZE, defineOptions, option } from "@indigojs/core";
import {
  type DescriptionParts,
  type EndpointChoice,
  ServiceDescription,
  type ServiceStub,
  type SupportedEndpoint,
} from "@indigojs/metadata";
import { describe } from "./describe.ts";
import { required } from "./model.ts";
import { IMPLICIT_USINGS } from "./project.ts";
import { SourceAssembly } from "./source/source-assembly.ts";
import { system, Workspace } from "./workspace.ts";

/** The options of {@link importDotnet}. */
export interface DotnetOptions {
  /** Additional sources that are searched for referenced types. Their service contracts are not imported. */
  readonly references?: readonly string[] | undefined;
  /** Preprocessor symbols for `#if`, in addition to those that a project defines. */
  readonly define?: readonly string[] | undefined;
  /** Known types that the C# code supplies through a method, by their full C# names, such as `"Shop.Page<Shop.Order>"`. */
  readonly knownTypes?: readonly string[] | undefined;
  /** The maximum size of a file in bytes. Default 32 MiB. */
  readonly maxSize?: number | undefined;
}

/** The result of {@link importDotnet}: contracts and types, as from a WSDL. It has no endpoints, because C# declares none. */
export class DotnetDescription extends ServiceDescription {
  /** The classes that implement the contracts. */
  readonly services: readonly ServiceStub[];

  constructor(parts: DescriptionParts & { readonly services: readonly ServiceStub[] }) {
    super(parts);
    this.services = parts.services;
  }

  override endpoint(choice?: EndpointChoice): SupportedEndpoint {
    if (this.endpoints.length > 0) return super.endpoint(choice);
    throw new ConfigurationError(
      "C# names no endpoint. Pass --address, or in code call createClient() with a contract, an address and a binding.",
    );
  }
}

const texts = option.listOf(option.text);
const OPTIONS = defineOptions<DotnetOptions>({
  references: texts,
  define: texts,
  knownTypes: texts,
  maxSize: option.positive,
});

/**
 * Imports the service contracts of a .NET service from a `.dll`, an `.exe`, a `.cs` file, a project, a solution or a
 * folder. It runs none of the code, and does not require .NET to be installed.
 *
 * @example
 * ```ts
 * const description = await importDotnet("Shop.Contracts.dll");
 * await writeFile("contract.ts", generateCode(description));
 * ```
 */
export async function importDotnet(
  source: string | readonly string[],
  options: DotnetOptions = {},
): Promise<DotnetDescription> {
  OPTIONS.check("importDotnet()", options);
  const sources = [source].flat();
  if (sources.length === 0)
    throw new ConfigurationError("Name a source: an assembly, C# files, a project or a folder.");
  const { references = [], define = [], knownTypes = [], maxSize = DEFAULT_MAX_MESSAGE_SIZE } = options;
  const workspace = new Workspace(maxSize, define);
  const assemblies = workspace.load(sources);
  workspace.load(references);
  const names = new SourceAssembly("", workspace.references());
  names.add(IMPLICIT_USINGS, "", new Set());
  const known = knownTypes.map((name) => required(names.resolve(name, "--known-type")));
  const place = { document: sources.length > 1 ? `${sources[0]} and the other sources` : `${sources[0]}` };
  return new DotnetDescription(describe({ assemblies, place, knownTypes: known, system }, workspace.warnings));
}
