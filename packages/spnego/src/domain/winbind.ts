// Samba's winbind, through libwbclient (wbclient.h). It asks a domain controller as the machine that has joined.
import { ConfigurationError } from "@indigojs/core";
import { denied } from "../context.ts";
import { type Koffi, Lane, loadKoffi, type Native } from "../native.ts";
import type { NtlmAccounts, NtlmProof, ProvedUser, ServerNames } from "../ntlm/accounts.ts";
import { type RolesOf, rolesByName } from "./roles.ts";
import { isEnabled, MAX_SID_SIZE, readSid, writeSid } from "./sids.ts";

const FILE = "libwbclient.so.0";
const [NOT_FOUND, AUTH_ERROR] = [7, 10];
const LEVEL_RESPONSE = 3;
// A service that runs as NetworkService calls with its machine's account.
const ALLOW_MACHINES = 0x20 | 0x800;
const GUEST = 1;
// These say nothing of the caller: the domain is out of reach, or does not know this machine.
const OUTAGE = /ACCESS_DENIED|NO_LOGON_SERVERS|DOMAIN_CONTROLLER|TRUST_SAM|TRUSTED_|NETLOGON_NOT|TIMEOUT|UNREACHABLE/;

interface UserInfo {
  readonly flags: number;
  readonly account: string;
  readonly domain: string;
  readonly sessionKey: Uint8Array;
  readonly sidCount: number;
  readonly sids: bigint;
}

function layouts({ struct, array }: Koffi) {
  return {
    details: struct({ version: "uint32", build: "str", separator: "char", computer: "str", domain: "str", dns: "str" }),
    login: struct({
      ...{ account: "str", domain: "str", workstation: "str", flags: "uint32", control: "uint32", level: "int" },
      response: struct({ nonce: array("uint8", 8), ntSize: "uint32", nt: "void *", lmSize: "uint32", lm: "void *" }),
    }),
    user: struct({
      ...{ flags: "uint32", account: "str", principal: "str", fullName: "str", domain: "str", dnsDomain: "str" },
      ...{ accountFlags: "uint32", sessionKey: array("uint8", 16), lmKey: array("uint8", 8) },
      ...{ counts: array("uint16", 2), times: array("uint64", 6), places: array("void *", 5) },
      ...{ sidCount: "uint32", sids: "void *" },
    }),
    failure: struct({ status: "uint32", name: "str" }),
  };
}

/** Has the domain check NTLM logins, and name groups. */
export class Winbind implements NtlmAccounts {
  readonly rolesOf: RolesOf = rolesByName(
    (sids) => this.#lookUp(sids),
    async (domain) => this.#check(await this.#lane.call(this.#functions.ping, domain ?? null, null)),
  );
  readonly #koffi: Koffi;
  readonly #layouts: Record<keyof ReturnType<typeof layouts>, unknown>;
  readonly #functions: Record<"details" | "authenticate" | "lookUp" | "ping" | "describe" | "free", Native>;
  readonly #lane = new Lane("the domain controller");
  #names: ServerNames | undefined;

  constructor() {
    const koffi = loadKoffi("credentials.winbind");
    let library: ReturnType<Koffi["load"]>;
    try {
      library = koffi.load(FILE);
    } catch (cause) {
      throw new ConfigurationError(
        `credentials.winbind needs Samba's library ${FILE}. Install winbind, and join the machine to the domain.`,
        { cause },
      );
    }
    this.#koffi = koffi;
    this.#layouts = layouts(koffi);
    const out = koffi.inout(koffi.pointer("void *"));
    this.#functions = {
      details: library.func("wbcInterfaceDetails", "int", [out]),
      authenticate: library.func("wbcAuthenticateUserEx", "int", [koffi.pointer(this.#layouts.login), out, out]),
      lookUp: library.func("wbcLookupSid", "int", ["void *", out, out, "void *"]),
      ping: library.func("wbcPingDc", "int", ["str", "void *"]),
      describe: library.func("wbcErrorString", "str", ["int"]),
      free: library.func("wbcFreeMemory", "void", ["void *"]),
    };
  }

  // A domain controller refuses a response that was made for another server than the one that asks.
  async names(): Promise<ServerNames> {
    if (this.#names) return this.#names;
    const details = [null];
    this.#check(await this.#lane.call(this.#functions.details, details));
    const { computer, domain, dns } = this.#take<Record<"computer" | "domain" | "dns", string>>(details, "details");
    this.#names = { computer, domain, dnsDomain: dns || domain };
    return this.#names;
  }

  async verify({ name, username, domain, workstation, nonce, response }: NtlmProof): Promise<ProvedUser> {
    const user = `The user ${JSON.stringify(name)}`;
    // C would end the name there.
    if (`${name}${workstation}`.includes("\0")) throw denied(`${user} has a name that no account can have.`);
    const login = {
      ...{ account: username, domain, workstation, flags: 0, control: ALLOW_MACHINES, level: LEVEL_RESPONSE },
      response: { nonce, ntSize: response.length, nt: response, lmSize: 0, lm: null },
    };
    const [found, failure] = [[null], [null]];
    const status = await this.#lane.call(this.#functions.authenticate, login, found, failure);
    const reason = failure[0] ? this.#take<{ name: string }>(failure, "failure").name : undefined;
    if (status === AUTH_ERROR && !OUTAGE.test(`${reason}`))
      throw denied(`${user} was refused by the domain controller (${reason}).`);
    this.#check(status, reason);
    const info = this.#koffi.decode<UserInfo>(found[0], this.#layouts.user);
    const size = MAX_SID_SIZE + 4;
    const list = Buffer.from(new Uint8Array(this.#koffi.view(info.sids, size * info.sidCount)));
    this.#functions.free(found[0]);
    if (info.flags & GUEST) throw denied(`${user} is unknown, and the domain would let it in as a guest.`);
    // The user's own SID comes first, and then that of its primary group, which has no attributes.
    const groups = Array.from({ length: info.sidCount }, (_, index) => list.subarray(size * index))
      .filter((entry, index) => index === 1 || (index > 1 && isEnabled(entry.readUInt32LE(MAX_SID_SIZE))))
      .map(readSid);
    const claims = await this.rolesOf([...new Set(groups)]);
    return {
      key: Buffer.from(info.sessionKey),
      identity: { name: `${info.domain}\\${info.account}`, kind: "windows", claims },
    };
  }

  async #lookUp(sids: readonly string[]): Promise<(string | undefined)[]> {
    const names: (string | undefined)[] = [];
    // The call that takes a list leaves the domain out on a domain controller, and fails for a SID that has no name.
    for (const sid of sids) {
      const parts = [[null], [null]];
      const status = await this.#lane.call(this.#functions.lookUp, writeSid(sid), ...parts, Buffer.alloc(4));
      if (status !== NOT_FOUND) this.#check(status);
      const texts = status === 0 ? parts.map((part) => this.#takeText(part)) : undefined;
      names.push(texts?.filter(Boolean).join("\\"));
    }
    return names;
  }

  /** Reads what the library has allocated, and frees it. */
  #take<T>([pointer]: unknown[], layout: keyof ReturnType<typeof layouts>): T {
    const value = this.#koffi.decode<T>(pointer, this.#layouts[layout]);
    this.#functions.free(pointer);
    return value;
  }

  #takeText([pointer]: unknown[]): string {
    const text = this.#koffi.decode<string>(pointer, "char", -1);
    this.#functions.free(pointer);
    return text;
  }

  #check(status: number, reason?: string): void {
    if (status === 0) return;
    throw new ConfigurationError(
      `Winbind could not ask the domain (${reason ?? this.#functions.describe(status)}). Check that winbindd runs, that "wbinfo --ping-dc" succeeds, and that this process is in the group winbindd_priv.`,
    );
  }
}

let loaded: Winbind | undefined;

/** Loads the library on first use, or throws a `ConfigurationError` that says what is missing. */
export function winbind(): Winbind {
  loaded ??= new Winbind();
  return loaded;
}
