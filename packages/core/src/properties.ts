import { checkSameCopy, markCopy } from "./same-copy.ts";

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
