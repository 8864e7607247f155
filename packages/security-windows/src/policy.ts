import { type PolicyImporter, transportSecurityImporter } from "@indigojs/core";
import type { XmlElement } from "@indigojs/xml";
import { PROTECTIONS, type Protection } from "./context.ts";
import { ASSERTIONS, FRAMING_POLICY, HTTP_POLICY, LEVELS, windows } from "./values.ts";

const TCP = "http://schemas.microsoft.com/soap/tcp";

function protectionOf(token: XmlElement): Protection | undefined {
  if (!token.is("WindowsTransportSecurity", FRAMING_POLICY)) return undefined;
  const level = token.element("ProtectionLevel")?.text.trim() ?? LEVELS["encrypt-and-sign"];
  return PROTECTIONS.find((protection) => LEVELS[protection] === level);
}

/** Recognises Windows security on net.tcp and on HTTP in a service's policy. */
export const policyImporters: readonly PolicyImporter[] = [
  transportSecurityImporter((context) => {
    if (context.transportUri === TCP) {
      const token = context.claimToken((each) => protectionOf(each) !== undefined);
      const protection = token && protectionOf(token);
      return protection && windows(protection === "encrypt-and-sign" ? {} : { protection });
    }
    const [negotiate, ntlm] = Object.values(ASSERTIONS).map((name) => context.claim(name, HTTP_POLICY));
    return negotiate ? windows() : ntlm && windows({ scheme: "ntlm" });
  }),
];
