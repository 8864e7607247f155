const LOCAL = /^(?:localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1?\])$/;

/** How well the address that a client called fits the one that a service listens on. */
export const Fit = { none: 0, path: 1, exact: 2 } as const;

/** The host, with every name of the local machine as `""`, and the port with the path. */
export function partsOf(address: string): [host: string, rest: string] {
  const [, host = "", rest = address] = /^[^/]*\/\/(\[[^\]]*\]|[^/:]*)(.*?)\/?$/.exec(address.toLowerCase()) ?? [];
  return [LOCAL.test(host) ? "" : host, rest];
}

/** Behind a proxy nothing may fit, so no fit rules nothing out. */
export function fitOf(a: string, b: string): number {
  if (a === "" || b === "") return Fit.none;
  const [[aHost, aRest], [bHost, bRest]] = [partsOf(a), partsOf(b)];
  return aRest !== bRest ? Fit.none : aHost === bHost ? Fit.exact : Fit.path;
}
