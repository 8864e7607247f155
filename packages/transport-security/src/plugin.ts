import type { Plugin } from "@indigojs/core";
import { sections } from "./config.ts";
import { policyImporters } from "./policy.ts";
import { httpAuthentication } from "./values.ts";

/** Adds this package's elements to metadata import and configuration files. */
export const plugin: Plugin = {
  name: "tls",
  policyImporters,
  sections,
  // Secrets that travel as they are need TLS.
  answer(schemes, overTls, { password, token }) {
    if (overTls && token && schemes.includes("bearer")) return httpAuthentication("bearer");
    // Windows authentication does not show the password, so it comes first.
    if (password === undefined || schemes.includes("negotiate") || schemes.includes("ntlm")) return undefined;
    if (schemes.includes("digest")) return httpAuthentication("digest");
    return overTls && schemes.includes("basic") ? httpAuthentication("basic") : undefined;
  },
};
