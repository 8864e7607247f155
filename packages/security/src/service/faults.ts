import { defaultFaultAction, Fault, type FaultInit, type IndigoError, LimitError, Message } from "@indigojs/core";
import { refused, SecurityError } from "../errors.ts";
import { type TrustNames, WSSE } from "../names.ts";

const WCF = "http://schemas.microsoft.com/ws/2006/05/security";
const OVERLOADS = /^max(?:CachedNonces|Contexts|Negotiations|CallsPerSession|ConcurrentSessions)$/;
// WCF has the subcode in two namespaces, and its clients know a failed negotiation by the second.
const wrongCredentials = new WeakMap<Error, "message" | "negotiation">();

/** The error for a message that is sound in every way, and whose credentials a validator has turned down. */
export function failedAuthentication(problem: string, cause?: Error): SecurityError {
  const error = refused(problem, { code: "ACCESS_DENIED", ...(cause && { cause }) });
  wrongCredentials.set(error, "message");
  return error;
}

/** The error for a negotiation that its mechanism has ended, as it does for a wrong password. */
export function failedNegotiation(cause: Error): SecurityError {
  const error = new SecurityError(`The negotiation with a client failed: ${cause.message}`, {
    cause,
    code: "ACCESS_DENIED",
  });
  if ((cause as IndigoError).code === "ACCESS_DENIED") wrongCredentials.set(error, "negotiation");
  return error;
}

function faultFor(error: Error, { conversation, trust }: TrustNames): Fault {
  const code = (localName: string, namespace: string): FaultInit => ({ subcodes: [{ localName, namespace }] });
  if (wrongCredentials.has(error))
    return new Fault(
      "The credentials were refused.",
      code("FailedAuthentication", wrongCredentials.get(error) === "message" ? WSSE : trust),
    );
  if (error instanceof LimitError && OVERLOADS.test(error.option))
    return new Fault("The service is too busy.", { ...code("ServerTooBusy", WCF), code: "Receiver" });
  if (error instanceof SecurityError && error.code === "CONNECTION_LOST")
    return new Fault("The security context is not known, or has ended.", code("BadContextToken", conversation));
  return new Fault("The security of the message could not be verified.", code("InvalidSecurity", WSSE));
}

/**
 * The answer to a refused message. It is not secured, since there may be no key to secure it with. All that is wrong
 * with a message's signatures, keys and ciphertext gets the same one.
 */
export function refusalOf({ version, headers }: Message, error: Error, names: TrustNames): Message {
  const reply = new Message({ version, action: defaultFaultAction(version), body: faultFor(error, names) });
  reply.headers.relatesTo = headers.messageId;
  return reply;
}

/** Returns the error that the host's error hook gets for a refusal. */
export function denial(error: Error): Error {
  if (!(error instanceof SecurityError)) return error;
  return new SecurityError(error.message, {
    code: "ACCESS_DENIED",
    ...(error.cause !== undefined && { cause: error.cause }),
  });
}
