import type { HttpFailure } from "../errors.ts";
import { Key } from "../properties.ts";
import type { Message } from "./message.ts";

/** One way in which a reply departs from its contract or from a standard. */
export interface Deviation {
  /** Where in the value, such as `result.Lines[].Qty`. A path that begins with `$` is outside the value: `$http`. */
  readonly path: string;
  /** What was sent, in a sentence that quotes no value. */
  readonly message: string;
}

/** What the layers of a stack have let pass in a reply. The list may grow while its body is read. */
export const deviations: Key<Deviation[]> = new Key("deviations");

/** Notes a departure in a reply, for the client to report or to refuse. */
export function noteDeviation({ properties }: Message, deviation: Deviation): void {
  const known = properties.get(deviations);
  if (known) known.push(deviation);
  else properties.set(deviations, [deviation]);
}

/** The HTTP response that a fault came in. */
export const httpFailure: Key<HttpFailure> = new Key("HTTP failure");
