import type { RemotePeer } from "../capabilities/remote-peer.ts";
import type { Message } from "../message/message.ts";
import { Key } from "../properties.ts";
import { atHost, canonicalHost, isInProcess, resolveHost } from "./hosts.ts";

/** Describes where an address was found. */
export interface AddressOrigin {
  /** The part of the message that contained it, such as `"ReplyTo"`, `"FaultTo"`, `"Path"` or `"NotifyTo"`. */
  readonly source: string;
  /** The remote end of the connection that delivered the message, if the transport knows it. */
  readonly sender: RemotePeer | undefined;
  /** The message. If its sender is authenticated, its properties include `callerIdentity`. */
  readonly message: Message;
}

/** Decides whether to connect to an address found in a message. Return a URL to allow it but connect there instead. */
export type AddressPolicy = (address: URL, origin: AddressOrigin) => boolean | URL | Promise<boolean | URL>;

/**
 * The build parameter that replaces the default policy, {@link allowSender}.
 *
 * @example
 * ```ts
 * endpoint.parameters.set(addressPolicy, allowHosts("gateway.example:8080"));
 * ```
 */
export const addressPolicy: Key<AddressPolicy> = new Key("address policy");

/** The default address policy. It allows an address on the host that sent the message, unless that host is a proxy. */
export const allowSender: AddressPolicy = (address, { sender }) => {
  if (isInProcess(address)) return sender === undefined;
  if (sender === undefined || sender.proxied) return false;
  const host = canonicalHost(address.hostname);
  const own = canonicalHost(sender.address);
  return host === own ? host !== "" : resolvesToSender(address, host, own);
};

async function resolvesToSender(address: URL, host: string, sender: string): Promise<boolean | URL> {
  const [named, own] = await Promise.all([resolveHost(host), resolveHost(sender)]);
  const match = named.find((ip) => own.includes(ip));
  if (match === undefined) return false;
  // The name's owner could answer a second look-up differently, so the connection goes to the address that was
  // checked. TLS needs the name, and sends no message to a host that lacks its certificate.
  return address.protocol === "https:" || address.protocol === "wss:" || atHost(address, match);
}

/**
 * Returns a policy that allows these hosts (`name` or `name:port`), and whatever {@link allowSender} allows.
 *
 * @example
 * ```ts
 * endpoint.parameters.set(addressPolicy, allowHosts("billing.example:8443"));
 * ```
 */
export function allowHosts(...hosts: string[]): AddressPolicy {
  const allowed = new Set(hosts.map((host) => host.toLowerCase()));
  const defaultPorts: Record<string, string> = { "http:": "80", "ws:": "80", "https:": "443", "wss:": "443" };
  return (address, origin) => {
    const host = address.hostname.toLowerCase();
    const port = address.port || defaultPorts[address.protocol];
    return allowed.has(host) || allowed.has(`${host}:${port}`) || allowSender(address, origin);
  };
}
