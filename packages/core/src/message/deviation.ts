import type { HttpFailure } from "../errors.ts";
import { Key } from "../properties.ts";
import type { Message } from "./message.ts";

/** Describes one way in which a reply violates its contract or a standard. */
export interface Deviation {
  /**
   * The location in the value, such as `result.Lines[].Qty`. A path that starts with `$` is outside the value: `$http`.
   */
  readonly path: string;
  /** A description of the problem. It never quotes a value. */
  readonly message: string;
}

/** The message property that lists the deviations tolerated in a reply. The list can grow while the body is read. */
export const deviations: Key<Deviation[]> = new Key("deviations");

/** Records a deviation in a reply, for the client to report or reject. */
export function noteDeviation({ properties }: Message, deviation: Deviation): void {
  const known = properties.get(deviations);
  if (known) known.push(deviation);
  else properties.set(deviations, [deviation]);
}

/** The message property that holds the HTTP response of a fault. */
export const httpFailure: Key<HttpFailure> = new Key("HTTP failure");
