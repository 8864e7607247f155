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

/** How C# and assemblies are read. */
export interface DotnetOptions {
  /** More sources, in which types are looked for and contracts are not. */
  readonly references?: readonly string[] | undefined;
  /** Symbols for `#if`, beside those that a project defines. */
  readonly define?: readonly string[] | undefined;
  /** The full names of known types that only a method gives, as C# writes them. */
  readonly knownTypes?: readonly string[] | undefined;
  /** The largest file in bytes. Default 32 MiB. */
  readonly maxSize?: number | undefined;
}

/** What a WSDL would say, without endpoints, and with the classes that implement the contracts. */
export class DotnetDescription extends ServiceDescription {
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
 * Reads the contracts of a .NET service. A source is a `.dll`, an `.exe`, a `.cs` file, a project, a solution or a
 * folder. None of its code is run, and .NET need not be installed.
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
