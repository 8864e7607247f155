import type { Plugin } from "@indigojs/core";
import { sections } from "./config.ts";
import { policyImporters, textEncoder } from "./element.ts";

/** Adds this package's elements to metadata import and configuration files. */
export const plugin: Plugin = { name: "textEncoder", policyImporters, sections, encoder: textEncoder };
