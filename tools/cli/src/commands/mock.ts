import { tmpdir } from "node:os";
import { join } from "node:path";
import type { ServiceContract } from "@indigojs/contract";
import { Binding, ConfigurationError, normalizePath } from "@indigojs/core";
import { messageProtection } from "@indigojs/core/security";
import { exportMetadata, type ServiceDescription, sampleOf, serviceMetadata } from "@indigojs/metadata";
import { implement, type Service, ServiceHost } from "@indigojs/service-model";
import { type Command, pluginsOf, portOf, type Terminal, UsageError } from "../command.ts";
import { plainBinding } from "../fallback.ts";
import { load, SOURCE_OPTIONS } from "../sources.ts";

interface Mocked {
  readonly name: string;
  readonly contract: ServiceContract;
  readonly binding: Binding;
  /** The address that the WSDL gives it. */
  readonly address?: string | undefined;
}

/** A contract that a binding with no security may serve. */
function unprotected(contract: ServiceContract): ServiceContract {
  const plain = (all: ServiceContract["operations"]) =>
    all.map((each) => ({ ...each, definition: { ...each.definition, protectionLevel: undefined } }));
  return { ...contract, operations: plain(contract.operations), callbacks: plain(contract.callbacks) };
}

/** A binding's stack with no security in it, or nothing if it has none to begin with. */
function unsecured({ elements, transport, name, timeouts }: Binding): Binding | undefined {
  const upper = elements.slice(0, -1).filter((element) => !element.get?.(messageProtection));
  const isSecured = (transport.options as { security?: unknown } | undefined)?.security !== undefined;
  if (!isSecured && upper.length === elements.length - 1) return undefined;
  const plain = (isSecured && transport.withOptions?.({ security: undefined })) || transport;
  return new Binding([...upper, plain], { name, ...timeouts });
}

const schemeOf = ({ transport }: Binding): string => transport.schemes[0]?.replace(/^ws/, "http") ?? "";

function hostFor(scheme: string, port: number, suffix = ""): string {
  const name = `indigo-mock-${process.pid}${suffix}`;
  if (scheme === "net.uds") return join(tmpdir(), `${name}.sock`);
  return scheme === "net.pipe" ? `localhost/${name}` : `127.0.0.1:${port}`;
}

/** Whether a host with no credentials can serve a contract on a binding. */
async function opens(contract: ServiceContract, binding: Binding): Promise<boolean> {
  const host = new ServiceHost(mockOf(contract, () => undefined));
  try {
    const scheme = schemeOf(binding);
    host.addEndpoint({ binding, address: `${scheme}://${hostFor(scheme, 0, "-trial")}/` });
    await host.open();
    await host.close();
    return true;
  } catch (thrown) {
    host.abort();
    if (thrown instanceof ConfigurationError) return false;
    throw thrown;
  }
}

/** The endpoints, without the security that needs a certificate or accounts, since a mock has neither. */
async function withoutCredentials(endpoints: readonly Mocked[], terminal: Terminal): Promise<Mocked[]> {
  const contracts = new Map<ServiceContract, ServiceContract>();
  const served: Mocked[] = [];
  for (const endpoint of endpoints) {
    const plain = unsecured(endpoint.binding);
    if (!plain || (await opens(endpoint.contract, endpoint.binding))) {
      served.push(endpoint);
      continue;
    }
    const contract = contracts.get(endpoint.contract) ?? unprotected(endpoint.contract);
    contracts.set(endpoint.contract, contract);
    // A contract's session may have come from the security.
    const binding = (await opens(contract, plain)) ? plain : plainBinding(contract);
    terminal.err(
      `warning: ${endpoint.name} needs credentials that a mock lacks, so it is served on ${binding.name}, with no security.\n`,
    );
    served.push({ ...endpoint, binding });
  }
  return served.map((each) => ({ ...each, contract: contracts.get(each.contract) ?? each.contract }));
}

/** Every supported endpoint, and a plain one for each contract that has none. */
async function endpointsOf({ endpoints, contracts }: ServiceDescription, terminal: Terminal): Promise<Mocked[]> {
  const supported = endpoints
    .filter((endpoint) => endpoint.supported)
    .filter(({ binding }) => !binding.transport.unavailable);
  const plain = contracts
    .filter((contract) => !supported.some((endpoint) => endpoint.contract === contract))
    .map((contract) => ({ name: contract.name, contract: unprotected(contract), binding: plainBinding(contract) }));
  for (const { name, binding } of plain)
    terminal.err(`warning: ${name} has no supported endpoint, so it is served on ${binding.name}, with no security.\n`);
  return [...(await withoutCredentials(supported, terminal)), ...plain];
}

const placeOf = (address: string): string => new URL(address).host + normalizePath(new URL(address).pathname);

function mockOf(contract: ServiceContract, log: (line: string) => void): Service {
  const handlers = contract.operations.map(({ key, reply }) => [
    key,
    () => {
      log(`${contract.name}.${key}\n`);
      return reply && sampleOf(reply);
    },
  ]);
  return implement(contract, Object.fromEntries(handlers));
}

function canExport(endpoints: readonly Mocked[], terminal: Terminal): boolean {
  try {
    exportMetadata({ endpoints });
    return true;
  } catch (thrown) {
    if (!(thrown instanceof ConfigurationError)) throw thrown;
    terminal.err(`warning: The mock has no metadata of its own. ${thrown.message}\n`);
    return false;
  }
}

export const mock: Command = {
  usage: "mock <source…> [--port N]",
  summary: "Serve sample replies on loopback, until interrupted",
  arity: [1, Infinity],
  options: {
    port: { value: "N", short: "p", help: "The port of the first endpoint's scheme (default: a free one)" },
    ...SOURCE_OPTIONS,
  },
  examples: ["mock service.wsdl --port 8080"],

  async run(sources, flags, terminal) {
    const port = portOf(flags) ?? 0;
    const endpoints = await endpointsOf(await load(sources, flags, terminal), terminal);
    if (endpoints.length === 0) throw new UsageError("The sources have no contract to serve.");
    const services = [...new Set(endpoints.map(({ contract }) => contract))].map((contract) =>
      mockOf(contract, (line) => terminal.err(line)),
    );
    const published = canExport(endpoints, terminal);
    const plugins = await pluginsOf(flags);
    const newHost = () =>
      new ServiceHost(services, {
        behaviors: published ? [serviceMetadata({ plugins })] : [],
        includeExceptionDetail: true,
        onError: (error) => terminal.err(`error: ${error.message}\n`),
      });
    const [host, aliases] = [newHost(), newHost()];
    const schemes: string[] = [];
    const added = endpoints.map(({ name, contract, binding }, index) => {
      const scheme = schemeOf(binding);
      // The first of each scheme lies at the root.
      const path = schemes.includes(scheme)
        ? encodeURIComponent(name) + (endpoints.findIndex((other) => other.name === name) < index ? index : "")
        : "";
      schemes.push(scheme);
      const address = `${scheme}://${hostFor(scheme, scheme === schemes[0] ? port : 0)}/${path}`;
      return host.addEndpoint({ name, contract, binding, address, addressFilter: "any" });
    });
    const stopped = terminal.interrupted();
    try {
      await host.open();
      // Each answers at the WSDL's own path too, so that a client need change only the host and the port.
      const taken = new Set(host.endpoints.map(({ address }) => placeOf(address)));
      for (const [index, { address = "", name, contract, binding }] of endpoints.entries()) {
        const alias = new URL(added[index]?.address ?? "");
        if (URL.canParse(address) && alias.host) alias.pathname = new URL(address).pathname;
        if (taken.size < taken.add(placeOf(alias.href)).size)
          aliases.addEndpoint({ name, contract, binding, address: alias, addressFilter: "any" });
      }
      if (aliases.endpoints.length > 0) await aliases.open();
      terminal.out(added.map(({ address, name, binding }) => `${address}  ${name} (${binding.name})\n`).join(""));
      await stopped;
    } finally {
      host.abort();
      aliases.abort();
    }
  },
};
