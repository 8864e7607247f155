import type { Plugin } from "@indigojs/core";
import { sections } from "./config.ts";

/** Adds this package's settings to configuration files. */
export const plugin: Plugin = { name: "memoryTransport", sections };
