import { CommunicationError, ConfigurationError, type Credentials, type NamedUser } from "@indigojs/core";

/** A client's name as HTTP carries it, with its password. */
export function loginOf(
  { username, password, domain }: Credentials,
  scheme: string,
): { name: string; password: string } {
  if (typeof username !== "string" || username === "" || typeof password !== "string")
    throw new ConfigurationError(`${scheme} authentication needs credentials: { username, password }.`);
  return { name: domain ? `${domain}\\${username}` : username, password };
}

/** Takes apart `DOMAIN\name`. */
export function userOf(name: string): NamedUser {
  const slash = name.indexOf("\\");
  return slash < 0 ? { username: name } : { username: name.slice(slash + 1), domain: name.slice(0, slash) };
}

/** A refusal, for the host's error hook. */
export function refusal(message: string): CommunicationError {
  return new CommunicationError("ACCESS_DENIED", message);
}
