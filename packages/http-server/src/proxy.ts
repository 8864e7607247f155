import { BlockList, isIP } from "node:net";
import { socketHost } from "@indigojs/core";
import { portOf } from "./port.ts";

/** The proxy for an http or https address, from the option or else from the environment. Every transport chooses alike. */
export function proxyFor(
  url: URL,
  option: string | false | undefined,
  env: NodeJS.ProcessEnv = process.env,
): string | undefined {
  if (option !== undefined) return option || undefined;
  const host = socketHost(url).toLowerCase();
  if (host === "localhost" || host === "::1" || /^127(?:\.\d+){3}$/.test(host)) return undefined;
  const setting = (name: string): string | undefined => env[name] || env[name.toUpperCase()] || undefined;
  const port = `${portOf(url)}`;
  if (
    setting("no_proxy")
      ?.toLowerCase()
      .split(/[\s,]+/)
      .some((entry) => covers(entry, host, port))
  )
    return undefined;
  const proxy = setting(url.protocol === "https:" ? "https_proxy" : "http_proxy");
  return proxy && !proxy.includes("://") ? `http://${proxy}` : proxy;
}

/** An entry is `*`, a domain, an address or a range of them, each with a port or without. IPv6 needs brackets only for a port. */
function covers(entry: string, host: string, port: string): boolean {
  const [, name = entry, ownPort = port] = /^(\[.*\](?:\/\d+)?|[^:]*)(?::(\d+))?$/.exec(entry) ?? [];
  const [address = "", prefix] = name.replace(/[[\]]/g, "").split("/");
  if (ownPort !== port) return false;
  if (!isIP(address)) {
    const domain = name.replace(/^\*?\./, "");
    return name === "*" || (domain !== "" && (host === domain || host.endsWith(`.${domain}`)));
  }
  const [family, bits] = isIP(address) === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  if (isIP(host) !== isIP(address) || !/^\d+$/.test(prefix ?? "0") || Number(prefix) > bits) return false;
  const range = new BlockList();
  range.addSubnet(address, Number(prefix ?? bits), family);
  return range.check(host, family);
}
