import { definedOnly } from "@indigojs/core";
import type { ConfigReader, ConfigSections } from "@indigojs/core/plugins";
import type { TransportSecurity } from "@indigojs/core/security";
import { type HttpScheme, httpAuthentication, type TlsOptions, tls } from "./values.ts";

function checkProtocols(reader: ConfigReader): void {
  const names = reader
    .text("sslProtocols")
    ?.toLowerCase()
    .split(/[\s,]+/) ?? ["none"];
  const why = "Node offers TLS 1.2 and 1.3, unless its own options, such as --tls-min-v1.3, say otherwise.";
  if (names.includes("none") || names.includes("default")) return;
  if (!names.includes("tls12")) reader.refuse(why, "sslProtocols");
  else if (names.some((name) => !/^tls1[23]$/.test(name))) reader.warn(why, "sslProtocols");
}

/** `<sslStreamSecurity>`, and the TLS and HTTP authentication of other sections. */
export const sections: ConfigSections = {
  elements: {
    sslStreamSecurity: {
      shape: { requireClientCertificate: false, sslProtocols: "" },
      vital: true,
      read(reader) {
        checkProtocols(reader);
        const mutual =
          reader.flag("requireClientCertificate") || reader.choice("clientCredentialType") === "Certificate";
        return tls(mutual ? { client: "certificate" } : {});
      },
    },
  },
  parts: {
    httpAuthentication: {
      shape: { scheme: "", realm: "" },
      read: (reader) =>
        httpAuthentication(definedOnly({ scheme: reader.text("scheme") as HttpScheme, realm: reader.text("realm") })),
    },
  },
  write(value, { transport }) {
    if (value.name !== "tls" && value.name !== "httpAuthentication") return undefined;
    // An HTTP transport's own element says it all.
    if (transport.schemes.some((scheme) => scheme.startsWith("http")) || !(value as TransportSecurity).stream)
      return {};
    return { sslStreamSecurity: { requireClientCertificate: (value.options as TlsOptions).client === "certificate" } };
  },
};
