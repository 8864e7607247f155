export type * from "./issued-token.ts";
export type * from "./negotiator.ts";
