import { KeyObject, type X509Certificate } from "node:crypto";
import { type CallOptions, ConfigurationError, type Message } from "@indigojs/core";
import type { IssuedToken } from "@indigojs/core/security";
import type { Ticket } from "@indigojs/spnego";
import { sha1 } from "../crypto/keys.ts";
import { SecurityError } from "../errors.ts";
import type { Keyring } from "../message/keyring.ts";
import { type Seal, sealMessage } from "../message/seal.ts";
import {
  type NamedKey,
  presentedTicket,
  signingCertificate,
  type WrappedKey,
  wrapFreshKey,
} from "../message/tokens.ts";
import { usernameToken } from "../message/username.ts";
import { negotiate } from "../trust/negotiation.ts";
import { contextKeyring, presented, replaceAt } from "./issued-tokens.ts";
import { type Expectation, openReply, unverified } from "./replies.ts";
import type { ClientStack, Target } from "./stack.ts";

/** A message that has been secured, and the way to verify its reply. */
export interface Request {
  readonly message: Message;
  open(reply: Message): Message;
}

/** Secures the messages of one client channel. */
export interface Guard {
  /** Whether it has the tokens that it needs now. */
  readonly ready: boolean;
  /** Gets them. */
  refresh(options: CallOptions): Promise<void>;
  /** Present when each message needs a Kerberos ticket of its own. They come in the order in which they are asked for. */
  readonly nextTicket?: (() => Promise<Ticket>) | undefined;
  seal(message: Message, ticket?: Ticket): Request;
  /** Verifies a message on a duplex channel. */
  open(message: Message): Message;
  /** Called when the service no longer knows its context. */
  disowned(): void;
}

/** Proves the client in each message, with its credentials or with the tokens that those get it. */
export class Prover implements Guard {
  readonly nextTicket: (() => Promise<Ticket>) | undefined;
  readonly #stack: ClientStack;
  readonly #target: Target;
  readonly #services: readonly X509Certificate[];
  #negotiated: IssuedToken | undefined;
  #issued: IssuedToken | undefined;
  #goodUntil = 0;
  // A service's messages on a connection answer no request, so one key serves the whole connection.
  #sharedKey: WrappedKey | undefined;

  constructor(stack: ClientStack, target: Target) {
    this.#stack = stack;
    this.#target = target;
    const { makeTicket } = stack;
    this.#services = stack.settings.wrapsKeys ? stack.serviceCertificates(target) : [];
    this.nextTicket = makeTicket && (() => makeTicket({ url: new URL(target.via), identity: target.to.identity }));
  }

  get ready(): boolean {
    return Date.now() < this.#goodUntil;
  }

  async refresh(options: CallOptions): Promise<void> {
    this.#issued = this.#stack.settings.client === "issued-token" ? await this.#issue(options) : undefined;
    this.#negotiated = await this.#negotiate(options);
    this.#goodUntil = Math.min(
      ...[this.#issued, this.#negotiated].map((token) => (token ? replaceAt(token) : Infinity)),
    );
  }

  disowned(): void {
    this.#goodUntil = 0;
  }

  /** @param also Another key to prove, as the renewal of a context needs. */
  seal(message: Message, ticket?: Ticket, also?: NamedKey): Request {
    const { settings, context, own, innerShape, levels } = this.#stack;
    const { protection, client, clientCertificateReference, serviceCertificateReference } = settings;
    const wrap = (): WrappedKey => wrapFreshKey(settings, this.#serviceCertificate(), serviceCertificateReference);
    const keys: NamedKey[] = [];
    let wrapped: WrappedKey | undefined;
    if (this.#negotiated) keys.push(presented(this.#negotiated));
    else if (ticket) keys.push(presentedTicket(ticket));
    else if (protection === "symmetric" && settings.wrapsKeys) {
      wrapped = this.#sharedKey ?? wrap();
      if (innerShape === "duplex-session") this.#sharedKey = wrapped;
      keys.push(wrapped);
    }
    if (own) keys.push(signingCertificate(own, clientCertificateReference));
    if (this.#issued?.proofKey) keys.push(presented(this.#issued));
    if (also) keys.push(also);
    const seal: Seal = {
      settings,
      side: "client",
      level: levels.sending(settings, message, undefined, this.#target.via),
      signer: protection === "transport" ? undefined : keys.shift(),
      encrypter: protection === "asymmetric" ? wrap : undefined,
      endorsers: keys,
      bearer: client === "username" ? usernameToken(context.credentials, settings) : undefined,
      ...(this.#issued && !this.#issued.proofKey && { bearer: this.#issued.token }),
    };
    const sealed = sealMessage(message, context.messageVersion, seal);
    const expected = this.#expectation(wrapped, ticket);
    return { message: sealed.message, open: (reply) => openReply(this.#stack, this.#target, expected, reply, sealed) };
  }

  open(message: Message): Message {
    return openReply(this.#stack, this.#target, this.#expectation(this.#sharedKey), message);
  }

  #expectation(wrapped: WrappedKey | undefined, ticket?: Ticket): Expectation {
    const { settings, own } = this.#stack;
    if (settings.protection === "transport") return { settings, keyring: {}, signer: undefined };
    if (settings.protection === "asymmetric") {
      const checkCertificate = (certificate: X509Certificate) => this.#stack.checkService(certificate, this.#target);
      return { settings, keyring: { own, certificates: this.#services, checkCertificate }, signer: "certificate" };
    }
    if (this.#negotiated) return { settings, keyring: contextKeyring([this.#negotiated]), signer: "context" };
    if (this.#issued && !settings.wrapsKeys) {
      const sentAssertion = { kind: "assertion", key: this.#issued.proofKey as Uint8Array } as const;
      return { settings, keyring: { sentAssertion }, signer: "assertion" };
    }
    const kind = ticket ? "ticket" : "encrypted-key";
    const sent = ticket ? { key: ticket.key, sha1: sha1(ticket.token) } : wrapped;
    const sentKey: Keyring["sentKey"] = (digest) =>
      sent?.sha1.equals(digest) ? { kind, key: sent.key, sha1: digest } : undefined;
    return { settings, keyring: { sentKey }, signer: kind };
  }

  #serviceCertificate(): X509Certificate {
    const [certificate] = this.#services;
    if (certificate === undefined) {
      throw new ConfigurationError(
        `${this.#stack.owner} encrypts for the service's certificate, and does not negotiate. Pass it as credentials: { serviceCert }.`,
      );
    }
    try {
      this.#stack.checkService(certificate, this.#target);
    } catch (cause) {
      const problem = (cause as Error).message.replace(/^[^:]*: /, "");
      throw new SecurityError(`Nothing was sent to ${this.#target.via}: ${problem}`, { code: "CONNECTION_FAILED" });
    }
    return certificate;
  }

  async #issue(options: CallOptions): Promise<IssuedToken> {
    const { context, settings } = this.#stack;
    const { tokenType, keyType = "symmetric", audience = this.#target.to.uri } = settings.issuedToken;
    const source = context.credentials.issuedToken;
    const request = { appliesTo: audience, tokenType, keyType, keySize: settings.suite.cipher.keyLength * 8 };
    const issued = typeof source === "function" ? await source(request, options) : source;
    const { token, proofKey } = issued ?? {};
    const has = proofKey instanceof KeyObject ? "public" : proofKey ? "symmetric" : "bearer";
    if (issued && token && has === keyType) return issued;
    throw new ConfigurationError(
      `credentials.issuedToken gave ${token ? `a token of the key type "${has}"` : "no token"}, and the binding asks for the key type "${keyType}".`,
    );
  }

  async #negotiate(options: CallOptions): Promise<IssuedToken | undefined> {
    const { to, via } = this.#target;
    const exchange = this.#stack.beginNegotiation?.({ url: new URL(via), identity: to.identity });
    if (exchange === undefined) return undefined;
    try {
      return await this.#stack.overDirectLine(this.#target, options, (line) =>
        negotiate(this.#stack.settings, exchange, async (request) => {
          const reply = await line.ask(line.address(request));
          if (reply.fault) throw unverified(reply.fault);
          return reply;
        }),
      );
    } finally {
      exchange.dispose?.();
    }
  }
}
