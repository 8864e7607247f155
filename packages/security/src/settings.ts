import { unescape as unescapePercents } from "node:querystring";
import { ConfigurationError, definedOnly, option } from "@indigojs/core";
import type { TokenNegotiator } from "@indigojs/core/security";
import { spnego } from "@indigojs/spnego";
import { DEFAULT_XML_LIMITS } from "@indigojs/xml";
import { type Suite, suiteNamed } from "./crypto/suites.ts";
import { TRUST, type TrustNames } from "./names.ts";
import { wsSecurityOptions } from "./option-rules.ts";
import type { WsSecurityOptions } from "./options.ts";
import { tlsNegotiator } from "./trust/tls-negotiator.ts";

type Filled<T> = { readonly [K in keyof T]-?: Exclude<T[K], undefined> };

/** The options with every default filled in. */
export interface Settings extends Filled<WsSecurityOptions> {
  readonly suite: Suite;
  readonly names: TrustNames;
  readonly negotiator: TokenNegotiator | undefined;
  /** Whether each message carries a Kerberos ticket. */
  readonly kerberos: boolean;
  /** Whether clients encrypt keys for the service's certificate, which they must know beforehand. */
  readonly wrapsKeys: boolean;
  /** With a secure conversation: the settings of its messages. These are then those of the messages that begin it. */
  readonly conversation: Settings | undefined;
}

const LIMITS = {
  maxClockSkewMs: 300_000,
  messageLifetimeMs: 300_000,
  keyLifetimeMs: 15 * 3_600_000,
  maxCachedNonces: 2_000_000,
  maxContexts: 65_536,
  maxNegotiations: 1024,
  maxDepth: 256,
  maxTreeNodes: DEFAULT_XML_LIMITS.maxTreeNodes,
};

/** What each option is when it is left out. Many depend on others. */
export function defaultsFor(options: WsSecurityOptions): Filled<WsSecurityOptions> {
  const { protection, negotiate, protectionOrder = "sign-before-encrypt" } = options;
  const client = protection === "asymmetric" ? "certificate" : "none";
  const version = protection === "asymmetric" ? "1.0" : "1.1";
  const modern = (options.version ?? version) === "1.1";
  const signs = protection !== "transport";
  const kerberos = options.client === "windows" && negotiate === false;
  const confirms =
    options.client === "issued-token"
      ? !options.issuedToken?.protectsMessages
      : !negotiate && options.client !== "username" && options.client !== "windows";
  return {
    ...LIMITS,
    protection,
    client,
    version,
    secureConversation: false,
    cancelContext: true,
    renewContext: true,
    minTlsVersion: "TLSv1.2",
    negotiate: options.client === "windows",
    trust: "2005/02",
    algorithmSuite: kerberos ? "Basic128" : "Basic256",
    layout: "strict",
    timestamp: true,
    passwordType: "text",
    clientCertificateReference: "embedded",
    serviceCertificateReference: modern ? "thumbprint" : "issuer-serial",
    issuedToken: {},
    derivedKeys: protection === "symmetric",
    allowInsecureTransport: false,
    allowUnsecuredReplies: false,
    detectReplays: true,
    protectionLevel: "encrypt-and-sign",
    protectionLevels: {},
    faultLevels: {},
    protectionOrder: "sign-before-encrypt",
    encryptSignature: signs && protectionOrder === "sign-before-encrypt",
    encryptHeaders: modern,
    signatureConfirmation: modern && protection === "symmetric" && confirms,
    unsignedHeaders: "separate",
  };
}

function conflictIn(settings: Settings): string | false {
  const { protection, client, negotiator, version, timestamp, secureConversation } = settings;
  const isSpnego = negotiator?.mechanism === "spnego";
  if (client === "windows" && negotiator && !isSpnego) return 'can negotiate only with SPNEGO for "windows" clients';
  const { protectsMessages, keyType = "symmetric" } = settings.issuedToken;
  if (
    protectsMessages &&
    client === "issued-token" &&
    (protection !== "symmetric" || negotiator || keyType !== "symmetric")
  )
    return "has issuedToken.protectsMessages, which needs the symmetric binding, a symmetric key and negotiate: false";
  if (isSpnego && client !== "windows") return 'negotiates with SPNEGO, so its client must be "windows"';
  if (negotiator && !isSpnego && protection !== "symmetric") return "can negotiate only for the symmetric binding";
  if (protection === "asymmetric" && (client === "none" || client === "windows" || client === "issued-token"))
    return 'has the asymmetric binding, whose clients sign with a certificate. Use "certificate", or "username" for both';
  if (protection === "asymmetric" && settings.derivedKeys) return "cannot derive keys for the asymmetric binding";
  if (settings.signatureConfirmation && (version === "1.0" || protection === "transport"))
    return 'can confirm signatures only in signed messages of version "1.1"';
  if (settings.encryptHeaders && version === "1.0") return 'can encrypt headers only in version "1.1"';
  if (settings.encryptSignature && settings.protectionOrder === "encrypt-before-sign")
    return "cannot encrypt a signature that is made after encrypting. Leave out encryptSignature";
  const bearer = client === "issued-token" && settings.issuedToken.keyType === "bearer";
  const provesKey = secureConversation !== false || !(bearer || client === "none" || client === "username");
  return (
    protection === "transport" && !timestamp && provesKey && "proves a key by signing the time, so it needs timestamp"
  );
}

// An action that travels in an HTTP header arrives unescaped, and reaches the same operation.
function withUnescaped<T>(byAction: Readonly<Record<string, T>>): Record<string, T> {
  return {
    ...Object.fromEntries(Object.entries(byAction).map(([key, value]) => [unescapePercents(key), value])),
    ...byAction,
  };
}

/** Checks the options, and fills them in. */
export function settingsOf(owner: string, options: WsSecurityOptions): Settings {
  const defaults = defaultsFor(options);
  wsSecurityOptions.check(owner, options);
  option.oneOf("transport", "symmetric", "asymmetric")(options.protection, "protection", owner);
  const all = { ...defaults, ...definedOnly(options) } as Filled<WsSecurityOptions>;

  const { secureConversation, negotiate, protection } = all;
  const suite = suiteNamed(all.algorithmSuite);
  if (suite === undefined) {
    throw new ConfigurationError(
      `${owner} has no algorithmSuite ${JSON.stringify(all.algorithmSuite)}. Use one such as "Basic256" or "Basic256GCMSha256".`,
    );
  }
  const own = typeof secureConversation === "object" ? definedOnly(secureConversation) : {};
  const conversation =
    secureConversation === false
      ? undefined
      : settingsOf(owner, {
          ...all,
          protection: protection === "transport" ? protection : "symmetric",
          // TLS keeps a session's messages from being replayed, and there are too many to remember for nothing.
          detectReplays: all.detectReplays && protection !== "transport",
          derivedKeys: all.derivedKeys || protection === "asymmetric",
          encryptSignature: all.encryptSignature && own.protectionOrder !== "encrypt-before-sign",
          client: "none",
          negotiate: false,
          secureConversation: false,
          signatureConfirmation: false,
          ...own,
        });
  const negotiator =
    negotiate === true
      ? all.client === "windows"
        ? spnego()
        : tlsNegotiator(all.minTlsVersion)
      : negotiate || undefined;
  const kerberos = all.client === "windows" && !negotiator;
  const bringsKey = kerberos || (all.client === "issued-token" && all.issuedToken.protectsMessages);
  const settings = {
    ...all,
    protectionLevels: withUnescaped(all.protectionLevels),
    faultLevels: withUnescaped(all.faultLevels),
    suite,
    names: TRUST[all.trust],
    negotiator,
    conversation,
    kerberos,
    wrapsKeys: protection !== "transport" && !negotiator && !bringsKey,
  };
  const conflict =
    conflictIn(settings) ||
    (protection === "transport" && conversation?.timestamp === false && "needs timestamp in its conversation");
  if (conflict) throw new ConfigurationError(`${owner} ${conflict}.`);
  return settings;
}
