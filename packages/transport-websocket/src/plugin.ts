import type { Plugin } from "@indigojs/core";
import { policyImporters } from "./element.ts";

/** What metadata needs of this package. */
export const plugin: Plugin = { name: "webSocketTransport", policyImporters };
