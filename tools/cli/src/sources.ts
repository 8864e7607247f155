// Reads the sources that a command names: metadata, C# or assemblies.
import { readdirSync, statSync } from "node:fs";
import { type ImportOptions, importMetadata, type ServiceDescription } from "@indigojs/metadata";
import { windows } from "@indigojs/security-windows";
import {
  type Command,
  type Flags,
  listFlag,
  maxSizeOf,
  PLUGIN,
  pluginsOf,
  readNamed,
  type Terminal,
  textFlag,
  timeoutOf,
  UsageError,
} from "./command.ts";
import { asksForBasic, secretsOf, withBasic } from "./secrets.ts";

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

/** The options of every command that reads metadata. They cover the WSDL, its imports and the call. */
export const SOURCE_OPTIONS: Command["options"] = {
  header: { value: "'NAME: VALUE'", short: "H", multiple: true, help: "An HTTP header; may be repeated" },
  user: {
    value: "NAME",
    help: "The user, or 'DOMAIN\\name' (or set INDIGO_USER); the password is INDIGO_PASSWORD, or is asked for",
  },
  proxy: { value: "URL", help: "An HTTP proxy (default: HTTP_PROXY and HTTPS_PROXY)" },
  "proxy-windows": {
    help: "Log in to the proxy by Negotiate or NTLM: as the user in its URL, or else as the current user",
  },
  ca: { value: "FILE", help: "Certificate authorities to trust, in PEM" },
  cert: { value: "FILE", help: "A client certificate, in PEM" },
  key: { value: "FILE", help: "Its private key, in PEM" },
  pfx: { value: "FILE", help: "A client certificate and its key, in PKCS #12 (passphrase: INDIGO_PASSPHRASE)" },
  "service-cert": { value: "FILE", help: "The service's own certificate, for message security" },
  signer: { value: "FILE", help: "Certificates, one of which must have signed the WSDL" },
  timeout: { value: "SECONDS", help: "The time allowed for each request (default: 60)" },
  "max-size": { value: "BYTES", help: "The largest document or HTTP reply (default: 32 MiB)" },
  plugin: PLUGIN,
  offline: { help: "Do not download imports from the network" },
  ...DOTNET_OPTIONS,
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

async function loadDotnet(
  sources: readonly string[],
  flags: Flags,
  { http, binding: choose }: ImportOptions,
): Promise<ServiceDescription> {
  const { DotnetDescription, importDotnet } = await import("@indigojs/dotnet");
  const description = await importDotnet(sources, {
    references: listFlag(flags, "reference"),
    define: listFlag(flags, "define").flatMap((symbols) => symbols.split(/[;,]/)),
    knownTypes: listFlag(flags, "known-type"),
    maxSize: http?.maxMessageSize,
  });
  const address = textFlag(flags, "address");
  // C# names no endpoint. With an address or a binding, each contract gets one.
  if (!choose && (address === undefined || flags.out !== undefined || flags.contract !== undefined)) return description;
  const { endpointAt } = await import("./fallback.ts");
  const endpoints = await Promise.all(
    description.contracts.map((contract) => endpointAt(contract, address, undefined, choose)),
  );
  return new DotnetDescription({ ...description, endpoints });
}

export async function importOptions(flags: Flags, terminal: Terminal): Promise<ImportOptions> {
  const headers: Record<string, string> = {};
  for (const line of listFlag(flags, "header")) {
    const [, name, value = ""] = /^([\w!#$%&'*+.^`|~-]+):\s*(.*)$/.exec(line) ?? [];
    if (!name) throw new UsageError("--header takes a name and a value on one line, as 'Cookie: session=1'.");
    headers[name.toLowerCase()] = value;
  }
  const file = (name: string) => {
    const path = textFlag(flags, name);
    return path === undefined ? undefined : readNamed(path, `The file of --${name}`);
  };
  const names = ["ca", "cert", "key", "pfx", "service-cert", "signer"];
  const [ca, cert, key, pfx, serviceCert, trustedSigners] = await Promise.all(names.map(file));
  const secrets = await secretsOf(textFlag(flags, "user"), pfx ?? key, terminal);
  const proxySecurity = flags["proxy-windows"] ? windows() : undefined;
  return {
    http: { headers, proxy: textFlag(flags, "proxy"), proxySecurity, maxMessageSize: maxSizeOf(flags) },
    credentials: { ca, cert, key, pfx, serviceCert, ...secrets, ...(proxySecurity && { proxy: {} }) },
    trustedSigners,
    plugins: await pluginsOf(flags),
    timeoutMs: timeoutOf(flags),
    offline: flags.offline === true,
  };
}

function loadMetadata(sources: readonly string[], options: ImportOptions): Promise<ServiceDescription> {
  // The password may be meant for message security, so it goes into a header only for a server that asks.
  return importMetadata(sources, options).catch((error: Error) => {
    const http = withBasic(options);
    // The import has answered any challenge but Basic over plain http.
    if (http === options.http || !asksForBasic(error)) throw error;
    return importMetadata(sources, { ...options, http });
  });
}

/** Imports the sources, and reports what was left out. */
export async function load(
  sources: readonly string[],
  flags: Flags,
  terminal: Terminal,
  given?: ImportOptions,
): Promise<ServiceDescription> {
  const options = given ?? (await importOptions(flags, terminal));
  const description = await (sources.some(isDotnet)
    ? loadDotnet(sources, flags, options)
    : loadMetadata(sources, options));
  for (const warning of description.warnings) terminal.err(`warning: ${warning}\n`);
  return description;
}
