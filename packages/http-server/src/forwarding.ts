import type { IncomingHttpHeaders } from "node:http";

// The standard headers (RFC 7239 and RFC 9110), and those of nginx, IIS, Azure, Envoy and the large CDNs.
const FORWARDING =
  /^(?:forwarded|via|x-forwarded-.*|x-real-ip|x-(?:cluster-)?client-ip|true-client-ip|(?:cf-connecting|fastly-client|fly-client)-ip|x-original-.*|x-arr-.*|x-azure-clientip|x-envoy-.*)$/;

/** Returns whether a request's headers show that it came through a proxy. */
export function isForwarded(headers: IncomingHttpHeaders): boolean {
  for (const name in headers) if (FORWARDING.test(name)) return true;
  return false;
}
