// Secrets come from the environment or from a prompt, since other users of a machine can read a command line.
import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { type Binding, ConfigurationError, type Credentials, type EndpointIdentity } from "@indigojs/core";
import type { TransportSecurityOption } from "@indigojs/core/security";
import type { ImportOptions } from "@indigojs/metadata";
import type { Command, Flags, Terminal } from "./command.ts";

/** Asks at the keyboard. With no keyboard there is no answer. */
async function ask(question: string, terminal: Terminal, hidden: boolean): Promise<string | undefined> {
  if (!process.stdin.isTTY) return undefined;
  const output = hidden ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr;
  const lines = createInterface({ input: process.stdin, output, terminal: true });
  if (hidden) terminal.err(question);
  try {
    const ended = new Promise<undefined>((resolve) => lines.once("close", () => resolve(undefined)));
    return await Promise.race([lines.question(question).catch(() => undefined), ended]);
  } finally {
    lines.close();
    if (hidden) terminal.err("\n");
  }
}

async function userOf(user: string, terminal: Terminal): Promise<Credentials> {
  const [, name = "", given] = /^([^:]*)(?::(.*))?$/s.exec(user) ?? [];
  const [, domain, username] = /^(?:([^\\]*)\\)?(.*)$/s.exec(name) ?? [];
  const password = given ?? process.env.INDIGO_PASSWORD ?? (await ask(`Password for ${name}: `, terminal, true));
  return { domain, username, password };
}

/** The credentials that are not files. `key` is the file that may need a passphrase. */
export async function secretsOf(
  flag: string | undefined,
  key: Buffer | undefined,
  terminal: Terminal,
): Promise<Credentials> {
  const { INDIGO_USER, INDIGO_PASSPHRASE, INDIGO_TOKEN } = process.env;
  const user = flag ?? INDIGO_USER;
  const locked = key !== undefined && (key.includes("ENCRYPTED") || !key.includes("-----BEGIN"));
  return {
    ...(user && (await userOf(user, terminal))),
    passphrase: INDIGO_PASSPHRASE ?? (locked ? await ask("Passphrase of the key: ", terminal, true) : undefined),
    token: INDIGO_TOKEN || undefined,
  };
}

/** The HTTP options with the user as a Basic header, for a server whose metadata does not say that it wants one. */
export function withBasic({ http, credentials = {} }: ImportOptions): ImportOptions["http"] {
  const { username, domain, password = "" } = credentials;
  if (username === undefined || domain !== undefined) return http;
  const authorization = `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`;
  return { ...http, headers: { ...http?.headers, authorization } };
}

/** Whether an error is a 401 that offers Basic. */
export function asksForBasic(error: unknown): boolean {
  return (error as { challenges?: readonly string[] } | undefined)?.challenges?.includes("basic") === true;
}

/** The HTTP schemes and the kinds of message credential by which a binding's client logs in. */
function loginsOf({ elements, transport }: Binding): { schemes: string[]; clients: string[] } {
  const below = [(transport.options as TransportSecurityOption | undefined)?.security ?? []].flat();
  return {
    schemes: below.flatMap(({ http }) => http?.authentication?.schemes ?? []),
    clients: elements.flatMap(({ options }) => (options as { client?: string } | undefined)?.client ?? []),
  };
}

/** Whether no call can be made over a binding without a user and a password. */
export function needsUser(binding: Binding): boolean {
  const { schemes, clients } = loginsOf(binding);
  return clients.includes("username") || schemes.some((each) => /^(?:basic|digest)$/.test(each));
}

/**
 * The credentials and HTTP options for a call over this binding. It asks for a user if the binding needs one and none
 * was named. If the binding has no login of its own, `basic` is the HTTP options with the user as a Basic header.
 */
export async function settingsFor(
  binding: Binding,
  options: ImportOptions,
  terminal: Terminal,
): Promise<Pick<ImportOptions, "credentials" | "http"> & { basic?: ImportOptions["http"] }> {
  const { schemes, clients } = loginsOf(binding);
  let { credentials } = options;
  if (credentials?.password === undefined && needsUser(binding)) {
    const user = credentials?.username === undefined ? await ask("User: ", terminal, false) : undefined;
    if (user) credentials = { ...credentials, ...(await userOf(user, terminal)) };
    if (credentials?.password === undefined)
      throw new ConfigurationError(
        "This endpoint needs a user and a password. Pass --user NAME, and set INDIGO_PASSWORD.",
      );
  }
  const { http } = options;
  const basic = schemes.length + clients.length > 0 ? http : withBasic(options);
  return basic === http ? { credentials, http } : { credentials, http, basic };
}

export const IDENTITY_OPTION: Command["options"] = {
  identity: {
    value: "NAME",
    help: "The service's DNS name, SPN (host/name) or UPN (name@realm), in place of the WSDL's",
  },
};

/** The identity that `--identity` names. */
export function identityOf({ identity: name }: Flags): EndpointIdentity | undefined {
  if (typeof name !== "string") return undefined;
  if (name.includes("/")) return { spn: name };
  return name.includes("@") ? { upn: name } : { dns: name };
}
