import type { PolicyImporter } from "@indigojs/core";
import { transportSecurityImporter } from "@indigojs/core/security";
import { PROTECTIONS, type Protection } from "@indigojs/spnego";
import type { XmlElement } from "@indigojs/xml";
import { ASSERTIONS, FRAMING_POLICY, HTTP_POLICY, LEVELS, windows } from "./values.ts";

function protectionOf(token: XmlElement): Protection | undefined {
  if (!token.is("WindowsTransportSecurity", FRAMING_POLICY)) return undefined;
  const level = token.element("ProtectionLevel")?.text.trim() ?? LEVELS["encrypt-and-sign"];
  return PROTECTIONS.find((protection) => LEVELS[protection] === level);
}

/** Recognises Windows security on a stream of bytes and on HTTP in a service's policy. */
export const policyImporters: readonly PolicyImporter[] = [
  transportSecurityImporter((context) => {
    const token = context.claimToken((each) => protectionOf(each) !== undefined);
    const protection = token && protectionOf(token);
    if (protection) return windows(protection === "encrypt-and-sign" ? {} : { protection });
    const [negotiate, ntlm] = Object.values(ASSERTIONS).map((name) => context.claim(name, HTTP_POLICY));
    return negotiate ? windows() : ntlm && windows({ scheme: "ntlm" });
  }),
];
