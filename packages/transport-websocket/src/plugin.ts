import type { Plugin } from "@indigojs/core";
import { policyImporters } from "./element.ts";

/** Adds this transport to metadata import. */
export const plugin: Plugin = { name: "webSocketTransport", policyImporters };
