import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { IndigoError, type Plugin, toError } from "@indigojs/core";
import { type ImportOptions, importMetadata, type ServiceDescription } from "@indigojs/metadata";
import { windows } from "@indigojs/security-windows";
import { asksForBasic, secretsOf, withBasic } from "./secrets.ts";
import { DOTNET_OPTIONS, isDotnet, loadDotnet } from "./sources.ts";

/** The input and output of a command. */
export interface Terminal {
  out(text: string): void;
  err(text: string): void;
  /** Reads all of standard input. */
  input(): Promise<string>;
  /** Resolves when the user asks a running command to stop. */
  interrupted(): Promise<void>;
}

/** An option: the name of its value, if it takes one, and what it does. */
interface Option {
  readonly value?: string;
  readonly short?: string;
  readonly multiple?: boolean;
  readonly help: string;
}

/** The options that were given. */
export type Flags = Readonly<Record<string, string | boolean | (string | boolean)[] | undefined>>;

export interface Command {
  readonly usage: string;
  readonly summary: string;
  /** The least and the most arguments. */
  readonly arity: readonly [number, number];
  readonly options: Readonly<Record<string, Option>>;
  readonly examples: readonly string[];
  /** It may resolve to an exit code. Default 0. */
  run(args: readonly string[], flags: Flags, terminal: Terminal): Promise<unknown>;
}

/** A command line that cannot be run. */
export class UsageError extends IndigoError {
  constructor(message: string, options?: ErrorOptions) {
    super("INVALID_USAGE", message, options);
  }
}

export const PLUGIN: Option = {
  value: "MODULE",
  multiple: true,
  help: "A file or package that exports a binding element's plugin; may be repeated",
};

/** The options of every command that reads metadata. They cover the WSDL, its imports and the call. */
export const SOURCE_OPTIONS: Readonly<Record<string, Option>> = {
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

export function textFlag(flags: Flags, name: string): string | undefined {
  const value = flags[name];
  return typeof value === "string" ? value : undefined;
}

export function numberFlag(
  flags: Flags,
  name: string,
  valid: (value: number) => boolean,
  expected: string,
): number | undefined {
  const text = textFlag(flags, name);
  if (text === undefined) return undefined;
  if (text.trim() !== "" && valid(Number(text))) return Number(text);
  throw new UsageError(`--${name} must be ${expected}, not ${JSON.stringify(text)}.`);
}

/** Reads a file that the command line names. */
export async function readNamed(path: string, what: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (cause) {
    throw new UsageError(`${what} cannot be read: ${(cause as Error).message}`, { cause });
  }
}

/** Writes a file, and the folders that it needs. */
export async function save(path: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text);
  } catch (cause) {
    throw new UsageError(`${path} cannot be written: ${(cause as Error).message}`, { cause });
  }
}

export function portOf(flags: Flags): number | undefined {
  return numberFlag(
    flags,
    "port",
    (value) => Number.isInteger(value) && value >= 0 && value <= 65_535,
    "a port number",
  );
}

export function timeoutOf(flags: Flags): number | undefined {
  const seconds = numberFlag(flags, "timeout", (value) => value > 0, "a number of seconds above 0");
  return seconds && seconds * 1000;
}

/** Loads JavaScript or TypeScript: a file, or a package as the current folder finds it. */
export async function importModule(name: string): Promise<Record<string, unknown>> {
  const { createJiti } = await import("jiti");
  try {
    const jiti = createJiti(resolve("indigo"), { fsCache: false, interopDefault: false });
    return await jiti.import<Record<string, unknown>>(existsSync(name) ? resolve(name) : name);
  } catch (cause) {
    throw new UsageError(`${name} could not be loaded: ${toError(cause).message.split("\nRequire stack")[0]}`, {
      cause,
    });
  }
}

export function pluginsOf(flags: Flags): Promise<Plugin[]> {
  return Promise.all(
    ((flags.plugin ?? []) as string[]).map(async (name) => {
      const { plugin } = await importModule(name);
      if (plugin === undefined)
        throw new UsageError(`${name} exports no plugin. See "Plug-ins" in the manual's page on writing an element.`);
      return plugin as Plugin;
    }),
  );
}

export async function importOptions(flags: Flags, terminal: Terminal): Promise<ImportOptions> {
  const headers: Record<string, string> = {};
  for (const line of (flags.header ?? []) as string[]) {
    const [, name, value = ""] = /^([\w!#$%&'*+.^`|~-]+):\s*(.*)$/.exec(line) ?? [];
    if (!name) throw new UsageError("--header takes a name and a value on one line, as 'Cookie: session=1'.");
    headers[name.toLowerCase()] = value;
  }
  const file = (name: string) =>
    textFlag(flags, name) === undefined
      ? undefined
      : readNamed(textFlag(flags, name) as string, `The file of --${name}`);
  const names = ["ca", "cert", "key", "pfx", "service-cert", "signer"];
  const [ca, cert, key, pfx, serviceCert, trustedSigners] = await Promise.all(names.map(file));
  const secrets = await secretsOf(textFlag(flags, "user"), pfx ?? key, terminal);
  const maxMessageSize = numberFlag(
    flags,
    "max-size",
    (value) => Number.isInteger(value) && value > 0,
    "a number of bytes above 0",
  );
  const proxySecurity = flags["proxy-windows"] ? windows() : undefined;
  return {
    http: { headers, proxy: textFlag(flags, "proxy"), proxySecurity, maxMessageSize },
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
