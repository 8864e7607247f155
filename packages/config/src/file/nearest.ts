import { adviceOn, nearest } from "@indigojs/core";
import type { ConfigNode, Place } from "./node.ts";

/** Reports a name that is not valid: as a mistake when a valid one is near, and else as something that Indigo lacks. */
export function reportUnknown(
  node: ConfigNode,
  what: string,
  name: string,
  valid: readonly string[],
  at?: Partial<Place>,
): void {
  node.report(nearest(name, valid) === undefined ? "unsupported" : "mistake", `${what} ${adviceOn(name, valid)}`, at);
}
