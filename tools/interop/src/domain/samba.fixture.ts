// A throwaway Active Directory domain on loopback, served by Samba. It needs root.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { vi } from "vitest";
import { freePorts } from "../free-ports.mjs";
import { run } from "../peers.fixture.ts";

export const SAMBA = {
  name: "Samba's domain controller, run as root",
  probe: [
    "sh",
    "-c",
    "PATH=$PATH:/usr/sbin; command -v samba && command -v winbindd && test -d /usr/share/samba/setup && unshare --mount true",
  ],
  install: "apt-get install samba samba-ad-provision samba-dsdb-modules samba-vfs-modules winbind",
};

export const DOMAIN_PASSWORD = "S3cret-pw-1";

// Ann is in Managers through Sales.
const ACCOUNTS = `
import ldb, sys
from samba import dsdb
from samba.auth import system_session
from samba.dcerpc import security
from samba.ndr import ndr_unpack
from samba.param import LoadParm
from samba.samdb import SamDB

lp = LoadParm()
lp.load(sys.argv[1])
db = SamDB(session_info=system_session(), lp=lp)
for user in ["ann", "bob", "gone", "orders"]:
    db.newuser(user, sys.argv[2])
db.disable_account("(sAMAccountName=gone)")
for group, member in [("Sales", "ann"), ("Managers", "Sales"), ("Büro", "ann"), ("Contractors", "bob")]:
    db.newgroup(group)
    db.add_remove_group_members(group, [member])
db.newgroup("Printers", grouptype=dsdb.GTYPE_SECURITY_DOMAIN_LOCAL_GROUP)
db.add_remove_group_members("Printers", ["Sales"])
db.modify_ldif(f"""dn: CN=orders,CN=Users,{db.domain_dn()}
changetype: modify
replace: servicePrincipalName
servicePrincipalName: host/localhost
servicePrincipalName: HTTP/localhost
-
replace: msDS-SupportedEncryptionTypes
msDS-SupportedEncryptionTypes: 16
""")
for name in ["Managers", "Contractors"]:
    group = db.search(db.domain_dn(), ldb.SCOPE_SUBTREE, f"(sAMAccountName={name})", ["objectSid"])[0]
    print(ndr_unpack(security.dom_sid, group["objectSid"][0]))
`;

/** Starts the domain CORP, or CORP.TEST, with the users ann, bob and gone, and the service's account orders. */
export async function startDomain() {
  const folder = mkdtempSync(join(tmpdir(), "indigo-dc-"));
  chmodSync(folder, 0o755);
  const path = (name) => join(folder, name);
  const [port, kpasswdPort, rpcPort] = await freePorts(3);
  const settings = {
    interfaces: "127.0.0.1",
    "bind interfaces only": "yes",
    "server services": "kdc, rpc, winbindd",
    "dcerpc endpoint servers": "netlogon, samr, lsarpc",
    "krb5 port": port,
    "kpasswd port": kpasswdPort,
    "rpc server port": rpcPort,
    "pid directory": folder,
    "ncalrpc dir": path("ncalrpc"),
    "winbindd socket directory": path("winbindd"),
    "log file": path("log"),
    // Permissions are kept in a file, since the folder may not have extended attributes.
    "vfs objects": "acl_xattr xattr_tdb",
    "xattr_tdb:file": path("xattr.tdb"),
  };
  const env = { KRB5_CONFIG: path("krb5.conf"), KRB5RCACHEDIR: folder };
  writeFileSync(
    env.KRB5_CONFIG,
    `[libdefaults]
    default_realm = CORP.TEST
    dns_lookup_kdc = false
    dns_lookup_realm = false
    dns_uri_lookup = false
    dns_canonicalize_hostname = false
    rdns = false
    qualify_shortname = ""
    [realms]
    CORP.TEST = {
      kdc = 127.0.0.1:${port}
    }\n`,
  );
  const options = { env: { ...process.env, ...env, PATH: `${process.env.PATH}:/usr/sbin` }, timeout: 250_000 };
  const [conf, keytab] = [path("etc/smb.conf"), path("service.keytab")];
  writeFileSync(path("empty.conf"), "");
  await run(
    [
      ...["samba-tool", "domain", "provision", "--realm=CORP.TEST", "--domain=CORP", "--dns-backend=NONE"],
      ...["--host-name=dc", "--host-ip=127.0.0.1", `--targetdir=${folder}`, `--configfile=${path("empty.conf")}`],
      ...Object.entries(settings).map(([name, value]) => `--option=${name}=${value}`),
    ],
    options,
  );
  const [managers, contractors] = (
    await run(["/usr/bin/python3", "-c", ACCOUNTS, conf, DOMAIN_PASSWORD], options)
  ).split("\n");
  for (const name of ["host/localhost", "HTTP/localhost"])
    await run(["samba-tool", "domain", "exportkeytab", keytab, `--principal=${name}`, "-s", conf], options);

  // In this mode, Samba and its children end when their input does.
  const samba = spawn("samba", ["--interactive", "--model=single", "--maximum-runtime=900", "-s", conf], {
    env: options.env,
    stdio: ["pipe", "pipe", "ignore"],
  });
  // Its children hold the output too, so it closes when the last of them has ended.
  samba.stdout.resume();
  const closed = once(samba, "close");
  const halt = async () => {
    samba.stdin.end();
    await closed;
  };
  const stop = async () => {
    await halt();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  /** A command on a member of the domain. Winbind's library looks in /run alone, so the command gets a /run of its own. */
  const onMember = (words) => [
    ...["env", ...Object.entries(env).map((pair) => pair.join("=")), "unshare", "--mount", "sh", "-c"],
    'mount -t tmpfs none /run && mkdir -p /run/samba/winbindd && mount --bind "$0" /run/samba/winbindd && exec "$@"',
    path("winbindd"),
    ...words,
  ];
  /** Logs a user in, and gives the cache of its tickets. */
  const kinit = async (user, ...flags) => {
    const cache = path(`${user}${flags.join("")}.tickets`);
    await run(["sh", "-c", `echo ${DOMAIN_PASSWORD} | kinit -c "$@"`, "sh", cache, ...flags, user], options);
    return cache;
  };
  try {
    const patience = { timeout: 60_000, interval: 300 };
    await vi.waitFor(() => kinit("ann"), patience);
    await vi.waitFor(() => run(onMember(["wbinfo", "--sid-to-name", managers])), patience);
  } catch (error) {
    await stop();
    throw error;
  }
  return { env, keytab, managers, contractors, path, onMember, kinit, halt, stop };
}
