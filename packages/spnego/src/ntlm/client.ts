import { randomBytes } from "node:crypto";
import { type ClientTerms, denied, type Login, malformed } from "../context.ts";
import { bindingHash, hmacMd5, responseKey, unicode } from "./keys.ts";
import {
  BLOB_HEAD,
  FLAGS,
  fileTime,
  HAS_MIC,
  MIC_OFFSET,
  PAIRS,
  readChallenge,
  uint32,
  writeAuthenticate,
  writeNegotiate,
  writePairs,
} from "./messages.ts";
import { Rc4 } from "./rc4.ts";
import { NtlmSession } from "./session.ts";

const ALWAYS =
  FLAGS.unicode |
  FLAGS.requestTarget |
  FLAGS.ntlm |
  FLAGS.alwaysSign |
  FLAGS.extendedSecurity |
  FLAGS.version |
  FLAGS.bits128;

const PROTECTION_FLAGS = { none: 0, sign: FLAGS.sign, "encrypt-and-sign": FLAGS.sign | FLAGS.seal };

/** The client's side of NTLMv2 (MS-NLMP 3.1.5). */
export class NtlmClient extends NtlmSession {
  readonly #login: Login;
  readonly #terms: ClientTerms;
  readonly #flags: number;
  readonly #random: (size: number) => Buffer;

  constructor(login: Login, terms: ClientTerms, random: (size: number) => Buffer = randomBytes) {
    super();
    this.#login = login;
    this.#terms = terms;
    // Peers disagree on what a key exchange means when nothing is signed, and so on the key of the MIC.
    this.#flags = ALWAYS | PROTECTION_FLAGS[terms.protection] | (terms.protection === "none" ? 0 : FLAGS.keyExchange);
    this.#random = random;
  }

  async step(token?: Buffer): Promise<Buffer> {
    const negotiate = writeNegotiate(this.#flags);
    if (token === undefined) return negotiate;
    if (this.done) throw malformed("NTLM exchange");
    const { flags: offered, nonce, pairs } = readChallenge(token);
    const { target, protection, channelBinding } = this.#terms;
    const needed = PROTECTION_FLAGS[protection];
    if ((offered & needed) !== needed)
      throw denied(`The service will not agree to the protection "${protection}", or its answer was altered.`);
    if (!(offered & FLAGS.unicode)) throw denied("The service does not speak NTLMv2 with Unicode names.");
    const flags = offered & (this.#flags | FLAGS.targetInfo);

    const time = pairs.get(PAIRS.timestamp);
    // MS-NLMP has a MIC only when the service gives the time, but anyone on the path could take that away.
    pairs.set(PAIRS.flags, uint32((pairs.get(PAIRS.flags)?.readUInt32LE() ?? 0) | HAS_MIC));
    pairs.set(PAIRS.channelBindings, channelBinding ? bindingHash(channelBinding) : Buffer.alloc(16));
    pairs.set(PAIRS.target, unicode(target));
    const ownNonce = this.#random(8);
    const blob = Buffer.concat([Buffer.alloc(BLOB_HEAD), writePairs(pairs), uint32(0)]);
    blob.set([1, 1]);
    blob.set(time ?? fileTime(), 8);
    blob.set(ownNonce, 16);

    const { username, domain, password } = this.#login;
    const key = responseKey(username, domain, password);
    const proof = hmacMd5(key, nonce, blob);
    const baseKey = hmacMd5(key, proof);
    const exchanges = (flags & FLAGS.keyExchange) !== 0;
    const sessionKey = exchanges ? this.#random(16) : baseKey;
    const message = writeAuthenticate({
      flags,
      lmResponse: time ? Buffer.alloc(24) : Buffer.concat([hmacMd5(key, nonce, ownNonce), ownNonce]),
      ntResponse: Buffer.concat([proof, blob]),
      domain,
      username,
      encryptedKey: exchanges ? new Rc4(baseKey).apply(sessionKey) : Buffer.alloc(0),
    });
    message.set(hmacMd5(sessionKey, negotiate, token, message), MIC_OFFSET);
    this.establish("client", sessionKey, flags, true);
    return message;
  }
}
