import { type Claim, ROLE_CLAIM } from "@indigojs/core";

/** Returns each SID's name, as `CORP\Managers`, if it has one. */
export type NameLookup = (sids: readonly string[]) => Promise<readonly (string | undefined)[]>;

/** Returns the role claims of a caller's groups. */
export type RolesOf = (sids: readonly string[]) => Promise<Claim[]>;

const REMEMBERED_MS = 300_000;
const MAX_REMEMBERED = 50_000;

// S-1-5-21-0-0-0 holds marks of how a user logged in, which have no names.
const OF_A_DOMAIN = /^S-1-5-21-(?!0-0-0-)/;

const role = (value: string): Claim => ({ type: ROLE_CLAIM, value });

/** Each group is a role by its SID. */
export const rolesBySid: RolesOf = async (sids) => sids.map(role);

/**
 * Each group is a role by its SID and by its name. Names are remembered for a while; who is in a group never is.
 *
 * @param checkDomain Rejects if a domain is out of reach, which is the machine's own when it has no name. A lookup then
 * answers as it does for a group that is gone, and the caller would get past a rule that denies the group by its name.
 */
export function rolesByName(lookUp: NameLookup, checkDomain: (name: string | undefined) => Promise<void>): RolesOf {
  let known = new Map<string, Claim[]>();
  let forgetAt = 0;
  return async (sids) => {
    if (Date.now() >= forgetAt || known.size > MAX_REMEMBERED) {
      known = new Map();
      forgetAt = Date.now() + REMEMBERED_MS;
    }
    // Another login may begin a new table while this one waits.
    const table = known;
    const missing = sids.filter((sid) => !table.has(sid));
    let names = missing.length > 0 ? await lookUp(missing) : [];
    const nameless = missing.filter((sid, index) => OF_A_DOMAIN.test(sid) && !names[index]);
    if (nameless.length > 0) {
      // The machine's own domain names those that it trusts. A SID of any other is history, and has no one to ask.
      const domains = await lookUp([...new Set(nameless.map((sid) => sid.replace(/-\d+$/, "")))]);
      for (const name of new Set([undefined, ...domains])) await checkDomain(name?.split("\\")[0]);
      // The domain may have come back since the first answer.
      const again = await lookUp(missing);
      names = names.map((name, index) => name ?? again[index]);
    }
    for (const [index, sid] of missing.entries()) table.set(sid, [sid, names[index] ?? []].flat().map(role));
    return sids.flatMap((sid) => table.get(sid) as Claim[]);
  };
}
