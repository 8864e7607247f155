import { Key } from "./properties.ts";

/** Who sent a message, as a security element or a transport has proved it. */
export interface CallerIdentity {
  readonly name: string;
  /** How it was proved, such as `"certificate"`. */
  readonly kind: string;
}

/** The proved sender of a received message. */
export const callerIdentity: Key<CallerIdentity> = new Key("caller identity");
