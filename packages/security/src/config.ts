import { definedOnly } from "@indigojs/core";
import type { ConfigContext, ConfigReader, ConfigSections } from "@indigojs/core/plugins";
import type { TokenNegotiator } from "@indigojs/core/security";
import { spnego } from "@indigojs/spnego";
import { CHOICES, KEY_TYPES, MODES, SECURITY } from "./config/names.ts";
import { writeSecurity } from "./config/write.ts";
import { messageCredential, messageSecurity, wsSecurity } from "./element.ts";
import { conversationOptions } from "./option-rules.ts";
import type {
  AlgorithmSuiteName,
  ClientCredential,
  IssuedTokenOptions,
  MessageSecurityOptions,
  WsSecurityOptions,
} from "./options.ts";

function suiteIn(reader: ConfigReader, name: string): AlgorithmSuiteName | undefined {
  const suite = reader.text(name);
  // Written out, "Default" is Basic256 for Kerberos too.
  return (suite?.toLowerCase() === "default" ? "Basic256" : suite) as AlgorithmSuiteName | undefined;
}

function issuedTokenIn(reader: ConfigReader, keyType: string, tokenType: string): IssuedTokenOptions {
  const issuer = reader.child("issuer");
  if (issuer.present)
    issuer.warn(
      "A client does not call the issuer by itself. Pass credentials.issuedToken, such as tokenService() makes.",
    );
  for (const name of ["claimTypeRequirements", "tokenRequestParameters", "additionalRequestParameters"])
    if (reader.differs(name)) reader.warn("Metadata does not have it, and clients do not ask the issuer for it.", name);
  reader.ignore("issuerMetadata", "defaultMessageSecurityVersion");
  return definedOnly({
    issuer: issuer.text("address"),
    tokenType: reader.text(tokenType),
    keyType: KEY_TYPES[reader.choice(keyType) as keyof typeof KEY_TYPES],
  });
}

/** Reads the `<message>` of a standard binding. Its preset adds that binding's defaults. */
async function messageIn(
  reader: ConfigReader,
  context: ConfigContext,
  signs: boolean,
): Promise<[ClientCredential, MessageSecurityOptions]> {
  const client = (reader.choice("clientCredentialType") ?? "")
    .replace("IssuedToken", "issued-token")
    .toLowerCase() as ClientCredential;
  const negotiate = reader.flag("negotiateServiceCredential");
  // Under a transport's protection WCF always negotiates.
  const mechanism = signs && negotiate === false ? false : windowsMechanism(context);
  return [
    client,
    definedOnly({
      algorithmSuite: suiteIn(reader, "algorithmSuite"),
      secureConversation: reader.flag("establishSecurityContext"),
      minTlsVersion: reader.text("minTlsVersion") as MessageSecurityOptions["minTlsVersion"],
      negotiate: client === "windows" ? mechanism : signs ? negotiate : undefined,
      issuedToken: client === "issued-token" ? issuedTokenIn(reader, "issuedKeyType", "issuedTokenType") : undefined,
    }),
  ];
}

/** One binding serves both sides, so where they differ the stricter holds. What neither can have is only tuning. */
function localSettingsIn(reader: ConfigReader): Partial<WsSecurityOptions> {
  const [client, service] = [reader.child("localClientSettings"), reader.child("localServiceSettings")];
  const least = (name: string): number | undefined => {
    const given = [client, service].flatMap((side) => (side.differs(name) ? (side.duration(name) ?? []) : []));
    return given.length > 0 ? Math.min(...given) : undefined;
  };
  const changed = (name: string): number | undefined => (service.differs(name) ? service.number(name) : undefined);
  const options = {
    maxClockSkewMs: least("maxClockSkew"),
    messageLifetimeMs: least("timestampValidityDuration"),
    keyLifetimeMs: changed("sessionKeyRenewalInterval"),
    maxCachedNonces: changed("replayCacheSize"),
    maxNegotiations: changed("maxStatefulNegotiations"),
    detectReplays: service.flag("detectReplays") ?? (client.flag("detectReplays") || undefined),
  };
  client.ignore("detectReplays");
  return definedOnly(options);
}

function attributesIn(reader: ConfigReader): Partial<WsSecurityOptions> {
  if (reader.differs("keyEntropyMode")) reader.warn("Both sides always give entropy.", "keyEntropyMode");
  // A certificate that comes with a reply is always read, and trusted only if it is the service's.
  reader.ignore("allowSerializedSigningTokenOnReply");
  const chosen = Object.entries(CHOICES).map(([name, choices]) => choices[reader.text(name) ?? ""]);
  return definedOnly({
    ...Object.assign({}, ...chosen),
    ...localSettingsIn(reader),
    algorithmSuite: suiteIn(reader, "defaultAlgorithmSuite"),
    timestamp: reader.flag("includeTimestamp"),
    derivedKeys: reader.flag("requireDerivedKeys"),
    signatureConfirmation: reader.flag("requireSignatureConfirmation"),
    allowInsecureTransport: reader.flag("allowInsecureTransport"),
    allowUnsecuredReplies: reader.flag("enableUnsecuredResponse"),
  });
}

/** What WCF passes over where the transport protects messages. */
function withoutSigning<T extends Partial<WsSecurityOptions>>(options: T): T {
  return definedOnly({
    ...options,
    protectionOrder: undefined,
    encryptSignature: undefined,
    signatureConfirmation: undefined,
  });
}

async function securityIn(outer: ConfigReader, context: ConfigContext): Promise<WsSecurityOptions | undefined> {
  const converses = outer.choice("authenticationMode") === "SecureConversation";
  const reader = converses ? outer.child("secureConversationBootstrap") : outer;
  if (!converses) outer.ignore("secureConversationBootstrap", "canRenewSecurityContextToken");
  const name = reader.choice("authenticationMode") ?? "";
  const mode = MODES[name];
  if (mode === undefined) return reader.refuse(`Use one of ${Object.keys(MODES).join(", ")}.`, "authenticationMode");
  const session = Object.entries(converses ? attributesIn(outer) : {});
  const ofSession = (wanted: boolean) =>
    Object.fromEntries(session.filter(([key]) => key in conversationOptions.rules === wanted));
  const options = {
    version: "1.1" as const,
    ...mode,
    ...ofSession(false),
    ...attributesIn(reader),
  } as WsSecurityOptions;
  const plain = options.protection === "transport" ? withoutSigning : <T>(same: T): T => same;
  const cancelContext = outer.flag("requireSecurityContextCancellation");
  reader.ignore("requireSecurityContextCancellation", "canRenewSecurityContextToken");
  if (mode.client !== "issued-token") reader.ignore("issuedTokenParameters");
  const old = options.version === "1.0";
  return definedOnly({
    ...plain(options),
    // WS-Security 1.0 cannot refer to an encrypted key, so there WCF uses each side's own certificate.
    ...(old && name === "MutualCertificate" && { protection: "asymmetric" as const }),
    ...(old && reader.flag("requireSignatureConfirmation") === undefined && { signatureConfirmation: undefined }),
    negotiate: mode.client === "windows" && mode.negotiate ? windowsMechanism(context) : mode.negotiate,
    issuedToken:
      mode.client === "issued-token"
        ? { ...mode.issuedToken, ...issuedTokenIn(reader.child("issuedTokenParameters"), "keyType", "tokenType") }
        : undefined,
    // A conversation does not take over the suite that is Kerberos' default.
    secureConversation: converses
      ? plain({ ...(name.startsWith("Kerberos") && { algorithmSuite: "Basic256" as const }), ...ofSession(true) })
      : undefined,
    cancelContext: converses ? cancelContext : undefined,
    renewContext: converses ? outer.flag("canRenewSecurityContextToken") : undefined,
  });
}

/** `<security>`, and the message security of the standard bindings. */
export const sections: ConfigSections = {
  elements: {
    security: {
      shape: SECURITY,
      vital: ["protectTokens", "issuedTokenParameters"],
      async read(reader, context) {
        const bootstrap = reader.child("secureConversationBootstrap");
        if (bootstrap.flag("protectTokens"))
          bootstrap.refuse("Signatures do not cover their own tokens.", "protectTokens");
        const options = await securityIn(reader, context);
        return options && wsSecurity(options);
      },
    },
  },
  parts: {
    messageSecurity: {
      shape: {},
      read: async (reader, context) => messageSecurity(...(await messageIn(reader, context, true))),
    },
    messageCredential: {
      shape: {},
      read: async (reader, context) => messageCredential(...(await messageIn(reader, context, false))),
    },
  },
  write: ({ module, name, options = {} }) =>
    module === "@indigojs/security" ? writeSecurity(name, options) : undefined,
};

function windowsMechanism({ hints }: ConfigContext): TokenNegotiator | undefined {
  return hints.allowNtlm === false ? spnego({ allowNtlm: false }) : undefined;
}
