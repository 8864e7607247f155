import type { Delivery, Verdict } from "./delivery.ts";

const MAX_ORPHANS = 4096;

/**
 * Operations whose connection was lost while they ran. When the broker delivers such a message here again, it gets the
 * outcome of that operation, and is not run a second time.
 */
export class Orphans {
  readonly #byFingerprint = new Map<string, Promise<Verdict>[]>();

  add(delivery: Delivery): void {
    const outcome = new Promise<Verdict>((resolve) => {
      delivery.onVerdict = resolve;
    });
    const { fingerprint } = delivery;
    this.#byFingerprint.set(fingerprint, [...(this.#byFingerprint.get(fingerprint) ?? []), outcome]);
    // Most of them have gone to other hosts.
    if (this.#byFingerprint.size > MAX_ORPHANS)
      this.#byFingerprint.delete(this.#byFingerprint.keys().next().value as string);
  }

  /** The outcome that is to come for a message, if one of them was at work on it. Each is given once. */
  take(delivery: Delivery): Promise<Verdict> | undefined {
    if (this.#byFingerprint.size === 0 || delivery.deliveries === 0) return undefined;
    const { fingerprint } = delivery;
    const outcomes = this.#byFingerprint.get(fingerprint);
    if (outcomes?.length === 1) this.#byFingerprint.delete(fingerprint);
    return outcomes?.shift();
  }
}
