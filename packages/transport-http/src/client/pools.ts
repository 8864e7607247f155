/** The connections to one server, as {@link Pools} sees them. */
export interface Pooled {
  /** Whether it has no connection. */
  readonly isSpent: boolean;
  /** Closes it without failing a request. Gives false when it cannot do so now. */
  retire(): boolean;
  destroy(reason: Error): void;
}

// A host that calls back meets a new server with each client, and a pool takes some 25 KB.
const FEW_SERVERS = 16;
export const MAX_SERVERS = 1024;

/** Keeps a pool for each server. Beyond a few it lets go of those that are spent, and beyond many of the oldest. */
export class Pools<P extends Pooled> {
  readonly #pools = new Map<string, P>();

  get(key: string): P | undefined {
    return this.#pools.get(key);
  }

  add(key: string, pool: P): P {
    const pools = this.#pools;
    for (const [oldKey, old] of pools) {
      if (pools.size < FEW_SERVERS) break;
      if ((old.isSpent || pools.size >= MAX_SERVERS) && old.retire()) pools.delete(oldKey);
    }
    pools.set(key, pool);
    return pool;
  }

  /** Lets go of the pools whose keys name an origin. */
  retire(origin: string): void {
    for (const [key, pool] of this.#pools) if (key.includes(origin) && pool.retire()) this.#pools.delete(key);
  }

  destroy(reason: Error): void {
    for (const pool of this.#pools.values()) pool.destroy(reason);
    this.#pools.clear();
  }
}
