export { Binding, type BindingOptions } from "@indigojs/core";
export { customBinding } from "./custom.ts";
export type { PresetOptions, ReliableOption } from "./preset.ts";
