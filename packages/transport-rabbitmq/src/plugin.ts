import type { Plugin } from "@indigojs/core";
import { sections } from "./config.ts";
import { policyImporters } from "./element.ts";

/** What metadata and configuration need of this package. */
export const plugin: Plugin = { name: "rabbitMqTransport", policyImporters, sections };
