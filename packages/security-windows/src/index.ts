export { policyImporters } from "./policy.ts";
export { type SpnegoOptions, spnego, type WindowsOptions, windows } from "./values.ts";
