const SETS_PER_MAP = 128;

/**
 * A map for short-lived entries, such as one for each message. In V8, each table that a `Map` outgrows keeps its values
 * and points to the next table, so once one is promoted, all later values outlive the young generation. This class
 * periodically starts a new `Map` to break that chain. Do not call `set` while iterating.
 */
export class BusyMap<K, V> {
  #map = new Map<K, V>();
  #setsLeft = SETS_PER_MAP;

  get size(): number {
    return this.#map.size;
  }

  has(key: K): boolean {
    return this.#map.has(key);
  }

  get(key: K): V | undefined {
    return this.#map.get(key);
  }

  set(key: K, value: V): void {
    if (--this.#setsLeft === 0) this.#renew();
    this.#map.set(key, value);
  }

  delete(key: K): boolean {
    return this.#map.delete(key);
  }

  keys(): IterableIterator<K> {
    return this.#map.keys();
  }

  values(): IterableIterator<V> {
    return this.#map.values();
  }

  #renew(): void {
    const map = new Map<K, V>();
    this.#map.forEach((value, key) => void map.set(key, value));
    this.#map = map;
    this.#setsLeft = SETS_PER_MAP + 4 * map.size;
  }
}
