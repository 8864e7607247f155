import { createHash } from "node:crypto";
import type { CallerIdentity } from "@indigojs/core";
import { denied, type Mechanism, type Protection, tampered } from "../context.ts";
import { hmacMd5, same } from "./keys.ts";
import { FLAGS, uint32 } from "./messages.ts";
import { Rc4 } from "./rc4.ts";

const SIGNATURE_SIZE = 16;
const STRONG = FLAGS.extendedSecurity | FLAGS.bits128;

/** The keys and the count of one direction (MS-NLMP 3.4). */
class Direction {
  readonly cipher: Rc4;
  readonly #signingKey: Buffer;
  readonly #sealingKey: Buffer;
  readonly #sealsChecksum: boolean;
  #sequence = 0;

  constructor(sessionKey: Buffer, flags: number, name: string) {
    const derive = (use: string): Buffer =>
      createHash("md5").update(sessionKey).update(`session key to ${name} ${use} key magic constant\0`).digest();
    this.#signingKey = derive("signing");
    this.#sealingKey = derive("sealing");
    this.#sealsChecksum = (flags & FLAGS.keyExchange) !== 0;
    this.cipher = new Rc4(this.#sealingKey);
  }

  sign(data: Uint8Array, cipher: Rc4 = this.cipher): Buffer {
    const sequence = uint32(this.#sequence++);
    const checksum = hmacMd5(this.#signingKey, sequence, data).subarray(0, 8);
    return Buffer.concat([uint32(1), this.#sealsChecksum ? cipher.apply(checksum) : checksum, sequence]);
  }

  // The first data is sealed as if the list had not been signed (MS-SPNG 3.3.5.1).
  signList(list: Buffer): Buffer {
    return this.sign(list, new Rc4(this.#sealingKey));
  }
}

/** What both sides of NTLM do once they share a key. */
export abstract class NtlmSession implements Mechanism {
  done = false;
  protection: Protection = "none";
  identity: CallerIdentity | undefined;
  needsListSigned = false;
  #outgoing!: Direction;
  #incoming!: Direction;

  abstract step(token?: Buffer): Promise<Buffer | undefined>;

  protected establish(side: "client" | "service", sessionKey: Buffer, flags: number, hasMic: boolean): void {
    this.protection = flags & FLAGS.seal ? "encrypt-and-sign" : flags & FLAGS.sign ? "sign" : "none";
    if (this.protection !== "none" && (flags & STRONG) !== STRONG)
      throw denied(
        "The peer offers only NTLM's weak session security. It needs NTLMv2 session security with 128-bit keys.",
      );
    const up = new Direction(sessionKey, flags, "client-to-server");
    const down = new Direction(sessionKey, flags, "server-to-client");
    [this.#outgoing, this.#incoming] = side === "client" ? [up, down] : [down, up];
    this.needsListSigned = hasMic && this.protection !== "none";
    this.done = true;
  }

  wrap(data: Uint8Array): Buffer {
    const token = Buffer.allocUnsafe(SIGNATURE_SIZE + data.length);
    if (this.protection === "encrypt-and-sign") this.#outgoing.cipher.apply(data, token.subarray(SIGNATURE_SIZE));
    else token.set(data, SIGNATURE_SIZE);
    token.set(this.#outgoing.sign(data));
    return token;
  }

  unwrap(token: Buffer): Buffer {
    const body = token.subarray(SIGNATURE_SIZE);
    const data = this.protection === "encrypt-and-sign" ? this.#incoming.cipher.apply(body) : body;
    if (!same(this.#incoming.sign(data), token.subarray(0, SIGNATURE_SIZE))) throw tampered();
    return data;
  }

  signList(list: Buffer): Buffer {
    return this.#outgoing.signList(list);
  }

  verifyList(list: Buffer, signature: Buffer): void {
    if (!same(this.#incoming.signList(list), signature)) throw tampered();
  }

  dispose(): void {}
}
