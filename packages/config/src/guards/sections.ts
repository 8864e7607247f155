import { AUTHORIZATION_SECTIONS } from "./authorization.ts";
import { RESTRICTING_SECTIONS } from "./restrictions.ts";

/** The sections that hold guards. `configSource` must be resolved in them. */
export const GUARD_SECTIONS: readonly string[] = [...AUTHORIZATION_SECTIONS, ...RESTRICTING_SECTIONS];
