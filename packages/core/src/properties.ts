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

/**
 * A typed key for a value in {@link Properties}. Keys are compared by identity, not by name.
 *
 * @example
 * ```ts
 * const tenant = new Key<string>("tenant");
 * message.properties.set(tenant, "north");
 * ```
 */
export class Key<T> {
  static {
    markCopy(Key);
  }

  /** Exists only for type inference, and has no value at run time. */

  declare readonly $value: T;
  readonly description: string;

  constructor(description: string) {
    this.description = description;
  }
}

/** Offers typed capabilities to the layers above, as WCF's `GetProperty<T>()` does. */
export interface Capable {
  /** Returns the capability for a key, from this layer or one below. */
  get<T>(key: Key<T>): T | undefined;
}

/**
 * A typed map of values that layers pass to each other within a process. They are never sent.
 *
 * @example
 * ```ts
 * const properties = new Properties().set(httpHeaders, { "x-tenant": "north" });
 * ```
 */
export class Properties {
  #values: Map<Key<unknown>, unknown> | undefined;

  constructor(from?: Properties) {
    if (from) this.assign(from);
  }

  /** Copies all values from another instance into this one. */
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

/** The remote end of the connection that delivered a message. */
export interface RemotePeer {
  readonly address: string;
  readonly port: number;
  /** Set if the peer is or may be a proxy, so its address does not identify the caller. */
  readonly proxied?: true;
}

/** The listener parameter of an endpoint that its clients reach through a proxy. */
export const behindProxy: Key<true> = new Key("behind a proxy");

/** Returns the peer of an accepted socket. Set `forwarded` if the request itself shows that it came through a proxy. */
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

/** The message property that holds the socket address that a received message came from. */
export const remotePeer: Key<RemotePeer> = new Key("remote peer");
