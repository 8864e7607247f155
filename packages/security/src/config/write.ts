import { definedOnly } from "@indigojs/core";
import type { ConfigData } from "@indigojs/core/plugins";
import { spelledOut } from "../element.ts";
import type { WsSecurityOptions } from "../options.ts";
import { type Settings, settingsOf } from "../settings.ts";
import { CHOICES, KEY_TYPES, MODES } from "./names.ts";

function attributesOf(settings: Settings): ConfigData {
  const choice = (choices: Readonly<Record<string, object>>): string | undefined => {
    const fits = (options: object): boolean =>
      Object.entries(options).every(([key, value]) => settings[key as keyof Settings] === value);
    const index = Object.values(choices).findIndex(fits);
    return index > 0 ? Object.keys(choices)[index] : undefined;
  };
  const signs = settings.protection !== "transport";
  return definedOnly({
    ...Object.fromEntries(Object.entries(CHOICES).map(([name, choices]) => [name, choice(choices)])),
    ...(!signs && { messageProtectionOrder: undefined }),
    defaultAlgorithmSuite: settings.algorithmSuite,
    includeTimestamp: settings.timestamp,
    requireDerivedKeys: settings.derivedKeys,
    requireSignatureConfirmation: signs ? settings.signatureConfirmation : undefined,
  });
}

/** The `<security>` of an element, unless it has settings that configuration cannot say. */
export function writeSecurity(name: string, options: object): ConfigData | undefined {
  const settings = settingsOf(name, spelledOut(name, options));
  const { protection, client, negotiator, conversation, issuedToken } = settings;
  const authenticationMode = Object.keys(MODES).find((key) => {
    const mode = MODES[key] as WsSecurityOptions;
    const sameKeys =
      Boolean(mode.negotiate) === Boolean(negotiator) &&
      Boolean(mode.issuedToken) === Boolean(issuedToken.protectsMessages);
    return mode.protection === protection && mode.client === client && sameKeys;
  });
  const levels = Object.keys({ ...settings.protectionLevels, ...settings.faultLevels });
  if (authenticationMode === undefined || levels.length > 0) return undefined;
  const issuedTokenParameters = {
    keyType: Object.entries(KEY_TYPES).find(([, type]) => type === issuedToken.keyType)?.[0],
    tokenType: issuedToken.tokenType,
    issuer: issuedToken.issuer ? { address: issuedToken.issuer } : undefined,
  };
  const own = {
    authenticationMode,
    ...attributesOf(settings),
    ...(client === "issued-token" && { issuedTokenParameters }),
  };
  if (conversation === undefined) return { security: own };
  return {
    security: {
      authenticationMode: "SecureConversation",
      ...attributesOf(conversation),
      requireSecurityContextCancellation: settings.cancelContext,
      ...(!settings.renewContext && { canRenewSecurityContextToken: false }),
      secureConversationBootstrap: own,
    },
  };
}
