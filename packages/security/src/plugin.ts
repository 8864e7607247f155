import type { Plugin } from "@indigojs/core";
import { sections } from "./config.ts";
import { policyImporters } from "./element.ts";
import { documentSigner, documentVerifier } from "./xml/document.ts";

/** Adds this package's elements to metadata import and configuration files. */
export const plugin: Plugin = {
  name: "wsSecurity",
  policyImporters,
  sections,
  signatures: { signer: documentSigner, verifier: documentVerifier },
};
