import type { Plugin } from "@indigojs/core";
import { sections } from "./config.ts";

/** What configuration needs of this package. */
export const plugin: Plugin = { name: "memoryTransport", sections };
