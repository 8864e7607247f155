// Sources that are not metadata: C#, assemblies, and modules of contracts. What reads them is loaded only when needed.
import { readdirSync, statSync } from "node:fs";
import type { ImportOptions, ServiceDescription } from "@indigojs/metadata";
import type { Command, Flags } from "./command.ts";

export const DOTNET_OPTIONS: Command["options"] = {
  reference: {
    value: "PATH",
    multiple: true,
    help: "For C#: more source or assemblies to find types in; may be repeated",
  },
  define: { value: "SYMBOL", multiple: true, help: "For C#: a symbol to define for #if; may be repeated" },
  "known-type": {
    value: "NAME",
    multiple: true,
    help: "For C#: a known type that the code supplies through a method; may be repeated",
  },
};

const isAddress = (source: string): boolean => /^[a-z][\w+.-]+:\/\//i.test(source);

/** Whether a source is C# or an assembly. A folder is, unless it has a WSDL, or has schemas and no project. */
export function isDotnet(source: string): boolean {
  if (isAddress(source)) return false;
  try {
    if (statSync(source).isDirectory()) {
      const names = readdirSync(source);
      const has = (pattern: RegExp) => names.some((name) => pattern.test(name));
      if (has(/\.(?:csproj|slnx?)$/i)) return !has(/\.wsdl$/i);
      if (has(/\.(?:wsdl|xsd)$/i)) return false;
      return (
        has(/\.(?:cs|dll|exe)$/i) ||
        (!has(/\.xml$/i) && readdirSync(source, { recursive: true }).some((name) => /\.cs$/i.test(`${name}`)))
      );
    }
  } catch {
    // The reader of its kind says what is wrong with it.
  }
  return /\.(?:cs|csproj|slnx?|dll|exe)$/i.test(source);
}

/** Whether a source is JavaScript or TypeScript. */
export const isModule = (source: string): boolean => !isAddress(source) && /\.[cm]?[jt]s$/i.test(source);

export async function loadDotnet(
  sources: readonly string[],
  flags: Flags,
  { http, binding: choose }: ImportOptions,
): Promise<ServiceDescription> {
  const { DotnetDescription, importDotnet } = await import("@indigojs/dotnet");
  const list = (name: string) => (flags[name] ?? []) as string[];
  const description = await importDotnet(sources, {
    references: list("reference"),
    define: list("define").flatMap((symbols) => symbols.split(/[;,]/)),
    knownTypes: list("known-type"),
    maxSize: http?.maxMessageSize,
  });
  const address = typeof flags.address === "string" ? flags.address : undefined;
  // C# names no endpoint. With an address or a binding, each contract gets one.
  if (!choose && (address === undefined || flags.out !== undefined || flags.contract !== undefined)) return description;
  const { endpointAt } = await import("./fallback.ts");
  const endpoints = await Promise.all(
    description.contracts.map((contract) => endpointAt(contract, address, undefined, choose)),
  );
  return new DotnetDescription({ ...description, endpoints });
}
