import {
  createCipheriv,
  createDecipheriv,
  createPublicKey,
  diffieHellman,
  generateKeyPairSync,
  hkdfSync,
} from "node:crypto";

const PREFIX = "indigo ";
const [NONCE, TAG] = [12, 16];

interface Direction {
  readonly key: Buffer;
  count: number;
}

/**
 * Encrypts what one connection exchanges with each other one, since any role of a database can listen to a notification
 * and send one. A connection's name is its public key.
 */
export class Seals {
  readonly #pair = generateKeyPairSync("x25519");
  readonly name: string = PREFIX + this.#pair.publicKey.export({ format: "jwk" }).x;
  readonly #directions = new Map<string, Direction>();

  seal(to: string, text: string): string {
    const direction = this.#direction(this.name, to);
    const nonce = Buffer.alloc(NONCE);
    nonce.writeUIntBE(++direction.count, 0, 6);
    const cipher = createCipheriv("aes-256-gcm", direction.key, nonce);
    return Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()]).toString("base64");
  }

  /** It throws for what that name did not seal for this one, and for a copy. */
  open(from: string, text: string): string {
    const [direction, sealed] = [this.#direction(from, this.name), Buffer.from(text, "base64")];
    const count = sealed.readUIntBE(0, 6);
    if (count <= direction.count) throw new Error("The notification is a duplicate.");
    const decipher = createDecipheriv("aes-256-gcm", direction.key, sealed.subarray(0, NONCE), { authTagLength: TAG });
    const plain = Buffer.concat([
      decipher.setAuthTag(sealed.subarray(-TAG)).update(sealed.subarray(NONCE, -TAG)),
      decipher.final(),
    ]);
    direction.count = count;
    return `${plain}`;
  }

  #direction(from: string, to: string): Direction {
    const names = `${from} ${to}`;
    const known = this.#directions.get(names);
    if (known) return known;
    const x = (from === this.name ? to : from).slice(PREFIX.length);
    const publicKey = createPublicKey({ key: { kty: "OKP", crv: "X25519", x }, format: "jwk" });
    const secret = diffieHellman({ privateKey: this.#pair.privateKey, publicKey });
    const direction = { key: Buffer.from(hkdfSync("sha256", secret, "", names, 32)), count: 0 };
    this.#directions.set(names, direction);
    return direction;
  }
}
