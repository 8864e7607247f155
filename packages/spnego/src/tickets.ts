// Kerberos in one step: a ticket travels with a message, and its session key protects that message and its reply.
import type { CallerIdentity, Credentials } from "@indigojs/core";
import type { SecurityTarget } from "@indigojs/core/security";
import { denied, type KeyedMechanism } from "./context.ts";
import { targetName, WindowsClient, WindowsService } from "./parties.ts";

const KERBEROS_ALONE = { allowNtlm: false };

/** A Kerberos AP-REQ in GSSAPI framing, with its key. A service accepts each ticket only once. */
export interface Ticket {
  readonly token: Buffer;
  readonly key: Buffer;
  /** On a service: the authenticated caller. */
  readonly identity: CallerIdentity | undefined;
}

async function oneStep(context: KeyedMechanism, received?: Buffer): Promise<Ticket> {
  try {
    const sent = await context.step(received);
    if (!context.done) throw denied("Kerberos needs more than one step for this service. Use negotiate: true.");
    return { token: received ?? (sent as Buffer), key: context.sessionKey(), identity: context.identity };
  } finally {
    context.dispose();
  }
}

/** Returns a function that obtains a client's tickets. Throws if the credentials are unusable. */
export function ticketMaker(credentials: Credentials): (target: SecurityTarget) => Promise<Ticket> {
  const { bare } = new WindowsClient(credentials, KERBEROS_ALONE);
  return (target) =>
    oneStep(
      bare({ target: targetName(target, "host"), protection: "encrypt-and-sign", mutual: false }) as KeyedMechanism,
    );
}

/** Returns a function with which a service verifies tickets. Throws if the credentials are unusable. */
export function ticketChecker(credentials: Credentials): (token: Buffer) => Promise<Ticket> {
  const service = new WindowsService(credentials, KERBEROS_ALONE);
  return (token) => oneStep(service.kerberos(), token);
}
