import type { Plugin } from "@indigojs/core";
import { sections } from "./config.ts";

/** The plug-in that adds the `<logging>` binding element to configuration files. Pass it in the `plugins` of `loadConfig`. */
export const plugin: Plugin = { name: "logging", sections };
