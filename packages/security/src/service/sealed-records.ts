import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Credentials } from "@indigojs/core";
import type { SharedRecords } from "@indigojs/core/hosting";

const [NONCE, TAG] = [12, 16];

/** JSON in a store, encrypted with a key that only the service's replicas have. Whoever can write the store cannot forge it. */
export class SealedRecords {
  readonly #records: SharedRecords;
  readonly #scope: string;
  readonly #key: Buffer;

  private constructor(records: SharedRecords, scope: string, secret: string | Buffer) {
    this.#records = records;
    this.#scope = scope;
    this.#key = Buffer.from(hkdfSync("sha256", secret, "", "indigo security contexts", 32));
  }

  /** There are none for a service that has no secret. */
  static of(
    records: SharedRecords | undefined,
    scope: string,
    { storeSecret, key, pfx, keytab }: Credentials,
  ): SealedRecords | undefined {
    const secret =
      records &&
      (storeSecret ?? [key ?? []].flat()[0] ?? pfx ?? (keytab && readFileSync(keytab.replace(/^FILE:/, ""))));
    return records && secret ? new SealedRecords(records, scope, secret) : undefined;
  }

  /** What was sealed with another secret counts as absent. */
  async get(id: string): Promise<unknown> {
    const name = `${this.#scope} ${id}`;
    const sealed = await this.#records.get(name);
    if (sealed === undefined) return undefined;
    try {
      const decipher = createDecipheriv("aes-256-gcm", this.#key, sealed.subarray(0, NONCE), { authTagLength: TAG });
      decipher.setAAD(Buffer.from(name)).setAuthTag(sealed.subarray(-TAG));
      return JSON.parse(`${Buffer.concat([decipher.update(sealed.subarray(NONCE, -TAG)), decipher.final()])}`);
    } catch {
      return undefined;
    }
  }

  set(id: string, value: unknown, until: number): Promise<void> {
    const [name, nonce] = [`${this.#scope} ${id}`, randomBytes(NONCE)];
    const cipher = createCipheriv("aes-256-gcm", this.#key, nonce).setAAD(Buffer.from(name));
    return this.#records.set(
      name,
      Buffer.concat([nonce, cipher.update(JSON.stringify(value)), cipher.final(), cipher.getAuthTag()]),
      until,
    );
  }

  delete(id: string): Promise<void> {
    return this.#records.delete(`${this.#scope} ${id}`);
  }
}
