import type { Plugin } from "@indigojs/core";
import { sections } from "./config.ts";
import { policyImporters } from "./policy.ts";
import { windows } from "./values.ts";

/** What metadata and configuration need of this package. */
export const plugin: Plugin = {
  name: "windows",
  policyImporters,
  sections,
  answer(schemes, _overTls, { password }) {
    return schemes.includes("negotiate") || (password !== undefined && schemes.includes("ntlm"))
      ? windows()
      : undefined;
  },
};
