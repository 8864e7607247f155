import { type CallerIdentity, ConfigurationError } from "@indigojs/core";
import { denied } from "../context.ts";
import { rolesByName } from "../domain/roles.ts";
import { isEnabled, readSid, writeSid } from "../domain/sids.ts";
import { describe, sspi } from "./library.ts";

const [TOKEN_USER, TOKEN_GROUPS] = [1, 2];
const LOGON_SESSION = 0xc0000000;
// ANONYMOUS LOGON, and the Guest of any machine or domain.
const NOBODY = /^S-1-5-(?:7|21-.*-501)$/;
const FORCE_REDISCOVERY = 1;
const MAX_NAME = 512;

/** The SIDs of a token's `TOKEN_USER` or `TOKEN_GROUPS`, with their attributes. */
function sidsOf(token: bigint, kind: number): [string, number][] {
  const { GetTokenInformation, address } = sspi();
  const size = Buffer.alloc(4);
  GetTokenInformation(token, kind, null, 0, size);
  const bytes = Buffer.alloc(size.readUInt32LE());
  if (!GetTokenInformation(token, kind, bytes, bytes.length, size))
    throw new ConfigurationError("Windows did not let this process read its caller's token.");
  const [count, first] = kind === TOKEN_GROUPS ? [bytes.readUInt32LE(), 8] : [1, 0];
  return Array.from({ length: count }, (_, index) => {
    const at = first + 16 * index;
    return [readSid(bytes.subarray(Number(bytes.readBigUInt64LE(at) - address(bytes)))), bytes.readUInt32LE(at + 8)];
  });
}

async function nameOf(sid: string): Promise<string | undefined> {
  const { LookupAccountSidW, lanes } = sspi();
  const [name, domain] = [Buffer.alloc(2 * MAX_NAME), Buffer.alloc(2 * MAX_NAME)];
  const [nameSize, domainSize] = [Uint32Array.of(MAX_NAME), Uint32Array.of(MAX_NAME)];
  const results = [name, nameSize, domain, domainSize, Buffer.alloc(4)];
  if (!(await lanes.service.call(LookupAccountSidW, null, writeSid(sid), ...results))) return undefined;
  const parts = [domain, name].map((bytes) => bytes.toString("utf16le").split("\0", 1)[0]);
  return parts.filter(Boolean).join("\\");
}

async function checkDomainAnswers(domain: string | undefined): Promise<void> {
  const { DsGetDcNameW, NetApiBufferFree, lanes } = sspi();
  const found = Buffer.alloc(8);
  const error = await lanes.service.call(DsGetDcNameW, null, domain ?? null, null, null, FORCE_REDISCOVERY, found);
  if (error !== 0)
    throw new ConfigurationError(`Windows found no domain controller to name a caller's groups (error ${error}).`);
  NetApiBufferFree(found.readBigUInt64LE());
}

const rolesOf = rolesByName(async (sids) => {
  const names = [];
  for (const sid of sids) names.push(await nameOf(sid));
  return names;
}, checkDomainAnswers);

/** The user whom a service's context has let in, with its groups as roles. */
export async function callerOf(context: Buffer): Promise<CallerIdentity> {
  const handle = Buffer.alloc(8);
  const status = sspi().QuerySecurityContextToken(context, handle);
  if (status !== 0) throw new ConfigurationError(`Windows does not say who the caller is: ${describe(status)}.`);
  const token = handle.readBigUInt64LE();
  let user: string;
  let groups: string[];
  try {
    [[user]] = sidsOf(token, TOKEN_USER) as [[string, number]];
    groups = sidsOf(token, TOKEN_GROUPS).flatMap(([sid, attributes]) =>
      isEnabled(attributes) && !(attributes & LOGON_SESSION) ? sid : [],
    );
  } finally {
    sspi().CloseHandle(token);
  }
  if (NOBODY.test(user)) throw denied("A client logged in anonymously or as a guest, and this endpoint needs a user.");
  const name = await nameOf(user);
  if (!name) throw new ConfigurationError(`Windows has no name for the caller ${user}. Check that its domain answers.`);
  return { name, kind: "windows", claims: await rolesOf(groups) };
}
