import { randomBytes } from "node:crypto";
import type { Credentials } from "@indigojs/core";
import { checkedUser } from "@indigojs/trust";
import { denied, malformed, type ServiceTerms, unbound } from "../context.ts";
import { bindingHash, hmacMd5, responseKey, same, unicode } from "./keys.ts";
import {
  BLOB_HEAD,
  type Challenge,
  FLAGS,
  fileTime,
  HAS_MIC,
  MIC_OFFSET,
  PAIRS,
  readAuthenticate,
  readNegotiate,
  readPairs,
  writeChallenge,
} from "./messages.ts";
import { Rc4 } from "./rc4.ts";
import { NtlmSession } from "./session.ts";

type PasswordOf = NonNullable<Credentials["passwordOf"]>;

const ALWAYS = FLAGS.unicode | FLAGS.requestTarget | FLAGS.ntlm | FLAGS.targetIsServer | FLAGS.targetInfo;
const IF_ASKED =
  FLAGS.sign | FLAGS.seal | FLAGS.alwaysSign | FLAGS.extendedSecurity | FLAGS.identify | FLAGS.version | FLAGS.bits128;

// Anyone can ask for a challenge, so it does not give the machine's name away.
const NAME = unicode("INDIGO");

function freshChallenge(): Omit<Challenge, "flags"> {
  const names = [PAIRS.domain, PAIRS.computer, PAIRS.dnsDomain, PAIRS.dnsComputer];
  const pairs = new Map<number, Buffer>(names.map((id) => [id, NAME])).set(PAIRS.timestamp, fileTime());
  return { nonce: randomBytes(8), pairs };
}

/** The service's side of NTLMv2 (MS-NLMP 3.2.5). */
export class NtlmService extends NtlmSession {
  readonly #passwordOf: PasswordOf;
  readonly #terms: ServiceTerms;
  readonly #challenge: Omit<Challenge, "flags">;
  #flags = 0;
  #transcript: Buffer[] | undefined = [];

  constructor(passwordOf: PasswordOf, terms: ServiceTerms, challenge: Omit<Challenge, "flags"> = freshChallenge()) {
    super();
    this.#passwordOf = passwordOf;
    this.#terms = terms;
    this.#challenge = challenge;
  }

  async step(token?: Buffer): Promise<Buffer | undefined> {
    const transcript = this.#transcript;
    if (token === undefined || transcript === undefined) throw malformed("NTLM exchange");
    if (transcript.length > 0) {
      // A challenge is answered once.
      this.#transcript = undefined;
      await this.#verify(token, transcript);
      return undefined;
    }
    const asked = readNegotiate(token);
    // Peers disagree on what a key exchange means when nothing is signed, and so on the key of the MIC.
    this.#flags = ALWAYS | (asked & (IF_ASKED | (asked & (FLAGS.sign | FLAGS.seal) ? FLAGS.keyExchange : 0)));
    const challenge = writeChallenge({ ...this.#challenge, flags: this.#flags });
    transcript.push(token, challenge);
    return challenge;
  }

  async #verify(message: Buffer, transcript: Buffer[]): Promise<void> {
    const { flags: claimed, ntResponse, domain, username, encryptedKey } = readAuthenticate(message);
    if (username === "") throw denied("A client logged in anonymously, and this endpoint needs a user.");
    const name = domain ? `${domain}\\${username}` : username;
    const user = `the user ${JSON.stringify(name)}`;
    if (ntResponse.length < 16 + BLOB_HEAD)
      throw denied(`The client of ${user} used NTLMv1, which is not safe. Set it to use NTLMv2.`);
    const [proof, blob] = [ntResponse.subarray(0, 16), ntResponse.subarray(16)];
    const keys: Buffer[] = [];
    const proved = await checkedUser(name, this.#passwordOf, {}, async (named) => {
      const password = await this.#passwordOf(named);
      const known = typeof password === "string";
      const key = responseKey(username, domain, known ? password : "");
      keys.push(key);
      return same(hmacMd5(key, this.#challenge.nonce, blob), proof) && known;
    });
    if (proved === undefined) throw denied(`The user ${JSON.stringify(name)} is unknown, or gave a wrong password.`);

    const flags = claimed & this.#flags;
    const baseKey = hmacMd5(keys[0] as Buffer, proof);
    const exchanges = (flags & FLAGS.keyExchange) !== 0;
    if (exchanges && encryptedKey.length !== 16) throw malformed("NTLM session key");
    const sessionKey = exchanges ? new Rc4(baseKey).apply(encryptedKey) : baseKey;
    const pairs = readPairs(blob.subarray(BLOB_HEAD));
    const hasMic = ((pairs.get(PAIRS.flags)?.readUInt32LE() ?? 0) & HAS_MIC) !== 0;
    const altered = `The NTLM handshake of ${user} was altered on its way.`;
    // To hide the time from a client would make it leave its MIC out.
    if (this.#challenge.pairs.has(PAIRS.timestamp) && !pairs.has(PAIRS.timestamp)) throw denied(altered);
    if (hasMic) {
      const end = MIC_OFFSET + 16;
      const mic = hmacMd5(
        sessionKey,
        ...transcript,
        message.subarray(0, MIC_OFFSET),
        Buffer.alloc(16),
        message.subarray(end),
      );
      if (!same(mic, message.subarray(MIC_OFFSET, end))) throw denied(altered);
    }
    this.#checkBinding(pairs.get(PAIRS.channelBindings));
    this.establish("service", sessionKey, flags, hasMic);
    this.identity = { name: proved, kind: "windows" };
  }

  #checkBinding(given: Buffer | undefined): void {
    const { channelBinding, requireBinding } = this.#terms;
    const fails =
      given?.some((byte) => byte !== 0) && channelBinding ? !same(given, bindingHash(channelBinding)) : requireBinding;
    if (fails) throw unbound();
  }
}
