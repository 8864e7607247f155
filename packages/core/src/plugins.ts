// The interfaces through which an element appears in metadata and in configuration.

export * from "./plugin/documents.ts";
export * from "./plugin/encoding.ts";
export * from "./plugin/lists.ts";
export type * from "./plugin/plugin.ts";
export * from "./plugin/policy.ts";
export * from "./plugin/section.ts";
export * from "./plugin/transfer.ts";
