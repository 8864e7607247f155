export { Binding, type BindingOptions } from "@indigojs/core";
export { presetOptions } from "./config/read.ts";
export { webShape } from "./config/shapes.ts";
export { customBinding } from "./custom.ts";
export { type PresetOptions, type PresetSecurity, presetBinding, type ReliableOption } from "./preset.ts";
