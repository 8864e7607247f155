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
import { Sequence } from "../kerberos/sequence.ts";
import { callerOf } from "./caller.ts";
import type { Credential } from "./credentials.ts";
import { BUFFER, Buffers, describe, sspi } from "./library.ts";

const FLAGS = { mutual: 2, replay: 4, sequence: 8, confidential: 0x10, connection: 0x800, unbound: 0x10000000 };
// The one flag that the two sides number differently.
const INTEGRITY = { client: 0x10000, service: 0x20000 };
const CONTINUE_NEEDED = 0x90312;
const BAD_BINDINGS = 0x80090346;
const NETWORK_ORDER = 0;
const ATTRIBUTE_SIZES = 0;
const ATTRIBUTE_SESSION_KEY = 9;
const NOT_ENCRYPTED = 0x80000001;
// Windows' largest token, with SPNEGO around it.
const MAX_TOKEN = 66_000;
const NTLM_SIGNATURE = 16;

const abandoned = new FinalizationRegistry<Buffer>(deleteContext);

function exists(handle: Buffer): boolean {
  return handle.some((byte) => byte !== 0);
}

function deleteContext(handle: Buffer): void {
  if (exists(handle)) sspi().DeleteSecurityContext(handle);
  handle.fill(0);
}

/** `SEC_CHANNEL_BINDINGS` with no addresses. */
function bindingsOf(applicationData: Buffer): Buffer {
  const head = Buffer.alloc(32);
  head.writeUInt32LE(applicationData.length, 24);
  head.writeUInt32LE(head.length, 28);
  return Buffer.concat([head, applicationData]);
}

/** One call of a handshake, as both sides make it. */
interface Leg {
  readonly credential: Buffer;
  /** Null on the first leg. */
  readonly earlier: Buffer | null;
  readonly wanted: number;
  readonly input: Buffer | null;
  /** The context, the token to send, the flags that were granted and the expiry. */
  readonly results: readonly Buffer[];
}

/** What both sides do with a context of Windows'. */
abstract class SspiContext implements KeyedMechanism {
  done = false;
  protection: Protection = "none";
  identity: CallerIdentity | undefined;
  readonly needsListSigned = false;
  protected readonly handle: Buffer = Buffer.alloc(16);
  readonly #side: "client" | "service";
  readonly #credentials: () => Promise<Credential>;
  readonly #terms: ServiceTerms;
  readonly #sizes = new Uint32Array(4);
  #credential: Credential | undefined;
  #sequence: Sequence | undefined;
  #isNtlm = false;
  #stepping = false;
  #disposed = false;

  constructor(side: "client" | "service", credentials: () => Promise<Credential>, terms: ServiceTerms) {
    this.#side = side;
    this.#credentials = credentials;
    this.#terms = terms;
    abandoned.register(this, this.handle);
  }

  /** Makes the call, and gives whether it was the last. */
  protected abstract advance(leg: Leg): Promise<boolean>;

  async step(token?: Buffer): Promise<Buffer | undefined> {
    if (this.done || this.#stepping || this.#disposed) throw malformed("Windows login");
    this.#stepping = true;
    try {
      return await this.#step(token);
    } finally {
      this.#stepping = false;
      if (this.#disposed) this.dispose();
    }
  }

  async #step(token: Buffer | undefined): Promise<Buffer | undefined> {
    const { protection = "none", channelBinding } = this.#terms;
    const integrity = INTEGRITY[this.#side];
    this.#credential ??= await this.#credentials();
    const input = new Buffers(
      ...(token ? [[BUFFER.token, Buffer.from(token)] as const] : []),
      ...(channelBinding ? [[BUFFER.channelBindings, bindingsOf(channelBinding)] as const] : []),
    );
    const [output, granted] = [new Buffers([BUFFER.token, Buffer.alloc(MAX_TOKEN)]), Buffer.alloc(4)];
    const done = await this.advance({
      credential: this.#credential.handle,
      earlier: exists(this.handle) ? this.handle : null,
      wanted:
        FLAGS.connection |
        (protection === "none" ? 0 : FLAGS.replay | FLAGS.sequence | integrity) |
        (protection === "encrypt-and-sign" ? FLAGS.confidential : 0),
      input: token || channelBinding ? input.descriptor : null,
      results: [this.handle, output.descriptor, granted, Buffer.alloc(8)],
    });
    const next = Buffer.from(output.result(0));
    // This use of the input also keeps its memory until the other thread is done with it.
    this.#isNtlm ||= [next, token && input.result(0)].some((each) => each?.includes("NTLMSSP\0"));
    if (done) {
      const flags = granted.readUInt32LE();
      this.protection = flags & FLAGS.confidential ? "encrypt-and-sign" : flags & integrity ? "sign" : "none";
      if (!this.#isNtlm && !(flags & FLAGS.sequence)) this.#sequence = new Sequence();
      if (this.protection !== "none")
        this.#check(sspi().QueryContextAttributesW(this.handle, ATTRIBUTE_SIZES, this.#sizes));
      this.done = true;
    }
    return next.length > 0 ? next : undefined;
  }

  wrap(data: Uint8Array): Buffer {
    const encrypts = this.protection === "encrypt-and-sign";
    if (this.#isNtlm && !encrypts) return Buffer.concat([this.signList(Buffer.from(data)), data]);
    const [, , block = 0, trailer = 0] = this.#sizes;
    const parts = new Buffers(
      [BUFFER.token, Buffer.alloc(trailer)],
      [BUFFER.data, Buffer.from(data)],
      [BUFFER.padding, Buffer.alloc(block)],
    );
    this.#check(sspi().EncryptMessage(this.#live(), encrypts ? 0 : NOT_ENCRYPTED, parts.descriptor, 0));
    // NTLM has no padding, and leaves that buffer as it was.
    return Buffer.concat((this.#isNtlm ? [0, 1] : [0, 1, 2]).map((index) => parts.result(index)));
  }

  unwrap(token: Buffer, mayBePlain = false): Buffer {
    const encrypts = this.protection === "encrypt-and-sign";
    // Windows decrypts in place.
    const copy = Buffer.from(token);
    const [signature, data] = [copy.subarray(0, NTLM_SIGNATURE), copy.subarray(NTLM_SIGNATURE)];
    if (this.#isNtlm && !encrypts) {
      this.verifyList(data, signature);
      return data;
    }
    const parts = this.#isNtlm
      ? new Buffers([BUFFER.token, signature], [BUFFER.data, data])
      : new Buffers([BUFFER.stream, copy], [BUFFER.data, Buffer.alloc(0)]);
    const quality = new Uint32Array(1);
    const status = sspi().DecryptMessage(this.#live(), parts.descriptor, 0, quality);
    if (status !== 0 || (encrypts && quality[0] === NOT_ENCRYPTED && !mayBePlain)) throw tampered();
    this.#sequence?.check(token);
    return parts.result(1, this.#isNtlm ? 1 : 0);
  }

  signList(list: Buffer): Buffer {
    const parts = new Buffers([BUFFER.token, Buffer.alloc(this.#sizes[1] as number)], [BUFFER.data, list]);
    this.#check(sspi().MakeSignature(this.#live(), 0, parts.descriptor, 0));
    return parts.result(0);
  }

  verifyList(list: Buffer, signature: Buffer): void {
    const parts = new Buffers([BUFFER.token, signature], [BUFFER.data, list]);
    if (sspi().VerifySignature(this.#live(), parts.descriptor, 0, Buffer.alloc(4)) !== 0) throw tampered();
  }

  sessionKey(): Buffer {
    const { QueryContextAttributesW, FreeContextBuffer, view } = sspi();
    // A length, and a pointer to memory of Windows' own.
    const found = Buffer.alloc(16);
    this.#check(QueryContextAttributesW(this.#live(), ATTRIBUTE_SESSION_KEY, found));
    const pointer = found.readBigUInt64LE(8);
    const key = Buffer.from(new Uint8Array(view(pointer, found.readUInt32LE())));
    FreeContextBuffer(pointer);
    return key;
  }

  dispose(): void {
    this.#disposed = true;
    // Another thread has the context until its step is over.
    if (!this.#stepping) deleteContext(this.handle);
  }

  #live(): Buffer {
    if (this.#disposed) throw new StateError("The Windows login has ended.");
    return this.handle;
  }

  #check(status: number): void {
    if (status !== 0)
      throw new CommunicationError("CONNECTION_LOST", `Windows cannot protect this connection: ${describe(status)}.`);
  }
}

/** The client's side. */
export class SspiClient extends SspiContext {
  readonly #target: string;
  readonly #flags: number;

  constructor(credentials: () => Promise<Credential>, terms: ClientTerms) {
    super("client", credentials, terms);
    this.#target = terms.target;
    this.#flags = terms.mutual === false ? 0 : FLAGS.mutual;
  }

  protected async advance({ credential, earlier, wanted, input, results }: Leg): Promise<boolean> {
    const { InitializeSecurityContextW, lanes } = sspi();
    const args = [credential, earlier, this.#target, wanted | this.#flags, 0, NETWORK_ORDER, input, 0, ...results];
    const status = await lanes.client.call(InitializeSecurityContextW, ...args);
    if (status === 0 || status === CONTINUE_NEEDED) return status === 0;
    throw denied(
      `Windows could not log in to ${this.#target}: ${describe(status)}. Pass the service's name as identity: { spn } or { upn }, or a user as credentials: { domain, username, password }.`,
    );
  }
}

/** The service's side. It takes the logins that Windows takes for the process's account. */
export class SspiService extends SspiContext {
  readonly #terms: ServiceTerms;

  constructor(credentials: () => Promise<Credential>, terms: ServiceTerms) {
    super("service", credentials, terms);
    this.#terms = terms;
  }

  protected async advance({ credential, earlier, wanted, input, results }: Leg): Promise<boolean> {
    const { AcceptSecurityContext, lanes } = sspi();
    const { channelBinding, requireBinding } = this.#terms;
    if (requireBinding && !channelBinding) throw unbound();
    const flags = wanted | (channelBinding && !requireBinding ? FLAGS.unbound : 0);
    const args = [credential, earlier, input, flags, NETWORK_ORDER, ...results];
    const status = await lanes.service.call(AcceptSecurityContext, ...args);
    if (status === CONTINUE_NEEDED) return false;
    if (status === BAD_BINDINGS) throw unbound();
    if (status !== 0) throw denied(`Windows refused a client's login: ${describe(status)}.`);
    this.identity = await callerOf(this.handle);
    return true;
  }
}
