import type { Plugin } from "@indigojs/core";
import { sections } from "./config.ts";
import { policyImporters } from "./element.ts";
import { documentSigner, documentVerifier } from "./xml/document.ts";

/** What metadata and configuration need of this package. */
export const plugin: Plugin = {
  name: "wsSecurity",
  policyImporters,
  sections,
  signatures: { signer: documentSigner, verifier: documentVerifier },
};
