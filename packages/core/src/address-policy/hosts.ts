import { randomUUID } from "node:crypto";
import { createSocket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { isIP } from "node:net";
import { withDeadline } from "../channel/deadline.ts";
import { connectError, toError } from "../errors.ts";
import { socketHost } from "../message/address.ts";

/** Whether an address lies within this process, where its host is only a name. */
export function isInProcess(address: URL): boolean {
  return address.protocol === "memory:";
}

/** A host in the one form in which it is compared. A dual-stack socket gives an IPv4 peer as `::ffff:a.b.c.d`. */
export function canonicalHost(host: string): string {
  const plain = host.toLowerCase().replace(/^\[(.*)\]$/, "$1");
  const mapped = /^::ffff:(\d+(?:\.\d+){3})$/.exec(plain)?.[1];
  if (mapped || isIP(plain) !== 6) return mapped ?? plain;
  return socketHost(new URL(`http://[${plain.split("%")[0]}]`));
}

const LOOK_UP_MS = 3000;
const KEPT_MS = 10_000;
const KEPT_NAMES = 1024;
const lookUps = new Map<string, { readonly addresses: Promise<string[]>; readonly until: number }>();

/**
 * The IP addresses of a host, or none when it is unknown. Senders choose the names, so a slow one is given up on,
 * and an answer serves a while.
 */
export async function resolveHost(host: string): Promise<string[]> {
  if (isIP(host)) return [host];
  if (host === "") return [];
  const known = lookUps.get(host);
  if (known && known.until > performance.now()) return known.addresses;
  if (lookUps.size >= KEPT_NAMES) lookUps.clear();
  const addresses = withDeadline(lookup(host, { all: true }), undefined, LOOK_UP_MS, "").then(
    (found) => found.map(({ address }) => canonicalHost(address)),
    () => [],
  );
  lookUps.set(host, { addresses, until: performance.now() + KEPT_MS });
  return addresses;
}

/** The same address at another IP address. */
export function atHost(address: URL, ip: string): URL {
  return Object.assign(new URL(address), { hostname: ip.includes(":") ? `[${ip}]` : ip });
}

/**
 * An address at which a peer can reach this process, with a path that cannot be guessed.
 *
 * @param base What the path is added to. By default it has the peer's scheme, port 0, and the IP address of the
 * interface that leads to the peer.
 */
export async function returnAddressFor(peer: URL, base?: string | URL): Promise<URL> {
  const address = new URL(base ?? `${peer.protocol}//127.0.0.1:0/`);
  address.pathname = `${address.pathname.replace(/\/$/, "")}/${randomUUID()}`;
  return base !== undefined || isInProcess(peer) ? address : atHost(address, await interfaceTo(peer));
}

// Connecting a datagram socket sends nothing. It only makes the system choose a route.
async function interfaceTo(peer: URL): Promise<string> {
  try {
    const { address, family } = await lookup(socketHost(peer));
    const socket = createSocket(family === 6 ? "udp6" : "udp4");
    try {
      socket.connect(Number(peer.port) || 80, address);
      await once(socket, "connect");
      return canonicalHost(socket.address().address);
    } finally {
      socket.close();
    }
  } catch (thrown) {
    throw connectError(peer.href, toError(thrown));
  }
}
