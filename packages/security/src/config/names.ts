// WCF's names for the options of security, which the reader and the writer share.
import type { ConfigShape } from "@indigojs/core/plugins";
import type { WsSecurityOptions } from "../options.ts";

type Options = Partial<WsSecurityOptions>;

/** Each `authenticationMode` that Indigo has. The default comes first. */
export const MODES: Readonly<Record<string, WsSecurityOptions>> = {
  SspiNegotiated: { protection: "symmetric", client: "windows", negotiate: true },
  SspiNegotiatedOverTransport: { protection: "transport", client: "windows", negotiate: true },
  Kerberos: { protection: "symmetric", client: "windows", negotiate: false },
  KerberosOverTransport: { protection: "transport", client: "windows", negotiate: false },
  UserNameOverTransport: { protection: "transport", client: "username" },
  CertificateOverTransport: { protection: "transport", client: "certificate" },
  IssuedTokenOverTransport: { protection: "transport", client: "issued-token" },
  AnonymousForCertificate: { protection: "symmetric", client: "none", signatureConfirmation: true },
  UserNameForCertificate: { protection: "symmetric", client: "username" },
  MutualCertificate: { protection: "symmetric", client: "certificate" },
  IssuedTokenForCertificate: { protection: "symmetric", client: "issued-token" },
  IssuedToken: { protection: "symmetric", client: "issued-token", issuedToken: { protectsMessages: true } },
  MutualCertificateDuplex: { protection: "asymmetric", client: "certificate" },
  AnonymousForSslNegotiated: { protection: "symmetric", client: "none", negotiate: true },
  UserNameForSslNegotiated: { protection: "symmetric", client: "username", negotiate: true },
  MutualSslNegotiated: { protection: "symmetric", client: "certificate", negotiate: true },
  IssuedTokenForSslNegotiated: { protection: "symmetric", client: "issued-token", negotiate: true },
};

const OLD = "WSTrustFebruary2005WSSecureConversationFebruary2005WSSecurityPolicy11";
const NEW = "WSTrust13WSSecureConversation13WSSecurityPolicy12";
const PROFILE = "BasicSecurityProfile10";

/** The choices of each attribute, with the options that they stand for. The default comes first. */
export const CHOICES: Readonly<Record<string, Readonly<Record<string, Options>>>> = {
  messageSecurityVersion: {
    Default: { version: "1.1", trust: "2005/02" },
    [`WSSecurity11${OLD}`]: { version: "1.1", trust: "2005/02" },
    [`WSSecurity11${OLD}${PROFILE}`]: { version: "1.1", trust: "2005/02" },
    [`WSSecurity10${OLD}${PROFILE}`]: { version: "1.0", trust: "2005/02" },
    [`WSSecurity11${NEW}`]: { version: "1.1", trust: "1.3" },
    [`WSSecurity11${NEW}${PROFILE}`]: { version: "1.1", trust: "1.3" },
    [`WSSecurity10${NEW}${PROFILE}`]: { version: "1.0", trust: "1.3" },
  },
  messageProtectionOrder: {
    SignBeforeEncryptAndEncryptSignature: { protectionOrder: "sign-before-encrypt", encryptSignature: true },
    SignBeforeEncrypt: { protectionOrder: "sign-before-encrypt", encryptSignature: false },
    EncryptBeforeSign: { protectionOrder: "encrypt-before-sign", encryptSignature: false },
  },
  securityHeaderLayout: {
    Strict: { layout: "strict" },
    Lax: { layout: "lax" },
    LaxTimestampFirst: { layout: "lax-timestamp-first" },
    LaxTimestampLast: { layout: "lax-timestamp-last" },
  },
  // These are Indigo's own. WCF has the first on contracts, and lacks the others.
  protectionLevel: {
    EncryptAndSign: { protectionLevel: "encrypt-and-sign" },
    Sign: { protectionLevel: "sign" },
    None: { protectionLevel: "none" },
  },
  passwordType: { Text: { passwordType: "text" }, Digest: { passwordType: "digest" } },
  minTlsVersion: {
    "TLSv1.2": { minTlsVersion: "TLSv1.2" },
    "TLSv1.1": { minTlsVersion: "TLSv1.1" },
    TLSv1: { minTlsVersion: "TLSv1" },
  },
};

export const KEY_TYPES = { SymmetricKey: "symmetric", AsymmetricKey: "public", BearerKey: "bearer" } as const;

const OPEN = { "*": true };

const LOCAL: ConfigShape = {
  detectReplays: true,
  replayCacheSize: 900000,
  maxClockSkew: "00:05:00",
  replayWindow: "00:05:00",
  timestampValidityDuration: "00:05:00",
  sessionKeyRolloverInterval: "00:05:00",
  reconnectTransportOnFailure: true,
};

const BOOTSTRAP: ConfigShape = {
  authenticationMode: [...Object.keys(MODES), "SecureConversation"],
  ...Object.fromEntries(Object.entries(CHOICES).map(([name, choices]) => [name, Object.keys(choices)])),
  defaultAlgorithmSuite: "Default",
  includeTimestamp: true,
  requireDerivedKeys: true,
  requireSignatureConfirmation: false,
  requireSecurityContextCancellation: true,
  allowInsecureTransport: false,
  enableUnsecuredResponse: false,
  allowSerializedSigningTokenOnReply: false,
  canRenewSecurityContextToken: true,
  keyEntropyMode: ["CombinedEntropy", "ClientEntropy", "ServerEntropy"],
  protectTokens: false,
  issuedTokenParameters: {
    keyType: Object.keys(KEY_TYPES),
    tokenType: "",
    keySize: 256,
    defaultMessageSecurityVersion: "",
    useStrTransform: false,
    issuer: { address: "", binding: "", bindingConfiguration: "", headers: OPEN, identity: OPEN },
    issuerMetadata: OPEN,
    claimTypeRequirements: OPEN,
    additionalRequestParameters: OPEN,
  },
  localClientSettings: {
    ...LOCAL,
    sessionKeyRenewalInterval: "10:00:00",
    cacheCookies: true,
    maxCookieCachingTime: "10675199.02:48:05",
    cookieRenewalThresholdPercentage: 60,
  },
  localServiceSettings: {
    ...LOCAL,
    sessionKeyRenewalInterval: "15:00:00",
    inactivityTimeout: "00:02:00",
    issuedCookieLifetime: "10:00:00",
    maxCachedCookies: 1000,
    maxPendingSessions: 128,
    maxStatefulNegotiations: 128,
    negotiationTimeout: "00:01:00",
  },
};

/** `<security>` in a custom binding. */
export const SECURITY: ConfigShape = { ...BOOTSTRAP, secureConversationBootstrap: BOOTSTRAP };
