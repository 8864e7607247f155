import { denied } from "../context.ts";
import { groupsIn } from "../domain/logon-info.ts";
import { bytes, empty, GssFailure, gss, type Handle } from "./library.ts";

const LOGON_INFO = "urn:mspac:logon-info";

/**
 * The SIDs of the groups in an accepted ticket's PAC, or `undefined` if it lists none. MIT's library has checked the
 * PAC's signature with the service's key, and that it was made for this ticket's client. It names the parts of a PAC
 * that failed, and withholds them.
 */
export function groupsOf(caller: Handle, name: string): string[] | undefined {
  const attributes: [Handle] = [null];
  gss().call("inquire_name", caller, [0], null, attributes);
  if (!gss().takeSet(attributes).map(String).includes(LOGON_INFO)) return undefined;
  const [verified, value] = [[0], empty()];
  try {
    gss().call("get_name_attribute", caller, bytes(LOGON_INFO), verified, [0], value, null, [0xffffffff]);
  } catch (thrown) {
    if (!(thrown instanceof GssFailure)) throw thrown;
  }
  const logonInfo = gss().take(value);
  if (!verified[0] || logonInfo.length === 0)
    throw denied(`The groups in the Kerberos ticket of ${JSON.stringify(name)} fail their signature check.`);
  return groupsIn(logonInfo);
}
