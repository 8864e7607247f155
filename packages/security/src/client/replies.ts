import type { Fault, Message } from "@indigojs/core";
import { sameBytes } from "../crypto/keys.ts";
import { quoted, refused, SecurityError } from "../errors.ts";
import type { Keyring, Token } from "../message/keyring.ts";
import type { Sealed } from "../message/seal.ts";
import { verifyMessage } from "../message/verify.ts";
import { isConversationNamespace, isSequenceAction, WSSE } from "../names.ts";
import type { Settings } from "../settings.ts";
import type { ClientStack, Target } from "./stack.ts";

/** What a client expects of the service's messages. */
export interface Expectation {
  readonly settings: Settings;
  readonly keyring: Keyring;
  /** The kind of token that must have signed. The keyring knows only the right one of that kind. */
  readonly signer: Token["kind"] | undefined;
}

/** The error for a fault that came with no security. */
export function unverified(fault: Fault): SecurityError {
  const code = fault.subcodes.map(({ localName }) => localName).join("/") || fault.code;
  const said = `The service answered with a fault that is not secured, and so is unverified: ${quoted(fault.reason)} (${code.slice(0, 100)}).`;
  const error = (remedy: string, kind?: SecurityError["code"]) =>
    new SecurityError(`${said} ${remedy}`, { unverifiedFault: fault, code: kind });
  if (fault.subcodes.some(({ namespace }) => isConversationNamespace(namespace)))
    return error("The security context has ended, as it does when the service restarts.", "CONNECTION_LOST");
  if (fault.hasSubcode("ServerTooBusy")) return error("Try again later.", "SERVER_TOO_BUSY");
  if (fault.hasSubcode("FailedAuthentication")) return error("Check the credentials.", "ACCESS_DENIED");
  const refusal = fault.subcodes.some(({ namespace }) => namespace === WSSE);
  return error(
    "Check the credentials and the clocks, and that both sides have the same security. The service's log has the cause.",
    refusal ? "ACCESS_DENIED" : undefined,
  );
}

/** Verifies a message from the service. `sent` is the request that it answers, on a channel that has requests. */
export function openReply(
  stack: ClientStack,
  { via }: Target,
  expected: Expectation,
  reply: Message,
  sent?: Sealed,
): Message {
  const { settings, keyring } = expected;
  const { action = "", relatesTo } = reply.headers;
  const request = sent?.message.headers;
  const asked = reply.version.addressing === "none" ? undefined : request?.messageId;
  const related = asked !== undefined && relatesTo === asked;
  const level = stack.levels.demanded(settings, reply, request && (request.action ?? ""));
  const replays = related ? undefined : stack.replays;
  const verified = verifyMessage(reply, { settings, side: "client", level, keyring, replays });
  if (verified === undefined) {
    const allowed = settings.allowUnsecuredReplies || (settings.protection === "transport" && !settings.timestamp);
    const error = reply.fault && unverified(reply.fault);
    if (error && (!allowed || error.code !== "PROTOCOL_VIOLATION")) throw error;
    if (allowed) return reply;
    throw refused("it has no Security header. If the service never secures its replies, pass allowUnsecuredReplies");
  }
  const { message, signer, confirmations } = verified;
  if (signer?.kind !== expected.signer) throw refused("it is not signed with the service's key");
  // Else the answer to one call could be given for another.
  const standsAlone = relatesTo === undefined && (message.fault !== undefined || isSequenceAction(action));
  if (signer && asked !== undefined && !related && !standsAlone) throw refused("it answers another request");
  if (sent && settings.signatureConfirmation) {
    const confirmed = (value: Buffer): boolean => confirmations.some((each) => sameBytes(each, value));
    if (confirmations.length !== sent.signatures.length || !sent.signatures.every(confirmed))
      throw refused(
        "it does not confirm the request's signatures. If the service never does, pass signatureConfirmation: false",
      );
  }
  stack.levels.received(settings, message, via);
  return message;
}
