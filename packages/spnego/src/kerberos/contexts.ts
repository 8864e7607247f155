import { type CallerIdentity, CommunicationError, StateError } from "@indigojs/core";
import {
  type ClientTerms,
  denied,
  type KeyedMechanism,
  malformed,
  type Protection,
  type ServiceTerms,
  tampered,
  unbound,
} from "../context.ts";
import { type RolesOf, rolesBySid } from "../domain/roles.ts";
import { type Credential, withName } from "./credentials.ts";
import { type Bytes, bytes, empty, GssFailure, gss, type Handle, KERBEROS } from "./library.ts";
import { groupsOf } from "./pac.ts";
import { Sequence } from "./sequence.ts";

const FLAGS = { mutual: 2, replay: 4, sequence: 8, confidential: 16, integrity: 32, anonymous: 64, channelBound: 2048 };
const CONTINUE_NEEDED = 1;
const BAD_BINDINGS = 4;
// GSS_C_INQ_SSPI_SESSION_KEY: the key that Windows gives for the same context.
const SESSION_KEY = bytes(Buffer.from("2a864886f7120102020505", "hex"));

const abandoned = new FinalizationRegistry<[Handle]>(deleteContext);

function deleteContext(context: [Handle]): void {
  if (context[0]) gss().call("delete_sec_context", context, null);
}

function bindings(data: Buffer | undefined): object | null {
  return data ? { initiatorType: 0, initiator: empty(), acceptorType: 0, acceptor: empty(), data: bytes(data) } : null;
}

/** What both sides of Kerberos do. */
abstract class KerberosContext implements KeyedMechanism {
  done = false;
  protection: Protection = "none";
  identity: CallerIdentity | undefined;
  readonly needsListSigned = false;
  protected readonly context: [Handle] = [null];
  protected readonly flags: [number] = [0];
  #stepping = false;
  #disposed = false;
  readonly #sequence = new Sequence();

  constructor() {
    abandoned.register(this, this.context);
  }

  /** Makes one call of the handshake, and gives its supplementary status. */
  protected abstract advance(token: Buffer | undefined, output: Bytes): Promise<number>;

  async step(token?: Buffer): Promise<Buffer | undefined> {
    if (this.done || this.#stepping || this.#disposed) throw malformed("Kerberos exchange");
    const output = empty();
    let next: Buffer;
    this.#stepping = true;
    try {
      this.done = ((await this.advance(token, output)) & CONTINUE_NEEDED) === 0;
    } finally {
      this.#stepping = false;
      next = gss().take(output);
      if (this.#disposed) this.dispose();
    }
    const [flags] = this.flags;
    this.protection = flags & FLAGS.confidential ? "encrypt-and-sign" : flags & FLAGS.integrity ? "sign" : "none";
    return next.length > 0 ? next : undefined;
  }

  wrap(data: Uint8Array): Buffer {
    const output = empty();
    try {
      gss().call("wrap", this.#handle(), this.protection === "encrypt-and-sign" ? 1 : 0, 0, bytes(data), [0], output);
    } catch (cause) {
      if (!(cause instanceof GssFailure)) throw cause;
      throw new CommunicationError(
        "CONNECTION_LOST",
        `Kerberos can no longer protect this connection: ${cause.message}.`,
        { cause },
      );
    }
    return gss().take(output);
  }

  unwrap(token: Buffer, mayBePlain = false): Buffer {
    const output = empty();
    const encrypted: [number] = [0];
    const inTurn = this.#verifies("unwrap", bytes(token), output, encrypted, null);
    const data = gss().take(output);
    if (!inTurn || (this.protection === "encrypt-and-sign" && !encrypted[0] && !mayBePlain)) throw tampered();
    if (!(this.flags[0] & FLAGS.sequence)) this.#sequence.check(token);
    return data;
  }

  signList(list: Buffer): Buffer {
    const output = empty();
    gss().call("get_mic", this.#handle(), 0, bytes(list), output);
    return gss().take(output);
  }

  verifyList(list: Buffer, signature: Buffer): void {
    if (!this.#verifies("verify_mic", bytes(list), bytes(signature), null)) throw tampered();
  }

  sessionKey(): Buffer {
    const found: [Handle] = [null];
    gss().call("inquire_sec_context_by_oid", this.#handle(), SESSION_KEY, found);
    return gss().takeSet(found)[0] as Buffer;
  }

  dispose(): void {
    this.#disposed = true;
    // Another thread has the context until its step is over.
    if (!this.#stepping) deleteContext(this.context);
  }

  #handle(): Handle {
    if (!this.context[0]) throw new StateError("The Kerberos context has ended.");
    return this.context[0];
  }

  #verifies(name: "unwrap" | "verify_mic", ...args: unknown[]): boolean {
    try {
      return gss().call(name, this.#handle(), ...args) === 0;
    } catch (thrown) {
      if (thrown instanceof GssFailure) return false;
      throw thrown;
    }
  }
}

/** The client's side. */
export class KerberosClient extends KerberosContext {
  readonly #credentials: () => Promise<Credential>;
  readonly #terms: ClientTerms;
  #credential: Credential | undefined;

  constructor(credentials: () => Promise<Credential>, terms: ClientTerms) {
    super();
    this.#credentials = credentials;
    this.#terms = terms;
  }

  protected async advance(token: Buffer | undefined, output: Bytes): Promise<number> {
    const { target, protection, channelBinding, mutual = true } = this.#terms;
    const wanted =
      (mutual ? FLAGS.mutual : 0) |
      FLAGS.replay |
      FLAGS.sequence |
      FLAGS.integrity |
      (protection === "encrypt-and-sign" ? FLAGS.confidential : 0);
    // A UPN's domain is its realm in upper case. An empty realm leaves it to the client's KDC to find the service.
    const principal = target.includes("@")
      ? target.replace(/^[^/]*(@.*)$/, (all, realm) => all.replace(realm, realm.toUpperCase()))
      : `${target}@`;
    try {
      this.#credential ??= await this.#credentials();
      const args = [
        KERBEROS,
        wanted,
        0,
        bindings(channelBinding),
        token ? bytes(token) : null,
        null,
        output,
        this.flags,
        null,
      ];
      const { handle } = this.#credential;
      return await withName(principal, (name) =>
        gss().callOffThread("client", "init_sec_context", handle, this.context, name, ...args),
      );
    } catch (cause) {
      if (!(cause instanceof GssFailure)) throw cause;
      const remedy =
        /Server .*not found/.test(cause.message) || token
          ? "Pass the service's name as identity: { spn } or { upn }."
          : "Get a ticket with kinit, or pass credentials: { keytab } or { domain, username, password }.";
      throw new CommunicationError(
        "ACCESS_DENIED",
        `Kerberos could not log in to ${target}: ${cause.message}. ${remedy}`,
        { cause },
      );
    }
  }
}

/** The service's side. It takes a ticket for any key in its keytab. */
export class KerberosService extends KerberosContext {
  readonly #credential: Credential;
  readonly #terms: ServiceTerms;
  readonly #domain: RolesOf | undefined;

  /** @param domain Names groups, on a member of a domain. Every ticket must then list its groups. */
  constructor(credential: Credential, terms: ServiceTerms, domain?: RolesOf) {
    super();
    this.#domain = domain;
    this.#credential = credential;
    this.#terms = terms;
  }

  protected async advance(token: Buffer | undefined, output: Bytes): Promise<number> {
    if (token === undefined) throw malformed("Kerberos exchange");
    const { channelBinding, requireBinding } = this.#terms;
    const caller: [Handle] = [null];
    const args = [
      this.#credential.handle,
      bytes(token),
      bindings(channelBinding),
      caller,
      null,
      output,
      this.flags,
      null,
      null,
    ];
    try {
      const status = await gss().callOffThread("service", "accept_sec_context", this.context, ...args);
      if (status !== 0) throw malformed("Kerberos exchange");
      if (this.flags[0] & FLAGS.anonymous)
        throw denied("A client logged in anonymously, and this endpoint needs a user.");
      if (requireBinding && !(this.flags[0] & FLAGS.channelBound)) throw unbound();
      this.identity = await this.#identify(caller[0]);
      return status;
    } catch (cause) {
      if (!(cause instanceof GssFailure)) throw cause;
      if (cause.routine === BAD_BINDINGS) throw unbound();
      const message = `A client's Kerberos ticket was refused: ${cause.message}. The keytab must hold the key of the SPN that clients ask for.`;
      throw new CommunicationError("ACCESS_DENIED", message, { cause });
    } finally {
      if (caller[0]) gss().call("release_name", caller);
    }
  }

  async #identify(caller: Handle): Promise<CallerIdentity> {
    const text = empty();
    gss().call("display_name", caller, text, null);
    const name = gss().take(text).toString();
    const groups = groupsOf(caller, name);
    if (groups) return { name, kind: "windows", claims: await (this.#domain ?? rolesBySid)(groups) };
    // A user may ask for a ticket without a PAC, and would so get past a rule that denies one of its groups.
    if (this.#domain) throw denied(`The Kerberos ticket of ${JSON.stringify(name)} does not list its groups.`);
    return { name, kind: "windows" };
  }
}
