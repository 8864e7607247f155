interface Stores {
  readonly rootCertificates: readonly string[];
  /** Since Node 22.15. */
  getCACertificates?(store: "default" | "bundled" | "system"): string[];
}

let system: { readonly known: readonly string[]; readonly all: string[] | undefined } | undefined;

const stores = (): Stores => process.getBuiltinModule("node:tls");

/**
 * Node's own issuers with those of the operating system, where a company puts its own. It is `undefined` when Node's
 * choice stands: it cannot read the system's, they add nothing, or the program has chosen others.
 */
export function withSystemIssuers(tls: Stores = stores()): string[] | undefined {
  const known = tls.getCACertificates?.("default");
  if (known === undefined || known === system?.known) return known && system?.all;
  const plain = (pem: string): string => pem.replace(/\s/g, "");
  const have = new Set(known.map(plain));
  const isUsual = tls.getCACertificates?.("bundled").every((pem) => have.has(plain(pem)));
  const more = isUsual ? (tls.getCACertificates?.("system") ?? []).filter((pem) => !have.has(plain(pem))) : [];
  system = { known, all: more.length > 0 ? [...known, ...more] : undefined };
  return system.all;
}

/** The issuers that a client trusts when its credentials name none. */
export function defaultIssuers(tls: Stores = stores()): string[] {
  return withSystemIssuers(tls) ?? [...(tls.getCACertificates?.("default") ?? tls.rootCertificates)];
}
