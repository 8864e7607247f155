import { denied, tampered } from "../context.ts";

/**
 * Watches the order of wrapped tokens. The system does so only if the client asked it to, and .NET does not ask when it
 * encrypts.
 */
export class Sequence {
  #next: bigint | undefined;

  /** Takes a token that has just been verified. The number is in its head (RFC 4121, section 4.2.6.2). */
  check(token: Buffer): void {
    if (token.readUInt16BE() !== 0x0504)
      throw denied("The peer's Kerberos keys are of a type too old to detect replays. Give both accounts AES keys.");
    const sequence = token.readBigUInt64BE(8);
    if (sequence !== (this.#next ?? sequence)) throw tampered();
    this.#next = BigInt.asUintN(64, sequence + 1n);
  }
}
