// Reads WS-SecurityPolicy. Every nested assertion must be understood, or the endpoint is left as unsupported.

import { ADDRESSING_NAMESPACES, ConfigurationError, type PolicyImportContext } from "@indigojs/core";
import { isOptionalAssertion } from "@indigojs/core/plugins";
import { understandsTransportToken } from "@indigojs/core/security";
import type { XmlElement } from "@indigojs/xml";
import { suiteNamed } from "../crypto/suites.ts";
import { LEVELS } from "../listed-levels.ts";
import { SEQUENCE_NAMESPACES, TRUST } from "../names.ts";
import { conversationOptions } from "../option-rules.ts";
import type { AlgorithmSuiteName, CertificateReference, ProtectionLevel, WsSecurityOptions } from "../options.ts";
import { LAYOUTS, REFERENCES } from "./names.ts";

type Draft = { -readonly [K in keyof WsSecurityOptions]: WsSecurityOptions[K] };

const NAMESPACES = [TRUST["2005/02"].policy, TRUST["1.3"].policy];
const BINDINGS = ["TransportBinding", "SymmetricBinding", "AsymmetricBinding"];
const BEARING = [
  "SignedSupportingTokens",
  "SignedEncryptedSupportingTokens",
  "SupportingTokens",
  "EncryptedSupportingTokens",
];
const ENDORSING = ["EndorsingSupportingTokens", "SignedEndorsingSupportingTokens"];
const STANDARDS = ["Wss10", "Wss11", "Trust10", "Trust13"];
const PLAIN_HEADERS = [...Object.values(ADDRESSING_NAMESPACES), ...SEQUENCE_NAMESPACES];
const PARTS = ["SignedParts", "EncryptedParts"];

function unsupported(what: string): never {
  throw new ConfigurationError(`Its security policy has ${what}, which Indigo's message security does not support.`);
}

/** The assertions in another's nested policy. Of several alternatives, the first is taken. */
function nestedIn(parent: XmlElement | undefined, depth = 0): XmlElement[] {
  const policy = depth === 0 ? parent?.element("Policy") : parent;
  const operands = policy?.elements().slice(0, policy.localName === "ExactlyOne" ? 1 : undefined) ?? [];
  return operands.flatMap((each) =>
    /^(?:Policy|All|ExactlyOne)$/.test(each.localName) ? nestedIn(each, depth + 1) : each,
  );
}

/** Some assertions, each of which is to be taken. */
class Terms {
  #left: XmlElement[];

  constructor(assertions: readonly XmlElement[]) {
    this.#left = [...assertions];
  }

  static of(parent: XmlElement | undefined): Terms {
    return new Terms(nestedIn(parent));
  }

  all(...names: string[]): XmlElement[] {
    const found = this.#left.filter(({ localName }) => names.includes(localName));
    this.#left = this.#left.filter((each) => !found.includes(each));
    return found;
  }

  one(...names: string[]): XmlElement | undefined {
    const [found, second] = this.all(...names);
    return second ? unsupported(`both ${found?.localName} and ${second.localName}`) : found;
  }

  has(name: string): boolean {
    return this.all(name).length > 0;
  }

  /** Throws for any that is left, unless it is optional or every Indigo stack meets it. */
  done(met?: RegExp): void {
    const unmet = this.#left.find((each) => !met?.test(each.localName) && !isOptionalAssertion(each));
    if (unmet) unsupported(unmet.localName);
  }
}

function tokenIn(holder: XmlElement | undefined, what: string): XmlElement {
  const [token, second] = nestedIn(holder);
  return token && !second ? token : unsupported(`no single ${what}`);
}

function readCertificate(token: XmlElement, sent: RegExp, draft: Draft): CertificateReference | undefined {
  if (token.localName !== "X509Token") unsupported(`${token.localName} in the place of a certificate`);
  const terms = Terms.of(token);
  if (terms.has("RequireDerivedKeys") && draft.protection !== "transport") draft.derivedKeys = true;
  const forms = Object.entries(REFERENCES).filter(([, name]) => terms.has(name));
  terms.done(/^WssX509V3Token1[01]$/);
  const inclusion = token.attributes.find(({ localName }) => localName === "IncludeToken")?.value ?? "/Always";
  return sent.test(inclusion.trim()) ? "embedded" : (forms[0]?.[0] as CertificateReference | undefined);
}

function readClientCertificate(token: XmlElement, draft: Draft, derivedKeys = draft.derivedKeys): void {
  draft.clientCertificateReference =
    readCertificate(token, /\/(?:Always|AlwaysToRecipient|Once)$/, draft) ?? "issuer-serial";
  // An endorsing certificate signs with its own key, whatever its token says.
  if (draft.protection !== "asymmetric") draft.derivedKeys = derivedKeys;
  draft.client = "certificate";
}

function readNegotiated(token: XmlElement, draft: Draft): void {
  const terms = Terms.of(token);
  draft.derivedKeys = terms.has("RequireDerivedKeys");
  draft.negotiate = true;
  if (token.localName === "SpnegoContextToken") draft.client = "windows";
  else if (terms.has("RequireClientCertificate")) draft.client = "certificate";
  terms.done(/^MustNotSend/);
}

function readTicket(token: XmlElement, draft: Draft): void {
  const terms = Terms.of(token);
  draft.derivedKeys = terms.has("RequireDerivedKeys");
  draft.client = "windows";
  terms.done(/^(?:WssGssKerberosV5ApReqToken11|RequireKeyIdentifierReference)$/);
}

function readIssued(token: XmlElement, draft: Draft, endorses: boolean): void {
  const terms = Terms.of(token);
  if (terms.has("RequireDerivedKeys") && draft.protection === "transport") draft.derivedKeys = true;
  terms.done(/^Require(?:Internal|External)Reference$/);
  const template = token.element("RequestSecurityTokenTemplate");
  const issuer = token.element("Issuer")?.element("Address")?.text.trim();
  const tokenType = template?.element("TokenType")?.text.trim();
  const keyType = !endorses ? "bearer" : template?.element("KeyType")?.text.trim().endsWith("/PublicKey") && "public";
  draft.client = "issued-token";
  draft.issuedToken = { ...(issuer && { issuer }), ...(tokenType && { tokenType }), ...(keyType && { keyType }) };
}

/** Reads one level of policy. For a secure conversation, it gives the token whose bootstrap policy is the next. */
function readLevel(terms: Terms): { draft: Draft; context: XmlElement | undefined } {
  const binding = terms.one(...BINDINGS);
  const inner = Terms.of(binding);
  const protection = (binding?.localName.replace("Binding", "").toLowerCase() ?? "transport") as Draft["protection"];
  const [suite] = nestedIn(inner.one("AlgorithmSuite")).map(
    ({ localName }) => (suiteNamed(localName) ?? unsupported(localName)).name,
  );
  const [layout] = nestedIn(inner.one("Layout"));
  const wss = terms.one("Wss11") ?? terms.one("Wss10");
  terms.all("Wss10");
  const trust = terms.one("Trust10", "Trust13");
  const modern = trust ? trust.localName === "Trust13" : binding?.namespace === TRUST["1.3"].policy;
  const draft: Draft = {
    protection,
    client: "none",
    algorithmSuite: (suite ?? "Basic256") as AlgorithmSuiteName,
    layout: Object.entries(LAYOUTS).find(([, name]) => name === layout?.localName)?.[0] as Draft["layout"],
    timestamp: inner.has("IncludeTimestamp"),
    version: wss?.localName === "Wss11" ? "1.1" : "1.0",
    trust: modern ? "1.3" : "2005/02",
    derivedKeys: false,
    negotiate: false,
    secureConversation: false,
  };
  draft.layout ??= "lax";
  const standards = Terms.of(wss);
  const confirms = standards.has("RequireSignatureConfirmation");
  standards.done(/^MustSupportRef/);
  Terms.of(trust).done(/^(?:MustSupportIssuedTokens|Require(?:Client|Server)Entropy|RequireAppliesTo)$/);
  if (protection !== "transport") {
    draft.protectionOrder = inner.has("EncryptBeforeSigning") ? "encrypt-before-sign" : "sign-before-encrypt";
    draft.encryptSignature = inner.has("EncryptSignature");
    draft.signatureConfirmation = confirms;
  }

  let context: XmlElement | undefined;
  if (protection === "asymmetric") {
    readClientCertificate(tokenIn(inner.one("InitiatorToken"), "InitiatorToken"), draft);
    const recipient = tokenIn(inner.one("RecipientToken"), "RecipientToken");
    draft.serviceCertificateReference = readCertificate(recipient, /\/(?:Always|AlwaysToInitiator)$/, draft);
  } else if (protection === "symmetric") {
    const token = tokenIn(inner.one("ProtectionToken"), "ProtectionToken in its SymmetricBinding");
    if (token.localName === "SecureConversationToken") context = token;
    else if (/^S(?:pnego|sl)ContextToken$/.test(token.localName)) readNegotiated(token, draft);
    else if (token.localName === "KerberosToken") readTicket(token, draft);
    else if (token.localName === "IssuedToken") {
      draft.derivedKeys = Terms.of(token).has("RequireDerivedKeys");
      readIssued(token, draft, true);
      draft.issuedToken = { ...draft.issuedToken, protectsMessages: true };
    } else draft.serviceCertificateReference = readCertificate(token, /^$/, draft);
  }
  inner.done(/^(?:TransportToken|OnlySignEntireHeadersAndBody)$/);

  const holders = terms.all(...BEARING, ...ENDORSING);
  const tokens = holders.flatMap((holder) =>
    nestedIn(holder).flatMap((token) => (PARTS.includes(token.localName) ? [] : { token, holder: holder.localName })),
  );
  for (const { token, holder } of tokens) {
    const endorses = ENDORSING.includes(holder);
    const kind = token.localName;
    const taken = context || (draft.client !== "none" && !(protection === "asymmetric" && kind === "UsernameToken"));
    if (taken || tokens.length > 1) unsupported(`${kind} beside another credential`);
    if (holder.startsWith("SignedEndorsing") && protection !== "transport") unsupported(holder);
    if (kind === "UsernameToken" && !endorses) {
      const nested = Terms.of(token);
      draft.client = "username";
      draft.passwordType = nested.has("HashPassword") ? "digest" : "text";
      nested.done(/^WssUsernameToken1[01]$/);
    } else if (kind === "IssuedToken") readIssued(token, draft, endorses);
    else if (kind === "X509Token" && endorses) readClientCertificate(token, draft);
    else if (kind === "SpnegoContextToken" && endorses && protection === "transport") readNegotiated(token, draft);
    else if (kind === "KerberosToken" && endorses && protection === "transport") readTicket(token, draft);
    else if (kind === "SecureConversationToken" && endorses && protection === "transport") context = token;
    else unsupported(`${kind} in ${holder}`);
  }
  terms.all(...PARTS);
  terms.done(/^(?:Using)?Addressing$/);
  return { draft, context };
}

function readConversation(outer: Draft, token: XmlElement): Draft {
  const terms = Terms.of(token);
  outer.derivedKeys = terms.has("RequireDerivedKeys");
  const cancelContext = !terms.has("MustNotSendCancel");
  // WCF writes this for every context that it keeps in a cookie, and then it says nothing more.
  const renewContext = !terms.has("MustNotSendRenew") || !cancelContext;
  const { draft, context } = readLevel(Terms.of(terms.one("BootstrapPolicy") ?? unsupported("no BootstrapPolicy")));
  terms.done(/^(?:MustNotSendAmend|SC(?:10|13|200502)SecurityContextToken|RequireExternalUriReference)$/);
  if (context || (draft.protection === "transport") !== (outer.protection === "transport"))
    unsupported("a secure conversation that is begun under another kind of protection");
  const derivedKeys = draft.derivedKeys || draft.protection === "asymmetric";
  const inherited: Draft = { ...draft, derivedKeys, signatureConfirmation: false };
  const names = Object.keys(conversationOptions.rules) as (keyof typeof conversationOptions.rules)[];
  const differs = (name: (typeof names)[number]): boolean =>
    outer[name] !== undefined && outer[name] !== inherited[name];
  const own = names.filter(differs).map((name) => [name, outer[name]]);
  return {
    ...draft,
    trust: outer.trust,
    cancelContext,
    renewContext,
    secureConversation: own.length > 0 ? Object.fromEntries(own) : true,
  };
}

function levelIn(assertions: readonly XmlElement[], { version }: Draft): ProtectionLevel {
  const coversBody = (name: string): boolean =>
    assertions.some((each) => each.localName === name && (!each.element() || each.element("Body")));
  if (assertions.some((each) => PARTS.includes(each.localName) && each.element("Attachments")))
    unsupported("Attachments");
  const hidden = assertions.flatMap((each) => (each.localName === "EncryptedParts" ? each.elements("Header") : []));
  const staysPlain = (header: XmlElement): boolean => PLAIN_HEADERS.includes(header.attribute("Namespace") ?? "");
  if (hidden.length > 0 && (version === "1.0" || !coversBody("EncryptedParts") || hidden.some(staysPlain)))
    unsupported(
      "an encrypted header that is not the application's, or not beside an encrypted body in WS-Security 1.1",
    );
  return coversBody("EncryptedParts") ? "encrypt-and-sign" : coversBody("SignedParts") ? "sign" : "none";
}

function readLevels({ messages = [] }: PolicyImportContext, draft: Draft): void {
  const levels = new Map<string, { request: ProtectionLevel; reply?: ProtectionLevel }>();
  const higher = (a: ProtectionLevel | undefined, b: ProtectionLevel) =>
    a && LEVELS.indexOf(a) > LEVELS.indexOf(b) ? a : b;
  for (const { action, kind, assertions } of messages) {
    // Operations that share an action get the highest level among them.
    const entry = levels.get(action) ?? { request: "none" };
    if (kind !== "fault") entry[kind] = higher(entry[kind], levelIn(assertions, draft));
    levels.set(action, entry);
  }
  const all = [...levels.values()].flatMap(({ request, reply = request }) => [request, reply]);
  const top = all.reduce<ProtectionLevel>(higher, all[0] ?? "encrypt-and-sign");
  const lower = [...levels].filter(([, { request, reply = request }]) => request !== top || reply !== top);
  draft.protectionLevel = top;
  draft.protectionLevels = Object.fromEntries(
    lower.map(([action, { request, reply = request }]) => [action, request === reply ? request : { request, reply }]),
  );
  const faults = new Map<string, ProtectionLevel>();
  const differing = new Set<string>();
  for (const { action, faultAction, assertions } of messages) {
    // A fault with no policy of its own has the level of the reply.
    if (faultAction === undefined || !assertions.some(({ localName }) => PARTS.includes(localName))) continue;
    const level = levelIn(assertions, draft);
    faults.set(faultAction, higher(faults.get(faultAction), level));
    if (level !== levels.get(action)?.reply) differing.add(faultAction);
  }
  draft.faultLevels = Object.fromEntries([...faults].filter(([action]) => differing.has(action)));
}

/** The options that a policy calls for, if it has message security. It throws for what it cannot meet. */
export function importPolicy(context: PolicyImportContext): WsSecurityOptions | undefined {
  const find = (names: readonly string[]): XmlElement[] =>
    names.flatMap((name) => NAMESPACES.flatMap((namespace) => context.find(name, namespace) ?? []));
  const claim = (names: readonly string[]): XmlElement[] => {
    const claimed: XmlElement[] = [];
    for (let found = find(names); found.length > 0; found = find(names))
      for (const { localName, namespace } of found) claimed.push(context.claim(localName, namespace) as XmlElement);
    return claimed;
  };
  const [binding] = find(BINDINGS);
  const overTransport = !binding || binding.localName === "TransportBinding";
  if (
    binding &&
    overTransport &&
    !understandsTransportToken(context) &&
    nestedIn(binding).some((each) => each.localName === "TransportToken" && nestedIn(each).length > 0)
  )
    return undefined;
  if (overTransport) {
    const stamped = nestedIn(binding).some(({ localName }) => localName === "IncludeTimestamp");
    if (!stamped && find([...BEARING, ...ENDORSING]).length === 0) {
      // With no token and no timestamp they ask for nothing.
      claim(STANDARDS);
      return undefined;
    }
  }
  const assertions = claim([...BINDINGS, ...BEARING, ...ENDORSING, ...STANDARDS, ...(binding ? PARTS : [])]);
  const level = readLevel(new Terms(assertions));
  const draft = level.context ? readConversation(level.draft, level.context) : level.draft;
  if (!overTransport) readLevels(context, draft);
  return draft;
}
