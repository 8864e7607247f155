import type { Plugin } from "@indigojs/core";
import { sections } from "./config.ts";
import { policyImporters } from "./policy.ts";
import { windows } from "./values.ts";

/** Adds this package's elements to metadata import and configuration files. */
export const plugin: Plugin = {
  name: "windows",
  policyImporters,
  sections,
  answer(schemes, _overTls, { password }) {
    // Unasked, Windows would give any server a hash of the current user's password.
    const options = password === undefined && process.platform === "win32" ? { allowNtlm: false } : {};
    return schemes.includes("negotiate") || (password !== undefined && schemes.includes("ntlm"))
      ? windows(options)
      : undefined;
  },
};
