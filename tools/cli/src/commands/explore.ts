import { isTlsAddress } from "@indigojs/core/security";
import { explorer, type Target } from "@indigojs/explorer";
import type { ImportOptions, ServiceDescription } from "@indigojs/metadata";
import { type Command, type Flags, portOf, type Terminal, textFlag, timeoutOf, UsageError } from "../command.ts";
import { asksForBasic, IDENTITY_OPTION, identityOf, needsUser, settingsFor } from "../secrets.ts";
import { serve } from "../serve.ts";
import { SOURCE_OPTIONS } from "../sources.ts";
import { loadWithStandIn, portsOf, STAND_IN_OPTIONS } from "../stand-in.ts";

// A copied command has no use for these, or gets them from the page.
const NOT_COPIED = ["port", "endpoint", "address", "user", "header"];

/** An address with no user and password in it. */
const withoutLogin = (address: string): string => address.replace(/^((?:[\w+.-]+:\/\/)?)[^/?#]*@/, "$1");

function copiedFlags(flags: Flags): string[] {
  return Object.entries(flags)
    .filter(([name]) => !NOT_COPIED.includes(name))
    .flatMap(([name, values = []]) =>
      [values].flat().flatMap((value) => {
        if (typeof value !== "string") return `--${name}`;
        return [`--${name}`, name === "proxy" ? withoutLogin(value) : value];
      }),
    );
}

/** Makes clients from what the page says, with the command line's settings for whatever it leaves empty. */
function connector(
  description: ServiceDescription,
  options: ImportOptions,
  flags: Flags,
  terminal: Terminal,
): Target["connect"] {
  return async ({ endpoint, address: typed, user, password, token }, headers, hooks) => {
    const address = typed || textFlag(flags, "address");
    const { binding, address: own } = description.endpoint({ endpoint });
    const [, domain, username] = /^(?:([^\\]*)\\)?(.*)$/s.exec(user) ?? [];
    const given = {
      credentials: {
        ...options.credentials,
        ...(user ? { domain, username, password } : password && { password }),
        ...(token && { token }),
      },
      http: { ...options.http, headers: { ...options.http?.headers, ...headers } },
    };
    if (needsUser(binding) && given.credentials.password === undefined)
      throw new UsageError('This endpoint needs a user and a password. Type them under "Credentials and headers".');
    const { credentials, http, basic } = await settingsFor(binding, given, terminal);
    const create = (http: ImportOptions["http"]) =>
      description.createClient({ ...hooks, endpoint, address, credentials, http, identity: identityOf(flags) });
    // In plain text, a password goes only to a server that has asked for it.
    if (isTlsAddress(address ?? own)) return { client: create(basic ?? http) };
    return { client: create(http), retry: (error) => (basic && asksForBasic(error) ? create(basic) : undefined) };
  };
}

export const explore: Command = {
  usage: "explore <source> [--port N]",
  summary: "Serve a test client for the browser on loopback, until interrupted",
  arity: [1, 1],
  options: {
    port: { value: "N", short: "p", help: "The page's port (default: a free one)" },
    endpoint: { value: "NAME", help: "The endpoint to begin with (default: the first that is supported)" },
    address: { value: "URL", help: "The address to call, instead of the one in the WSDL" },
    ...IDENTITY_OPTION,
    ...STAND_IN_OPTIONS,
    ...SOURCE_OPTIONS,
  },
  examples: ["explore http://localhost:8080/calc", "explore service.wsdl --address https://test.example.com/orders"],

  async run([source = ""], flags, terminal) {
    const port = portOf(flags) ?? 0;
    const { description, options, standIn } = await loadWithStandIn([source], flags, terminal);
    const address = textFlag(flags, "address");
    const first = description.endpoint({
      endpoint: textFlag(flags, "endpoint") ?? (standIn && portsOf(standIn)[0]),
      address,
    });
    const { domain, username } = options.credentials ?? {};
    const page = explorer({
      description,
      source: source.includes("://") ? withoutLogin(source) : source,
      endpoint: first.name,
      address: address && withoutLogin(address),
      user: domain === undefined ? username : `${domain}\\${username}`,
      headerNames: Object.keys(options.http?.headers ?? {}),
      flags: copiedFlags(flags),
      timeoutMs: timeoutOf(flags),
      connect: connector(description, options, flags, terminal),
    });
    const stopped = terminal.interrupted();
    const { server, origin } = await serve(page.handle, "127.0.0.1", port);
    terminal.err("Open this address, and press Ctrl+C to stop. Whoever has it can call the service as you.\n");
    terminal.out(`${origin}${page.path}\n`);
    await stopped;
    server.close();
    await page.close();
    server.closeAllConnections();
  },
};
