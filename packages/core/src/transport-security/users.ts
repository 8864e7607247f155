import type { NamedUser } from "../binding/credentials.ts";
import type { MaybeAsync } from "../channel/maybe-async.ts";

// No real domain ends so (RFC 6761, 6.4).
const NO_SUCH_DOMAIN = "no-such-domain.invalid";
const MAX_REMEMBERED = 4096;
// For each validator, the users for whom it has refused a domain that does not exist.
const choosy = new WeakMap<object, Set<string>>();

/**
 * Checks a caller that gives its name as `name` or `DOMAIN\name`, and returns the name that it has proved. The domain is
 * part of that only if the validator looks at it and refuses a made-up one: otherwise the caller could claim any.
 *
 * @param validator The application's function, which `accepts` asks.
 * @param extra More for the validator, such as the password.
 * @param accepts Whether the caller's proof is good for a user. It hands the object on as it is.
 */
export async function checkedUser<Extra extends object>(
  name: string,
  validator: object,
  extra: Extra,
  accepts: (user: NamedUser & Extra) => MaybeAsync<boolean>,
): Promise<string | undefined> {
  const slash = name.indexOf("\\");
  const username = name.slice(slash + 1);
  if (slash < 1) return (await accepts({ username, ...extra })) === true ? username : undefined;
  let looked = false;
  const user = {
    username,
    get domain() {
      looked = true;
      return name.slice(0, slash);
    },
    ...extra,
  };
  if ((await accepts(user)) !== true) return undefined;
  if (!looked) return username;
  const users = choosy.get(validator) ?? new Set();
  if (users.has(username)) return name;
  try {
    if ((await accepts({ username, domain: NO_SUCH_DOMAIN, ...extra })) === true) return username;
  } catch {
    // To fail is to refuse.
  }
  if (users.size >= MAX_REMEMBERED) users.clear();
  choosy.set(validator, users.add(username));
  return name;
}
