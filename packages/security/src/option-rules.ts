import { defineOptions, type OptionRule, type OptionsDefinition, option } from "@indigojs/core";
import type { ConversationOptions, WsSecurityOptions } from "./options.ts";

const REFERENCE = option.oneOf("embedded", "thumbprint", "subject-key-identifier", "issuer-serial");
const LEVEL = option.oneOf("none", "sign", "encrypt-and-sign");
const BOTH_LEVELS = defineOptions<{ request: string; reply: string }>({ request: LEVEL, reply: LEVEL });

const levels: OptionRule = (value, path, owner) => {
  if (typeof value !== "object") return LEVEL(value, path, owner);
  BOTH_LEVELS(value, path, owner);
  for (const kind of ["request", "reply"]) LEVEL((value as Record<string, unknown>)[kind], `${path}.${kind}`, owner);
};

/** The options that a secure conversation can have apart from the messages that begin it. */
export const conversationOptions: OptionsDefinition<ConversationOptions> = defineOptions({
  algorithmSuite: option.any,
  layout: option.oneOf("strict", "lax", "lax-timestamp-first", "lax-timestamp-last"),
  timestamp: option.flag,
  derivedKeys: option.flag,
  protectionOrder: option.oneOf("sign-before-encrypt", "encrypt-before-sign"),
  encryptSignature: option.flag,
  signatureConfirmation: option.flag,
});

export const wsSecurityOptions: OptionsDefinition<WsSecurityOptions> = defineOptions({
  ...conversationOptions.rules,
  protection: option.any,
  client: option.oneOf("none", "username", "certificate", "windows", "issued-token"),
  version: option.oneOf("1.0", "1.1"),
  trust: option.oneOf("2005/02", "1.3"),
  secureConversation: (value, path, owner) =>
    (typeof value === "object" ? conversationOptions : option.flag)(value, path, owner),
  negotiate: (value, path, owner) =>
    (value as { kind?: string } | null)?.kind === "token-negotiator" ? undefined : option.flag(value, path, owner),
  issuedToken: defineOptions<NonNullable<WsSecurityOptions["issuedToken"]>>({
    issuer: option.any,
    tokenType: option.any,
    audience: option.any,
    keyType: option.oneOf("symmetric", "public", "bearer"),
    protectsMessages: option.flag,
  }),
  passwordType: option.oneOf("text", "digest"),
  clientCertificateReference: REFERENCE,
  serviceCertificateReference: REFERENCE,
  protectionLevel: LEVEL,
  protectionLevels: option.recordOf(levels),
  faultLevels: option.recordOf(LEVEL),
  unsignedHeaders: option.oneOf("separate", "drop", "refuse", "keep"),
  cancelContext: option.flag,
  renewContext: option.flag,
  minTlsVersion: option.oneOf("TLSv1", "TLSv1.1", "TLSv1.2"),
  allowInsecureTransport: option.flag,
  allowUnsecuredReplies: option.flag,
  detectReplays: option.flag,
  encryptHeaders: option.flag,
  // Clocks may be asked to agree exactly.
  maxClockSkewMs: (value, path, owner) => (value === 0 ? undefined : option.positive(value, path, owner)),
  messageLifetimeMs: option.positive,
  keyLifetimeMs: option.positive,
  maxCachedNonces: option.positive,
  maxContexts: option.positive,
  maxNegotiations: option.positive,
  maxDepth: option.positive,
  maxTreeNodes: option.positive,
});
