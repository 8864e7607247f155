export { Binding, type BindingOptions } from "@indigojs/core";
export { customBinding } from "./custom.ts";
export type { PresetOptions, PresetSecurity, ReliableOption } from "./preset.ts";
