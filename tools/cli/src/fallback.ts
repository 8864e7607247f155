import { basicHttp } from "@indigojs/bindings/basic-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import type { ServiceContract } from "@indigojs/contract";
import type { Binding, MessageVersion } from "@indigojs/core";
import type { ImportOptions, SupportedEndpoint } from "@indigojs/metadata";
import { UsageError } from "./command.ts";

/** The plainest binding that can carry a contract. */
export function plainBinding({ session, callbacks }: ServiceContract): Binding {
  return session || callbacks.length > 0 ? netTcp({ security: "none" }) : basicHttp();
}

async function bindingAt(address: string, version: MessageVersion | undefined): Promise<Binding> {
  if (/^net\.tcp:/i.test(address)) return netTcp({ security: "none" });
  if (!/^https?:/i.test(address))
    throw new UsageError(
      `The contract names no binding, and none is usual for ${address}. Give an http, https or net.tcp address.`,
    );
  const security = /^https:/i.test(address) ? (await import("@indigojs/transport-security")).tls() : "none";
  if (!version || (version.soap === "1.1" && version.addressing === "none")) return basicHttp({ security });
  const { textEncoder } = await import("@indigojs/encoder-text");
  return basicHttp({ security, encoder: textEncoder({ soap: version.soap, addressing: version.addressing }) });
}

/** An endpoint for a contract that has none. Its binding is the plainest for the address, unless one is chosen. */
export async function endpointAt(
  contract: ServiceContract,
  address: string | undefined,
  version?: MessageVersion,
  choose?: ImportOptions["binding"],
): Promise<SupportedEndpoint> {
  const { name } = contract;
  const port = {
    name,
    address,
    soap: version?.soap ?? "1.1",
    addressed: (version?.addressing ?? "none") !== "none",
    described: undefined,
  };
  const binding = choose ? choose(port) : await bindingAt(address ?? "", version);
  if (!binding) throw new UsageError(`The address ${address} does not suit --binding and --security.`);
  return {
    name,
    contractName: name,
    contract,
    binding,
    address,
    identity: undefined,
    supported: true,
    downgraded: false,
    reason: undefined,
  };
}
