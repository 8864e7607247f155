export { chainProblem } from "./chain.ts";
export { revocationAddresses, subjectKeyIdentifier } from "./fields.ts";
export { certificateInPfx, keysInPfx } from "./pfx.ts";
export { RevocationList, revocationListsIn } from "./revocation-list.ts";
