import type { CallerIdentity } from "@indigojs/core";
import { denied, type Mechanism, malformed, type Protection, type SecurityContext } from "../context.ts";
import { isNtlm } from "../ntlm/messages.ts";
import {
  type Answer,
  MECHANISMS,
  mechanismOf,
  readAnswer,
  readOffer,
  writeAnswer,
  writeList,
  writeOffer,
} from "./tokens.ts";

/** The mechanisms that SPNEGO chooses between. */
export type MechanismName = "ntlm" | "kerberos";

function nameOf(id: string): MechanismName | undefined {
  if (id === MECHANISMS.kerberos || id === MECHANISMS.legacyKerberos) return "kerberos";
  return id === MECHANISMS.ntlm ? "ntlm" : undefined;
}

/** What both sides of SPNEGO (RFC 4178) do: run the chosen mechanism, and then sign the list that it was chosen from. */
abstract class Negotiation implements SecurityContext {
  done = false;
  protected mechanism!: Mechanism;
  protected list!: Buffer;
  protected mustSignList = false;
  protected listVerified = false;
  #listSigned = false;

  abstract step(token?: Buffer): Promise<Buffer | undefined>;

  get protection(): Protection {
    return this.mechanism.protection;
  }

  get identity(): CallerIdentity | undefined {
    return this.mechanism.identity;
  }

  wrap(data: Uint8Array): Buffer {
    return this.mechanism.wrap(data);
  }

  unwrap(token: Buffer, mayBePlain?: boolean): Buffer {
    return this.mechanism.unwrap(token, mayBePlain);
  }

  dispose(): void {
    this.mechanism?.dispose();
  }

  /** Takes the peer's token and signature, and gives this side's. */
  protected async advance(given: Answer): Promise<Answer> {
    const { mechanism } = this;
    const unexpected = mechanism.done ? given.token !== undefined : given.token === undefined;
    if (this.done || unexpected) throw malformed("SPNEGO exchange");
    const token = given.token && (await mechanism.step(given.token));
    if (!mechanism.done) return { token };
    if (given.mic) {
      mechanism.verifyList(this.list, given.mic);
      this.listVerified = true;
    }
    this.mustSignList ||= this.listVerified || mechanism.needsListSigned;
    const mic = this.mustSignList && !this.#listSigned ? mechanism.signList(this.list) : undefined;
    this.#listSigned = this.mustSignList;
    return { token, mic };
  }
}

/** The client's side. It offers one mechanism, so that no one on the path can steer it to a weaker one. */
export class SpnegoClient extends Negotiation {
  readonly #name: MechanismName;

  constructor(name: MechanismName, mechanism: Mechanism) {
    super();
    this.#name = name;
    this.mechanism = mechanism;
    this.list = writeList([MECHANISMS[name]]);
  }

  async step(token?: Buffer): Promise<Buffer | undefined> {
    if (token === undefined) return writeOffer(this.list, await this.mechanism.step());
    const answer = readAnswer(token);
    if (answer.state === "rejected" || (answer.mechanism && nameOf(answer.mechanism) !== this.#name))
      throw denied(`The service refused this client's ${this.#name === "ntlm" ? "NTLM" : "Kerberos"} login.`);
    this.mustSignList ||= answer.state === "request-mic";
    const next = await this.advance(answer);
    // Whether the service signs the list does not matter, since it has one entry.
    this.done = this.mechanism.done && !next.token && (answer.state === "completed" || !next.mic);
    return this.done ? undefined : writeAnswer({ state: "incomplete", ...next });
  }
}

/** The service's side. It also takes a bare NTLM or Kerberos token, as Windows does. */
export class SpnegoService extends Negotiation {
  readonly #make: (name: MechanismName) => Mechanism | undefined;
  #bare = false;

  /** @param make Returns a mechanism if the service has it. */
  constructor(make: (name: MechanismName) => Mechanism | undefined) {
    super();
    this.#make = make;
  }

  async step(token?: Buffer): Promise<Buffer | undefined> {
    if (token === undefined) throw malformed("SPNEGO exchange");
    if (this.mechanism === undefined) {
      const id = isNtlm(token) ? MECHANISMS.ntlm : mechanismOf(token);
      if (id === MECHANISMS.spnego) return this.#answerOffer(token);
      this.#choose([id]);
      this.#bare = true;
    }
    if (!this.#bare) return this.#conclude(await this.advance(readAnswer(token)));
    const next = await this.mechanism.step(token);
    this.done = this.mechanism.done;
    return next;
  }

  async #answerOffer(bytes: Buffer): Promise<Buffer> {
    const { mechanisms, list, token } = readOffer(bytes);
    const mechanism = this.#choose(mechanisms);
    this.list = list;
    this.mustSignList = mechanism !== mechanisms[0];
    if (this.mustSignList || !token)
      return writeAnswer({ state: this.mustSignList ? "request-mic" : "incomplete", mechanism });
    return this.#conclude({ mechanism, ...(await this.advance({ token })) });
  }

  #choose(ids: readonly string[]): string {
    const names = ids.map(nameOf);
    for (const name of new Set(names)) {
      const mechanism = name && this.#make(name);
      if (!mechanism) continue;
      this.mechanism = mechanism;
      return ids[names.indexOf(name)] as string;
    }
    const remedy = names.includes("kerberos")
      ? "Kerberos needs credentials: { keytab }, or the system's keytab."
      : "NTLM needs credentials: { winbind: true } or { passwordOf }, and must not be turned off with allowNtlm.";
    throw denied(`A client offered no mechanism that this service has. ${remedy}`);
  }

  #conclude(answer: Answer): Buffer {
    const unsigned = this.mustSignList && !this.listVerified;
    // A client that has sent its last token had the key to sign with.
    if (this.mechanism.done && unsigned && !answer.token)
      throw denied("A client did not sign its list of mechanisms, so its offer may have been altered.");
    this.done = this.mechanism.done && !unsigned;
    return writeAnswer({ ...answer, state: this.done ? "completed" : "incomplete" });
  }
}
