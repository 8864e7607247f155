import type { Plugin } from "@indigojs/core";
import { HttpClient } from "./client/http-client.ts";
import { sections } from "./config.ts";
import { httpTransport, policyImporters } from "./element.ts";

/** What metadata and configuration need of this package. */
export const plugin: Plugin = {
  name: "httpTransport",
  policyImporters,
  sections,
  transport: httpTransport,
  documents: (options, credentials) => new HttpClient(options, credentials),
};
