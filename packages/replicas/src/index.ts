export { identityFromJson, identityToJson } from "./identity.ts";
export { type Holder, Replicas, replicas } from "./replicas.ts";
export { SUPERVISOR_VARIABLE } from "./workers.ts";
