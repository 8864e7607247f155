import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";

const LIFETIME_MS = 300_000;
const MAX_COUNT = 1024;

/** A Digest service's nonces. To issue one costs no memory: only those that a valid request has used are kept. */
export class Nonces {
  readonly #capacity: number;
  readonly #key = randomBytes(32);
  // The counts that have been seen, as bits. Requests may overtake each other.
  readonly #used = new Map<string, { issued: number; counts: bigint }>();
  // A nonce issued up to this time may have been used and forgotten.
  #forgottenUpTo = -1;

  constructor(capacity = 65_536) {
    this.#capacity = capacity;
  }

  issue(now: number): string {
    const body = randomBytes(20);
    body.writeDoubleBE(now);
    return Buffer.concat([body, this.#seal(body)]).toString("base64url");
  }

  /** Records a use of a nonce. Returns false if it is not this service's, is too old, or was used with that count. */
  use(nonce: string, count: number, now: number): boolean {
    const bytes = Buffer.from(nonce, "base64url");
    if (bytes.length !== 36 || !timingSafeEqual(bytes.subarray(20), this.#seal(bytes.subarray(0, 20)))) return false;
    const issued = bytes.readDoubleBE();
    if (now - issued > LIFETIME_MS || !(count >= 1 && count <= MAX_COUNT)) return false;
    const key = bytes.toString("latin1", 8, 20);
    const entry = this.#used.get(key) ?? (issued > this.#forgottenUpTo ? { issued, counts: 0n } : undefined);
    const bit = 1n << BigInt(count);
    if (entry === undefined || entry.counts & bit) return false;
    entry.counts |= bit;
    this.#used.set(key, entry);
    for (const [oldKey, old] of this.#used) {
      if (this.#used.size <= this.#capacity && now - old.issued <= LIFETIME_MS) break;
      this.#used.delete(oldKey);
      this.#forgottenUpTo = Math.max(this.#forgottenUpTo, old.issued);
    }
    return true;
  }

  #seal(body: Buffer): Buffer {
    return createHmac("sha256", this.#key).update(body).digest().subarray(0, 16);
  }
}
