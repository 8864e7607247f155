import { definedOnly } from "@indigojs/core";
import type { ConfigContext, ConfigReader, ConfigSections } from "@indigojs/core/plugins";
import { LEVELS, type WindowsOptions, windows } from "./values.ts";

const RULES = { Never: "never", WhenSupported: "when-supported", Always: "always" } as const;

const mechanisms = ({ hints }: ConfigContext) => (hints.allowNtlm === false ? { allowNtlm: false } : {});

function protectionIn(reader: ConfigReader): WindowsOptions {
  const level = reader.choice("protectionLevel");
  if (level === "EncryptAndSign") return {};
  return { protection: level === "Sign" ? "sign" : "none" };
}

/** `<windowsStreamSecurity>`, and the Windows authentication of other sections. */
export const sections: ConfigSections = {
  elements: {
    windowsStreamSecurity: {
      shape: { protectionLevel: ["EncryptAndSign", "Sign", "None"] },
      read: (reader, context) => windows({ ...protectionIn(reader), ...mechanisms(context) }),
    },
  },
  parts: {
    windowsAuthentication: {
      shape: { scheme: ["negotiate", "ntlm"], policyEnforcement: Object.keys(RULES) },
      read: (reader, context) =>
        windows(
          definedOnly<WindowsOptions>({
            scheme: reader.choice("scheme") === "ntlm" ? "ntlm" : undefined,
            channelBinding: RULES[reader.text("policyEnforcement") as keyof typeof RULES],
            ...mechanisms(context),
          }),
        ),
    },
  },
  write({ name, options }, { transport }) {
    if (name !== "windows") return undefined;
    const { protection } = options as WindowsOptions;
    // An HTTP transport's own element says it all.
    return transport.schemes.some((scheme) => scheme.startsWith("http"))
      ? {}
      : { windowsStreamSecurity: { protectionLevel: protection && LEVELS[protection] } };
  },
};
