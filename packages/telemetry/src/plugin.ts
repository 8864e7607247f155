import type { Plugin } from "@indigojs/core";
import { sections } from "./config.ts";

/** Adds this package's sections to configuration files. */
export const plugin: Plugin = { name: "telemetry", sections };
