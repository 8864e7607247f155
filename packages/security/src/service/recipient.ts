// What a service makes of each message: who sent it, and how to secure the answer.

import { randomBytes, type X509Certificate } from "node:crypto";
import {
  addressFilter,
  type BuildContext,
  type CallerIdentity,
  ConfigurationError,
  callerIdentity,
  certificateIdentity,
  isSessionShape,
  type Message,
  type Shape,
  uniqueId,
} from "@indigojs/core";
import type { Sighting } from "@indigojs/core/hosting";
import { securityContext } from "@indigojs/core/security";
import type { Replicas } from "@indigojs/replicas";
import { ticketChecker } from "@indigojs/spnego";
import { certificatesIn } from "@indigojs/trust";
import type { XmlElement } from "@indigojs/xml";
import { type KeyPair, keyPairOf, nameOf } from "../crypto/certificates.ts";
import { pSha1, sha1 } from "../crypto/keys.ts";
import { TrustStore } from "../crypto/trust-store.ts";
import { quoted, refused } from "../errors.ts";
import { type Assertion, checkAssertion } from "../message/assertion.ts";
import { ReplayCache, type Replays } from "../message/freshness.ts";
import { isAssertion, isTicket, type Keyring, type Token } from "../message/keyring.ts";
import { Levels } from "../message/levels.ts";
import { type Seal, sealMessage } from "../message/seal.ts";
import { SpoiledKeys } from "../message/spoiled-keys.ts";
import {
  assertionReference,
  contextReference,
  requestKeyReference,
  requestTicketReference,
  signingCertificate,
  wrapFreshKey,
} from "../message/tokens.ts";
import { checkUsername } from "../message/username.ts";
import { type Verified, verifyMessage } from "../message/verify.ts";
import { WSSE } from "../names.ts";
import type { Settings } from "../settings.ts";
import { Negotiations } from "../trust/negotiation.ts";
import {
  bodyOf,
  type ContextGrant,
  checkTarget,
  entropyIn,
  finalResponse,
  grantContent,
  keyLengthIn,
  requestAction,
  responseAction,
} from "../trust/wire.ts";
import { bytesOf } from "../xml/read.ts";
import { type Context, Contexts } from "./contexts.ts";
import { failedAuthentication } from "./faults.ts";
import { hostCheck } from "./host-check.ts";
import { Sharing } from "./sharing.ts";

/** Secures a message for the sender of an admitted one. With `answers`, it is the reply to that very message. */
export type Sealer = (message: Message, answers: boolean) => Message;

/** A message that may go up the stack. */
export interface Admitted {
  readonly message: Message;
  readonly identity: CallerIdentity | undefined;
  readonly signer: Token | undefined;
  /** The session that it belongs to, in a secure conversation. */
  readonly context: Context | undefined;
  readonly seal: Sealer;
}

/** Whether two messages come from one caller. */
export function sameCaller(a: CallerIdentity | undefined, b: CallerIdentity | undefined): boolean {
  return a?.name === b?.name && a?.kind === b?.kind && a?.certificate?.issuer === b?.certificate?.issuer;
}

/** A name that only the holder of this token can have. */
function peerOf(signer: Token | undefined): string {
  if (signer?.kind === "certificate") return signer.certificate.fingerprint256;
  if (signer?.kind === "assertion") return `${signer.reference}`;
  return signer?.kind === "context" ? signer.id : (signer?.sha1.toString("hex") ?? "");
}

function single<T>(found: readonly T[], what: string): T {
  if (found.length === 1) return found[0] as T;
  throw refused(`it must have one ${what}, and has ${found.length}. Use the same kind of credentials on both sides`);
}

export class Recipient {
  readonly contexts: Contexts;
  readonly negotiations: Negotiations | undefined;
  readonly sharing: Sharing | undefined;
  readonly #settings: Settings;
  readonly #context: BuildContext;
  readonly #address: () => URL;
  readonly #own: KeyPair | undefined;
  readonly #issuers: readonly X509Certificate[];
  readonly #replays: ReplayCache;
  readonly #levels: Levels;
  readonly #spoiled = new SpoiledKeys();
  readonly #keyring: Keyring;
  readonly #trusted: TrustStore | undefined;
  readonly #checkTicket: ReturnType<typeof ticketChecker> | undefined;
  readonly #checkHost: ((to: string | undefined) => void) | undefined;

  constructor(
    owner: string,
    shape: Shape,
    settings: Settings,
    context: BuildContext,
    address: () => URL,
    replicas: Replicas | undefined,
  ) {
    const { credentials } = context;
    const { client, protection, negotiator, passwordType } = settings;
    const need = (given: unknown, what: string): void => {
      if (!given) throw new ConfigurationError(`A service with ${owner} for "${client}" needs credentials: ${what}.`);
    };
    const decrypts = settings.wrapsKeys;
    const takesCertificates = protection === "asymmetric" || (client === "certificate" && !negotiator);
    const takesSecrets = client === "issued-token" && (settings.issuedToken.keyType ?? "symmetric") === "symmetric";
    try {
      this.#own = decrypts || client === "issued-token" ? keyPairOf(credentials) : undefined;
    } catch (thrown) {
      // A certificate that suits TLS alone will do for tokens that are not encrypted.
      if (decrypts || takesSecrets) throw thrown;
    }
    this.#issuers = certificatesIn(credentials.tokenIssuers, "credentials.tokenIssuers");
    const trusted = takesCertificates ? new TrustStore(credentials, "client") : undefined;
    if (decrypts || takesSecrets) need(this.#own, "{ cert, key } or { pfx }");
    if (trusted)
      need(trusted.certificates.length, "{ ca } with the clients' issuers, or { peers } with their certificates");
    if (client === "issued-token") need(this.#issuers.length, "{ tokenIssuers }");
    if (client === "username" && passwordType === "digest") need(credentials.passwordOf, "{ passwordOf }");
    if (client === "username") need(credentials.checkPassword ?? credentials.passwordOf, "{ checkPassword }");
    this.#trusted = trusted;
    this.#checkTicket = settings.kerberos ? ticketChecker(credentials) : undefined;
    this.#checkHost = trusted && protection === "transport" ? hostCheck(context, address) : undefined;
    this.#settings = settings;
    this.#context = context;
    this.#address = address;
    this.#replays = new ReplayCache(settings.maxCachedNonces);
    this.#levels = new Levels(shape, context.messageVersion);
    this.contexts = new Contexts(settings);
    this.sharing = replicas && new Sharing(replicas, this.contexts, settings, context, isSessionShape(shape));
    this.negotiations =
      negotiator &&
      new Negotiations(
        settings,
        negotiator.service(credentials, { mutual: client === "certificate" || client === "windows" }),
        (id, key, identity) => this.#shared(this.contexts.issue(id, key, identity, true)),
        context.timeouts.openTimeoutMs,
      );
    this.#keyring = {
      own: this.#own,
      certificates: trusted?.certificates,
      checkCertificate: trusted && ((certificate) => trusted.check(certificate)),
      context: (id, instance) => this.contexts.token(id, instance),
      assertion: client === "issued-token" ? (element) => this.#heldAssertion(element) : undefined,
    };
  }

  /** Checks a message. One that is for this layer, and not for those above, gives its secured reply. */
  async receive(received: Message): Promise<Admitted | { readonly reply: Message }> {
    const { conversation, names } = this.#settings;
    const { action } = received.headers;
    if (this.negotiations?.takes(received)) return { reply: await this.negotiations.answer(received) };
    const renews = action === requestAction(names, "SCT/Renew");
    const sightings: Sighting[] = [];
    const replays = this.sharing ? this.#noting(sightings) : this.#replays;
    if (conversation && !renews && action !== requestAction(names, "SCT")) {
      const admitted = this.#inSession(received, conversation, replays);
      if (this.sharing) await this.sharing.checkFirstSight(received, sightings);
      return admitted;
    }
    if (renews && !this.#settings.renewContext) throw refused("it asks to renew a key, and renewContext is false");
    const keyring = this.#checkTicket ? { ...this.#keyring, ticket: await this.#ticketIn(received) } : this.#keyring;
    const verified = this.#verify(received, this.#settings, keyring, replays);
    const identity = await this.#authenticate(verified, replays);
    if (this.sharing) await this.sharing.checkFirstSight(received, sightings);
    const admitted = this.#admit(verified, this.#settings, identity, undefined);
    if (!conversation) return admitted;
    const reply = await this.#grant(verified, identity, renews, conversation);
    return { reply: admitted.seal(reply, true) };
  }

  async #ticketIn({ headers }: Message): Promise<Token | undefined> {
    const tokens = headers.find("Security", WSSE)?.element.elements().filter(isTicket);
    if (tokens === undefined) return undefined;
    const token = bytesOf(single(tokens, "Kerberos ticket"));
    const { key, identity } = await (this.#checkTicket as ReturnType<typeof ticketChecker>)(token).catch((cause) => {
      throw cause.code === "ACCESS_DENIED" ? failedAuthentication(cause.message.replace(/\.$/, ""), cause) : cause;
    });
    return { kind: "ticket", key, identity, sha1: sha1(token) };
  }

  #noting(sightings: Sighting[]): Replays {
    return {
      admit: (value, until) => {
        this.#replays.admit(value, until);
        sightings.push({ value: value.subarray(-16), until });
      },
    };
  }

  /** Returns a grant once the other processes can find it. */
  async #shared(grant: ContextGrant): Promise<ContextGrant> {
    await this.sharing?.save(grant.id);
    return grant;
  }

  #verify(received: Message, settings: Settings, keyring: Keyring, replays: Replays): Verified {
    const level = this.#levels.demanded(settings, received);
    const verified = verifyMessage(received, {
      settings,
      side: "service",
      level,
      keyring,
      replays,
      spoiled: this.#spoiled,
    });
    if (verified) return verified;
    if (settings.protection === "transport" && !settings.timestamp && settings.client === "none")
      return {
        message: received,
        signer: undefined,
        endorsers: [],
        bearers: [],
        signatures: [],
        hidden: false,
        confirmations: [],
      };
    throw refused("it has no Security header. Use the same security on both sides");
  }

  #contextsOf(tokens: readonly (Token | undefined)[], negotiated: boolean): Context[] {
    const found = tokens.flatMap((token) => (token?.kind === "context" && this.contexts.get(token.id)) || []);
    return found.filter((context) => context.negotiated === negotiated);
  }

  #inSession(received: Message, settings: Settings, replays: Replays): Admitted {
    const verified = this.#verify(received, settings, { context: this.#keyring.context }, replays);
    const proofs = settings.protection === "transport" ? verified.endorsers : [verified.signer];
    const context = single(this.#contextsOf(proofs, false), "signature under a security context");
    context.lastUsed = performance.now();
    verified.message.properties.set(securityContext, { id: context.id, reference: context.reference });
    return this.#admit(verified, settings, context.identity, context);
  }

  /** Throws unless the message has the very tokens that the binding asks for, and they are good. */
  async #authenticate(
    { message, signer, endorsers, bearers }: Verified,
    replays: Replays,
  ): Promise<CallerIdentity | undefined> {
    const settings = this.#settings;
    const { protection, client, negotiator } = settings;
    const { credentials } = this.#context;
    let identity: CallerIdentity | undefined;
    if (negotiator) {
      const proofs = protection === "transport" ? endorsers : [signer];
      ({ identity } = single(this.#contextsOf(proofs, true), "signature under a negotiated token"));
    } else if (settings.kerberos) {
      const proofs = (protection === "transport" ? endorsers : [signer]).filter((token) => token?.kind === "ticket");
      ({ identity } = single(proofs, "signature with a Kerberos ticket's key"));
    } else if (protection === "symmetric" && settings.wrapsKeys && signer?.kind !== "encrypted-key") {
      throw refused("it is not signed with a key that is encrypted for this service");
    } else if (protection === "asymmetric" || client === "certificate") {
      const proofs = (protection === "asymmetric" ? [signer] : endorsers).filter(
        (token) => token?.kind === "certificate",
      );
      const { certificate } = single(proofs, "signature by a certificate");
      this.#checkHost?.(message.headers.to);
      if (
        credentials.checkChain &&
        (await credentials.checkChain((this.#trusted as TrustStore).check(certificate))) !== true
      )
        throw failedAuthentication(`the certificate ${nameOf(certificate)} or one of its issuers has been revoked`);
      if (credentials.checkCertificate && (await credentials.checkCertificate(certificate)) !== true)
        throw failedAuthentication(`checkCertificate refused ${nameOf(certificate)}`);
      identity = certificateIdentity(certificate);
    }
    if (client === "username") {
      const tokens = bearers.filter((each) => !isAssertion(each));
      const { username, name } = await checkUsername(single(tokens, "UsernameToken"), credentials, settings, replays);
      if (name === undefined)
        throw failedAuthentication(`the user ${quoted(username)} is unknown, or the password is wrong`);
      return { ...identity, kind: "username", name };
    }
    if (client === "issued-token" && settings.issuedToken.keyType === "bearer") {
      const assertion = this.#assertion(single(bearers.filter(isAssertion), "issued token"));
      if (assertion.key) throw refused("its token has a key, which it does not prove");
      return assertion.identity;
    }
    if (client === "issued-token") {
      const proofs = (settings.issuedToken.protectsMessages ? [signer] : endorsers).filter(
        (token) => token?.kind === "assertion",
      );
      return single(proofs, "signature with an issued token's key").identity;
    }
    if (client !== "none" && identity === undefined) throw refused("its sender has not proved who it is");
    return client === "none" ? undefined : identity;
  }

  #assertion(element: XmlElement): Assertion {
    const settings = this.#settings;
    const audience = settings.issuedToken.audience ?? this.#address().href;
    return checkAssertion(element, { settings, audience, issuers: this.#issuers, own: this.#own });
  }

  #heldAssertion(element: XmlElement): Token {
    const { identity, key } = this.#assertion(element);
    if (key) return { kind: "assertion", key, identity, reference: assertionReference(element) };
    throw refused("it is signed with a token that has no key");
  }

  /** Issues a context, or renews its key. */
  async #grant(
    verified: Verified,
    identity: CallerIdentity | undefined,
    renews: boolean,
    { suite, names }: Settings,
  ): Promise<Message> {
    const { t, trust } = names;
    // No dispatcher sees this request, and its signature could be one that was made for another service.
    const { to } = verified.message.headers;
    if (to !== undefined && this.#context.parameters.get(addressFilter)?.(to) === false)
      throw refused(`it asks for a security context at ${quoted(to)}, which is not this endpoint's address`);
    const request = bodyOf(verified.message, names, "RequestSecurityToken");
    const length = keyLengthIn(request, suite.cipher.keyLength);
    const [theirs, own] = [entropyIn(request), randomBytes(length)];
    const key = theirs ? pSha1(theirs, own, length) : own;
    const proof = theirs ? t("ComputedKey", {}, `${trust}/CK/PSHA1`) : t("BinarySecret", {}, own.toString("base64"));
    const renewed = renews
      ? single(this.#contextsOf(verified.endorsers, false), "signature with the old key")
      : undefined;
    if (renewed) checkTarget(request, "RenewTarget", renewed.id);
    if (renewed && !sameCaller(renewed.identity, identity)) throw refused("it renews the context of another caller");
    const grant = renewed
      ? this.contexts.renew(renewed, uniqueId(), key)
      : this.contexts.issue(uniqueId(), key, identity, false);
    await this.#shared(grant);
    const body = finalResponse(names, request, ...grantContent(names, grant, proof, theirs && own));
    return verified.message.createReply({ action: responseAction(names, renews ? "SCT/Renew" : "SCT"), body });
  }

  #admit(verified: Verified, settings: Settings, identity: CallerIdentity | undefined, context?: Context): Admitted {
    const { message, signer, signatures, hidden } = verified;
    if (identity) message.properties.set(callerIdentity, identity);
    const request = message.headers.action ?? "";
    const peer = peerOf(signer);
    this.#levels.received(settings, message, peer);
    const seal: Sealer = (outgoing, answers) =>
      sealMessage(outgoing, this.#context.messageVersion, {
        settings,
        side: "service",
        level: this.#levels.sending(settings, outgoing, answers ? request : undefined, peer),
        confirms: answers && settings.signatureConfirmation ? { values: signatures, hidden } : undefined,
        ...this.#keysFor(signer, settings, context),
      }).message;
    return { message, identity, signer, context, seal };
  }

  #keysFor(token: Token | undefined, settings: Settings, context?: Context): Pick<Seal, "signer" | "encrypter"> {
    if (token?.kind === "encrypted-key")
      return { signer: { key: token.key, reference: requestKeyReference(token.sha1) } };
    if (token?.kind === "ticket") return { signer: { key: token.key, reference: requestTicketReference(token.sha1) } };
    if (token?.kind === "assertion") return { signer: { key: token.key, reference: token.reference as XmlElement } };
    if (token?.kind === "certificate") {
      return {
        signer: signingCertificate(this.#own as KeyPair, settings.serviceCertificateReference),
        encrypter: () => wrapFreshKey(settings, token.certificate, settings.clientCertificateReference),
      };
    }
    if (token?.kind !== "context") return {};
    // The client surely has the key that it last used, and a newer one only once its renewal has been answered.
    const current = context?.keys.some(({ key, expires }) => key === token.key && Date.now() < expires);
    const { id, instance, key } = current ? token : (context?.keys[0] ?? token);
    return { signer: { key, reference: contextReference(settings.names, id, instance) } };
  }
}
