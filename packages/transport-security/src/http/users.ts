import { CommunicationError, ConfigurationError, type Credentials } from "@indigojs/core";

/** A client's name as HTTP carries it, with its password. */
export function loginOf(
  { username, password, domain }: Credentials,
  scheme: string,
): { name: string; password: string } {
  if (typeof username !== "string" || username === "" || typeof password !== "string")
    throw new ConfigurationError(`${scheme} authentication needs credentials: { username, password }.`);
  return { name: domain ? `${domain}\\${username}` : username, password };
}

/** A refusal, for the host's error hook. */
export function refusal(message: string): CommunicationError {
  return new CommunicationError("ACCESS_DENIED", message);
}
