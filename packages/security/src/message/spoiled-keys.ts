import { createHash } from "node:crypto";

const MAX_SPOILED = 65_536;

/**
 * The keys that have decrypted a message which was then refused. CBC can be read by whoever may have thousands of
 * altered copies tried, and can time the answers. A key that is not used again gives one try.
 */
export class SpoiledKeys {
  readonly #digests = new Set<string>();

  has(key: Uint8Array): boolean {
    return this.#digests.size > 0 && this.#digests.has(digestOf(key));
  }

  add(key: Uint8Array): void {
    if (this.#digests.size >= MAX_SPOILED) this.#digests.delete(this.#digests.values().next().value as string);
    this.#digests.add(digestOf(key));
  }
}

function digestOf(key: Uint8Array): string {
  return createHash("sha256").update(key).digest("binary");
}
