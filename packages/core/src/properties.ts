import { ConfigurationError } from "./errors.ts";

// Classes and keys are known by their identity, so two copies of this package cannot work together.
const COPY = Symbol.for("@indigojs/core");

/** Marks a class, so that {@link checkSameCopy} knows its objects. */
export function markCopy({ prototype }: { readonly prototype: object }): void {
  Object.defineProperty(prototype, COPY, { value: markCopy });
}

/** Throws for an object that comes from another copy of this package. */
export function checkSameCopy<T>(value: T, what: string): T {
  const copy = (value as { [COPY]?: unknown } | undefined)?.[COPY];
  if (copy === undefined || copy === markCopy) return value;
  throw new ConfigurationError(
    `${what} comes from a second copy of @indigojs/core, and two copies cannot work together. Find it with "npm ls @indigojs/core", and have each package of elements list @indigojs/core as a peer dependency.`,
  );
}

/** Names a value of a known type in {@link Properties}. Two keys are the same only when they are one object. */
export class Key<T> {
  static {
    markCopy(Key);
  }

  /** Carries the type, and has no value. */

  declare readonly $value: T;
  readonly description: string;

  constructor(description: string) {
    this.description = description;
  }
}

/** Offers typed capabilities to the layers above, as WCF's `GetProperty<T>()` does. */
export interface Capable {
  /** The capability of this key, from this layer or from one below. */
  get<T>(key: Key<T>): T | undefined;
}

/** Values that travel between layers of one process and never go on the wire. */
export class Properties {
  #values: Map<Key<unknown>, unknown> | undefined;

  constructor(from?: Properties) {
    if (from) this.assign(from);
  }

  /** Copies all of another's values into it. */
  assign(from: Properties): this {
    for (const [key, value] of from.#values ?? []) this.set(key, value);
    return this;
  }

  get<T>(key: Key<T>): T | undefined {
    if (!(key instanceof Key)) checkSameCopy(key, "A key");
    return this.#values?.get(key) as T | undefined;
  }

  set<T>(key: Key<T>, value: NoInfer<T>): this {
    if (!(key instanceof Key)) checkSameCopy(key, "A key");
    this.#values ??= new Map();
    this.#values.set(key, value);
    return this;
  }

  delete(key: Key<unknown>): void {
    this.#values?.delete(key);
  }
}

/** The far end of the connection that a message came in on. */
export interface RemotePeer {
  readonly address: string;
  readonly port: number;
  /** It is a proxy, or may be one, so its address says nothing of the caller. */
  readonly proxied?: true;
}

/** The listener parameter of an endpoint that its clients reach through a proxy. */
export const behindProxy: Key<true> = new Key("behind a proxy");

/** The peer of an accepted socket. `forwarded` says that the request itself shows a proxy. */
export function peerOf(
  {
    remoteAddress: address = "",
    remotePort: port = 0,
  }: { readonly remoteAddress?: string | undefined; readonly remotePort?: number | undefined },
  parameters: Properties,
  forwarded = false,
): RemotePeer {
  return forwarded || parameters.get(behindProxy) ? { address, port, proxied: true } : { address, port };
}

/** The socket address that a received message came from. */
export const remotePeer: Key<RemotePeer> = new Key("remote peer");
