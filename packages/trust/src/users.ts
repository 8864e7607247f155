import { randomBytes } from "node:crypto";
import type { MaybeAsync, NamedUser } from "@indigojs/core";

const MAX_REMEMBERED = 4096;
// For each validator, the users for whom it has refused a domain that does not exist.
const choosy = new WeakMap<object, Set<string>>();

/**
 * Validates a caller named `name` or `DOMAIN\name`, and returns the verified name. The result includes the domain only
 * if the validator reads it and rejects a made-up domain. Otherwise a caller could claim any domain.
 *
 * @param validator The application's validator function, which `accepts` calls.
 * @param extra Additional fields for the validator, such as the password.
 * @param accepts Returns whether the caller's proof is valid for a user. It must pass the user object to the validator
 * unchanged.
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
  const ask = async (domain: string): Promise<boolean> => (await accepts({ username, domain, ...extra })) === true;
  const verdict = await ask(madeUp(user.domain)).catch(() => undefined);
  // A password that works once, or a validator that has just failed, is refused with any domain.
  if (verdict === true || !(await ask(user.domain).catch(() => false))) return username;
  if (users.size >= MAX_REMEMBERED) users.clear();
  if (verdict === false) choosy.set(validator, users.add(username));
  return name;
}

/** A domain that does not exist, and that passes any check of form which the given one does. */
function madeUp(like: string): string {
  const letters = Array.from(randomBytes(12), (byte) => String.fromCharCode(65 + (byte % 26))).join("");
  // No real name ends so (RFC 6761, 6.4).
  const name = like.includes(".") ? `${letters}.INVALID` : letters;
  return like === like.toUpperCase() ? name : name.toLowerCase();
}
