export { encodingConfig } from "./encoding.ts";
export type * from "./section.ts";
export { definedOnly } from "./section.ts";
export { transferConfig } from "./transfer.ts";
