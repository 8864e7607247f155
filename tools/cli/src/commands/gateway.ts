import { isTlsAddress } from "@indigojs/core/security";
import type { ServiceDescription, SupportedEndpoint } from "@indigojs/metadata";
import { type GatewayOptions, jsonGateway } from "@indigojs/web";
import { type Command, type Flags, importModule, portOf, textFlag, timeoutOf, UsageError } from "../command.ts";
import { IDENTITY_OPTION, identityOf, settingsFor } from "../secrets.ts";
import { serve } from "../serve.ts";
import { SOURCE_OPTIONS } from "../sources.ts";
import { loadWithStandIn, portsOf, STAND_IN_OPTIONS } from "../stand-in.ts";

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|::1)$/;

/** The named endpoints, or else the first supported one of each contract. */
function chosen(description: ServiceDescription, names: readonly string[]): SupportedEndpoint[] {
  const supported = description.endpoints
    .filter((each) => each.supported)
    .filter(({ binding }) => !binding.transport.unavailable);
  const all = names.length > 0 ? names.map((endpoint) => description.endpoint({ endpoint })) : supported;
  // With none, this throws the reason.
  if (all.length === 0) return [description.endpoint({})];
  return all.filter(({ contract }, index) => all.findIndex((other) => other.contract.name === contract.name) === index);
}

async function authorizeOf(flags: Flags): Promise<GatewayOptions["authorize"]> {
  const file = textFlag(flags, "authorize");
  const hook = file === undefined ? undefined : (await importModule(file)).default;
  if (file !== undefined && typeof hook !== "function")
    throw new UsageError(`${file} must export a function as its default: (request, call) => boolean.`);
  return hook as GatewayOptions["authorize"];
}

export const gateway: Command = {
  usage: "gateway <source> [--port N]",
  summary: "Serve a service's operations as JSON with an OpenAPI document, until interrupted",
  arity: [1, 1],
  options: {
    port: { value: "N", short: "p", help: "The port (default: a free one)" },
    host: {
      value: "ADDRESS",
      help: "Where to listen (default: 127.0.0.1). Any other than loopback needs --authorize or --public",
    },
    authorize: { value: "MODULE", help: "A module whose default export returns true to allow a request" },
    public: { help: "Allow anyone who can reach the gateway" },
    origin: { value: "ORIGIN", multiple: true, help: "Another origin whose pages may call it; may be repeated" },
    "share-session": { help: "Let callers share one session, for a service that keeps no state in it" },
    only: { value: "OPERATION", multiple: true, help: "Offer only this operation; may be repeated" },
    omit: { value: "OPERATION", multiple: true, help: "Leave this operation out; may be repeated" },
    endpoint: {
      value: "NAME",
      multiple: true,
      help: "An endpoint to call (default: the first that is supported of each contract)",
    },
    address: { value: "URL", help: "The address to call, instead of the one in the WSDL" },
    ...IDENTITY_OPTION,
    ...STAND_IN_OPTIONS,
    ...SOURCE_OPTIONS,
  },
  examples: ["gateway http://localhost:8080/calc --port 3000", "gateway net.tcp://server/orders --omit DeleteOrder"],

  async run([source = ""], flags, terminal) {
    const list = (name: string) => flags[name] as string[] | undefined;
    const host = textFlag(flags, "host") ?? "127.0.0.1";
    const authorize = await authorizeOf(flags);
    if (!LOOPBACK.test(host) && !authorize && flags.public !== true)
      throw new UsageError(
        `At ${host}, anyone on the network could call the service with your credentials. Pass --authorize MODULE, or --public.`,
      );
    const { description, options, standIn } = await loadWithStandIn([source], flags, terminal);
    const clients = [];
    const address = textFlag(flags, "address");
    let { credentials } = options;
    for (const { name, binding, contract, address: own } of chosen(
      description,
      list("endpoint") ?? (standIn ? portsOf(standIn) : []),
    )) {
      const settings = await settingsFor(binding, { ...options, credentials }, terminal);
      ({ credentials } = settings);
      // In plain text, a password goes only where the policy or --security says so.
      const isSecure = isTlsAddress(address ?? own);
      clients.push(
        description.createClient({
          endpoint: name,
          address,
          credentials,
          http: (isSecure && settings.basic) || settings.http,
          identity: identityOf(flags),
          onDeviation: ({ message }) => terminal.err(`warning: ${message}\n`),
          // Each session gets handlers of its own.
          callbacks: Object.fromEntries(contract.callbacks.map(({ key }) => [key, () => undefined])),
        }),
      );
    }
    const handle = jsonGateway(clients, {
      authorize,
      public: flags.public === true,
      origins: list("origin"),
      shareSession: flags["share-session"] === true,
      only: list("only"),
      omit: list("omit"),
      timeoutMs: timeoutOf(flags),
      onError: (error) => terminal.err(`error: ${error.message}\n`),
    });
    const stopped = terminal.interrupted();
    const { server, origin } = await serve(handle, host, portOf(flags) ?? 0);
    terminal.out(`${origin}\nThe operations are listed at ${origin}/openapi.json\n`);
    await stopped;
    server.close();
    await Promise.allSettled([handle.close(), ...clients.map((client) => client.$close({ timeoutMs: 5000 }))]);
    server.closeAllConnections();
  },
};
