import { randomBytes } from "node:crypto";
import { denied, malformed, type ServiceTerms, unbound } from "../context.ts";
import type { NtlmAccounts, ServerNames } from "./accounts.ts";
import { bindingHash, hmacMd5, same, unicode } from "./keys.ts";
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

const ALWAYS = FLAGS.unicode | FLAGS.requestTarget | FLAGS.ntlm | FLAGS.targetIsServer | FLAGS.targetInfo;
const IF_ASKED =
  FLAGS.sign | FLAGS.seal | FLAGS.alwaysSign | FLAGS.extendedSecurity | FLAGS.identify | FLAGS.version | FLAGS.bits128;

function freshChallenge({ computer, domain, dnsDomain }: ServerNames): Omit<Challenge, "flags"> {
  const pairs = new Map<number, Buffer>([
    [PAIRS.domain, unicode(domain)],
    [PAIRS.computer, unicode(computer)],
    [PAIRS.dnsDomain, unicode(dnsDomain)],
    [PAIRS.dnsComputer, unicode(computer)],
    [PAIRS.timestamp, fileTime()],
  ]);
  return { nonce: randomBytes(8), pairs };
}

/** The service's side of NTLMv2 (MS-NLMP 3.2.5). */
export class NtlmService extends NtlmSession {
  readonly #accounts: NtlmAccounts;
  readonly #terms: ServiceTerms;
  #challenge: Omit<Challenge, "flags"> | undefined;
  #flags = 0;
  #transcript: Buffer[] | undefined = [];

  constructor(accounts: NtlmAccounts, terms: ServiceTerms, challenge?: Omit<Challenge, "flags">) {
    super();
    this.#accounts = accounts;
    this.#terms = terms;
    this.#challenge = challenge;
  }

  async step(token?: Buffer): Promise<Buffer | undefined> {
    const transcript = this.#transcript;
    if (token === undefined || transcript === undefined) throw malformed("NTLM exchange");
    if (transcript.length > 0 && this.#challenge) {
      // A challenge is answered once.
      this.#transcript = undefined;
      await this.#verify(token, transcript, this.#challenge);
      return undefined;
    }
    const asked = readNegotiate(token);
    // Peers disagree on what a key exchange means when nothing is signed, and so on the key of the MIC.
    this.#flags = ALWAYS | (asked & (IF_ASKED | (asked & (FLAGS.sign | FLAGS.seal) ? FLAGS.keyExchange : 0)));
    this.#challenge ??= freshChallenge(await this.#accounts.names());
    const challenge = writeChallenge({ ...this.#challenge, flags: this.#flags });
    transcript.push(token, challenge);
    return challenge;
  }

  async #verify(message: Buffer, transcript: Buffer[], challenge: Omit<Challenge, "flags">): Promise<void> {
    const { flags: claimed, ntResponse, domain, username, workstation, encryptedKey } = readAuthenticate(message);
    if (username === "") throw denied("A client logged in anonymously, and this endpoint needs a user.");
    const name = domain ? `${domain}\\${username}` : username;
    const user = `the user ${JSON.stringify(name)}`;
    if (ntResponse.length < 16 + BLOB_HEAD)
      throw denied(`The client of ${user} used NTLMv1, which is not safe. Set it to use NTLMv2.`);
    const proof = { name, username, domain, workstation, nonce: challenge.nonce, response: ntResponse };
    const { identity, key: baseKey } = await this.#accounts.verify(proof);

    const flags = claimed & this.#flags;
    const exchanges = (flags & FLAGS.keyExchange) !== 0;
    if (exchanges && encryptedKey.length !== 16) throw malformed("NTLM session key");
    const sessionKey = exchanges ? new Rc4(baseKey).apply(encryptedKey) : baseKey;
    const pairs = readPairs(ntResponse.subarray(16 + BLOB_HEAD));
    const hasMic = ((pairs.get(PAIRS.flags)?.readUInt32LE() ?? 0) & HAS_MIC) !== 0;
    const altered = `The NTLM handshake of ${user} was altered on its way.`;
    // To hide the time from a client would make it leave its MIC out.
    if (challenge.pairs.has(PAIRS.timestamp) && !pairs.has(PAIRS.timestamp)) throw denied(altered);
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
    this.identity = identity;
  }

  #checkBinding(given: Buffer | undefined): void {
    const { channelBinding, requireBinding } = this.#terms;
    const fails =
      given?.some((byte) => byte !== 0) && channelBinding ? !same(given, bindingHash(channelBinding)) : requireBinding;
    if (fails) throw unbound();
  }
}
