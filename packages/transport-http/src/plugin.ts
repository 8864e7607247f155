import type { Plugin } from "@indigojs/core";
import { HttpClient } from "./client/http-client.ts";
import { sections } from "./config.ts";
import { httpTransport, policyImporters } from "./element.ts";

/** Adds this package's elements to metadata import and configuration files. */
export const plugin: Plugin = {
  name: "httpTransport",
  policyImporters,
  sections,
  transport: httpTransport,
  documents: (options, credentials) => new HttpClient(options, credentials),
};
