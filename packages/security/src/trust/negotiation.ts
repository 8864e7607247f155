// Carries a mechanism's tokens in WS-Trust messages, until the service can issue a context token (WS-Trust
// 1.3, section 8). The messages are not secured, so the last one proves a hash of them all.

import { createHash, type Hash, randomBytes } from "node:crypto";
import { type CallerIdentity, LimitError, type Message, startTimer, toError, uniqueId } from "@indigojs/core";
import type { IssuedToken, TokenExchange } from "@indigojs/core/security";
import { detached, XmlElement } from "@indigojs/xml";
import { deriveKey, sameBytes } from "../crypto/keys.ts";
import { refused, SecurityError } from "../errors.ts";
import { newId } from "../message/tokens.ts";
import { BASE64, WSSE, XENC, xenc } from "../names.ts";
import { failedNegotiation } from "../service/faults.ts";
import type { Settings } from "../settings.ts";
import { canonicalize } from "../xml/canonical.ts";
import { cipherData, cipherValueOf } from "../xml/encryption.ts";
import { base64, bytesOf, only, optional } from "../xml/read.ts";
import {
  bodyOf,
  type ContextGrant,
  grantContent,
  keyLengthIn,
  RESPONSE,
  requestAction,
  requestType,
  responseAction,
  responsesIn,
  tokenIn,
  trustRequest,
} from "./wire.ts";

const WRAPS = {
  spnego: "http://schemas.xmlsoap.org/2005/02/trust/spnego#GSS_Wrap",
  tlsnego: "http://schemas.xmlsoap.org/2005/02/trust/tlsnego#TLS_Wrap",
};
const MAX_LEGS = 16;
const MAX_TOKEN_SIZE = 128 * 1024;

function mechanismOf({ negotiator }: Settings): keyof typeof WRAPS {
  return negotiator?.mechanism ?? "tlsnego";
}

function valueType(settings: Settings): string {
  // WCF's February 2005 dictionary has a space ahead of this URI, and WCF compares it whole.
  const slip = mechanismOf(settings) === "tlsnego" && settings.trust === "2005/02" ? " " : "";
  return `${slip}http://schemas.xmlsoap.org/ws/2005/02/trust/${mechanismOf(settings)}`;
}

function exchanged(settings: Settings, token: Uint8Array | undefined): XmlElement | undefined {
  const attributes = { ValueType: valueType(settings), EncodingType: BASE64 };
  return token?.length ? settings.names.t("BinaryExchange", attributes, base64(token)) : undefined;
}

function exchangedIn(parent: XmlElement, settings: Settings): Buffer | undefined {
  const element = optional(parent, "BinaryExchange");
  if (element === undefined) return undefined;
  if (element.attribute("ValueType")?.trim() !== valueType(settings).trim())
    throw refused(`it does not negotiate by ${mechanismOf(settings)}. Use the same kind of credentials on both sides`);
  if (element.text.length > MAX_TOKEN_SIZE) throw refused("its negotiation token is too large");
  return bytesOf(element);
}

function authenticator(transcript: Hash, final: XmlElement, key: Uint8Array): Buffer {
  const issued = ["RequestedSecurityToken", "RequestedProofToken"];
  const children = final.children.filter((child) => typeof child === "string" || !issued.includes(child.localName));
  const { localName, namespace, prefix, attributes } = final;
  transcript.update(canonicalize(new XmlElement(localName, namespace, { prefix, attributes, children })));
  return deriveKey(key, transcript.digest(), 32, 0, "AUTH-HASH");
}

/** Runs the client's side. `ask` sends a message and gives the reply, which is no fault. */
export async function negotiate(
  settings: Settings,
  exchange: TokenExchange,
  ask: (request: Message) => Promise<Message>,
): Promise<IssuedToken & { readonly proofKey: Uint8Array }> {
  const { names, suite } = settings;
  const { t } = names;
  const context = { Context: newId() };
  const transcript = createHash("sha1");
  let step = await exchange.step();
  let action = requestAction(names, "Issue");
  let body = t(
    "RequestSecurityToken",
    context,
    t("TokenType", {}, `${names.conversation}/sct`),
    requestType(names, "Issue"),
    t("KeySize", {}, `${suite.cipher.keyLength * 8}`),
    exchanged(settings, step.token),
  );
  for (let legs = 0; legs < MAX_LEGS; legs++) {
    transcript.update(canonicalize(body));
    const [response, second] = responsesIn(await ask(trustRequest(action, body)), names);
    if (response.attribute("Context") !== context.Context) throw refused("it belongs to another negotiation");
    const token = exchangedIn(response, settings);
    step = token ? await exchange.step(token) : { done: step.done };
    if (response.element("RequestedSecurityToken")) {
      if (!step.done || !second) throw refused("it issues a token before the service has proved itself");
      const proofKey = await exchange.unwrap(
        cipherValueOf(only(only(response, "RequestedProofToken"), "EncryptedKey", XENC)),
      );
      const hash = bytesOf(only(only(second, "Authenticator"), "CombinedHash"));
      if (proofKey.length < suite.cipher.keyLength || !sameBytes(hash, authenticator(transcript, response, proofKey)))
        throw refused("the negotiation was altered on its way");
      return { ...tokenIn(response), proofKey };
    }
    if (!step.token?.length) break;
    transcript.update(canonicalize(response));
    action = responseAction(names, "Issue");
    body = t(RESPONSE, context, exchanged(settings, step.token));
  }
  throw new SecurityError("The negotiation with the service ended without a token.");
}

interface Pending {
  readonly exchange: TokenExchange;
  readonly transcript: Hash;
  readonly keyLength: number;
  readonly timer: NodeJS.Timeout | undefined;
  legs: number;
  busy: boolean;
}

/** The service's side of all negotiations under way. */
export class Negotiations {
  readonly #settings: Settings;
  readonly #begin: () => TokenExchange;
  readonly #issue: (id: string, key: Uint8Array, identity: CallerIdentity | undefined) => Promise<ContextGrant>;
  readonly #timeoutMs: number;
  readonly #pending = new Map<string, Pending>();

  constructor(
    settings: Settings,
    begin: () => TokenExchange,
    issue: (id: string, key: Uint8Array, identity: CallerIdentity | undefined) => Promise<ContextGrant>,
    timeoutMs: number,
  ) {
    this.#settings = settings;
    this.#begin = begin;
    this.#issue = issue;
    this.#timeoutMs = timeoutMs;
  }

  /** Whether a message is a leg of a negotiation. A secured one with such an action is for a token service above. */
  takes({ headers }: Message): boolean {
    const { names } = this.#settings;
    const issues =
      headers.action === requestAction(names, "Issue") || headers.action === responseAction(names, "Issue");
    return issues && headers.find("Security", WSSE) === undefined;
  }

  /** The name of the negotiation that a leg goes on with, unless it is the first. */
  continuedBy(leg: Message): string | undefined {
    const body = bodyOf(leg, this.#settings.names, "RequestSecurityToken", RESPONSE);
    return body.localName === RESPONSE ? body.attribute("Context") : undefined;
  }

  has(context: string): boolean {
    return this.#pending.has(context);
  }

  /** Returns the reply to a leg. */
  async answer(request: Message): Promise<Message> {
    const body = bodyOf(request, this.#settings.names, "RequestSecurityToken", RESPONSE);
    const context = detached(body.attribute("Context") ?? "");
    const pending = body.localName === RESPONSE ? this.#pending.get(context) : this.#open(context, body);
    if (!pending || pending.busy) throw refused("it belongs to no negotiation that is waiting for it");
    pending.busy = true;
    try {
      return request.createReply(await this.#step(context, pending, body));
    } catch (thrown) {
      this.#drop(context);
      throw thrown instanceof SecurityError || thrown instanceof LimitError
        ? thrown
        : failedNegotiation(toError(thrown));
    } finally {
      pending.busy = false;
    }
  }

  clear(): void {
    for (const context of this.#pending.keys()) this.#drop(context);
  }

  #open(context: string, request: XmlElement): Pending {
    const { maxNegotiations, suite } = this.#settings;
    if (context === "" || context.length > 256 || this.#pending.has(context))
      throw refused("it needs a Context of its own, of at most 256 characters");
    if (this.#pending.size >= maxNegotiations)
      throw new LimitError("The number of negotiations under way", "maxNegotiations", maxNegotiations);
    const keyLength = keyLengthIn(request, suite.cipher.keyLength);
    const exchange = this.#begin();
    const timer = startTimer(this.#timeoutMs, () => this.#drop(context))?.unref();
    const pending = { exchange, transcript: createHash("sha1"), keyLength, timer, legs: 0, busy: false };
    this.#pending.set(context, pending);
    return pending;
  }

  async #step(context: string, pending: Pending, body: XmlElement): Promise<{ action: string; body: XmlElement }> {
    const settings = this.#settings;
    const { names } = settings;
    const { t } = names;
    const { exchange, transcript } = pending;
    const received = exchangedIn(body, settings);
    if (!received || ++pending.legs > MAX_LEGS) throw refused("its negotiation does not get on");
    transcript.update(canonicalize(body));
    const { token, done } = await exchange.step(received);
    if (!done) {
      if (!token?.length) throw refused("its negotiation does not get on");
      const response = t(RESPONSE, { Context: context }, exchanged(settings, token));
      transcript.update(canonicalize(response));
      return { action: responseAction(names, "Issue"), body: response };
    }
    const key = randomBytes(pending.keyLength);
    const proof = xenc(
      "EncryptedKey",
      {},
      xenc("EncryptionMethod", { Algorithm: WRAPS[mechanismOf(settings)] }),
      cipherData(await exchange.wrap(key)),
    );
    const content = grantContent(names, await this.#issue(uniqueId(), key, exchange.identity), proof);
    const final = t(RESPONSE, { Context: context }, ...content, exchanged(settings, token));
    const hash = t("Authenticator", {}, t("CombinedHash", {}, base64(authenticator(transcript, final, key))));
    this.#drop(context);
    return {
      action: names.version === "1.3" ? `${names.trust}/RSTRC/IssueFinal` : responseAction(names, "Issue"),
      body: t(`${RESPONSE}Collection`, {}, final, t(RESPONSE, { Context: context }, hash)),
    };
  }

  #drop(context: string): void {
    const pending = this.#pending.get(context);
    this.#pending.delete(context);
    clearTimeout(pending?.timer);
    pending?.exchange.dispose?.();
  }
}
