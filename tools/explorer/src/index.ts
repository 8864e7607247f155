export type { Settings } from "./api.ts";
export { type Explorer, explorer } from "./explorer.ts";
export type { Connection, Target } from "./target.ts";
