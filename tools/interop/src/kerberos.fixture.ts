// A throwaway Kerberos realm on loopback.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { vi } from "vitest";
import { freePort } from "./free-ports.mjs";
import { run } from "./peers.fixture.ts";

export const KERBEROS = {
  name: "MIT Kerberos with gss-ntlmssp",
  probe: [
    "sh",
    "-c",
    "PATH=$PATH:/usr/sbin; command -v krb5kdc && command -v kadmin.local && command -v kinit && grep -rq ntlmssp /etc/gss",
  ],
  install: "apt-get install krb5-kdc krb5-admin-server krb5-user gss-ntlmssp",
};

export const PASSWORD = "s3cret-pw";

/**
 * Starts a KDC for INDIGO.TEST, with the user alice, who has a ticket, the user robot, and the services host/localhost,
 * HTTP/localhost and orders. `env` points a process at it, and gives GSSAPI's NTLM the user CORP\alice.
 */
export async function startRealm() {
  const folder = mkdtempSync(join(tmpdir(), "indigo-kdc-"));
  const path = (name) => join(folder, name);
  const address = `127.0.0.1:${await freePort()}`;
  const write = (name, ...lines) => {
    writeFileSync(path(name), `${lines.join("\n")}\n`);
    return path(name);
  };
  const env = {
    KRB5_CONFIG: write(
      "krb5.conf",
      "[libdefaults]",
      "default_realm = INDIGO.TEST",
      ...["dns_lookup_kdc", "dns_lookup_realm", "dns_uri_lookup", "dns_canonicalize_hostname", "rdns"].map(
        (name) => `${name} = false`,
      ),
      'qualify_shortname = ""',
      "[realms]",
      `INDIGO.TEST = {\nkdc = ${address}\n}`,
    ),
    KRB5_KDC_PROFILE: write(
      "kdc.conf",
      "[kdcdefaults]",
      `kdc_listen = ${address}`,
      `kdc_tcp_listen = ${address}`,
      "[realms]",
      `INDIGO.TEST = {\ndatabase_name = ${path("db")}\nkey_stash_file = ${path("stash")}\n}`,
      "[logging]",
      `default = FILE:${path("log")}`,
    ),
    KRB5CCNAME: `FILE:${path("tickets")}`,
    KRB5_KTNAME: `FILE:${path("no.keytab")}`,
    KRB5RCACHEDIR: folder,
    NTLM_USER_FILE: write("ntlm-users", `CORP:alice:${PASSWORD}`),
  };
  const options = { env: { ...process.env, ...env, PATH: `${process.env.PATH}:/usr/sbin` } };
  const [keytab, robotKeytab] = [path("service.keytab"), path("robot.keytab")];
  await run(["kdb5_util", "create", "-s", "-r", "INDIGO.TEST", "-P", "master"], options);
  const services = ["host/localhost", "HTTP/localhost", "orders"];
  for (const query of [
    `addprinc -pw ${PASSWORD} alice`,
    ...[...services, "robot", "host/elsewhere"].map((name) => `addprinc -randkey ${name}`),
    `ktadd -k ${keytab} ${services.join(" ")}`,
    `ktadd -k ${robotKeytab} robot`,
  ])
    await run(["kadmin.local", "-q", query], options);
  const kdc = spawn("krb5kdc", ["-n"], { ...options, stdio: "ignore", timeout: 600_000, killSignal: "SIGKILL" });
  const closed = once(kdc, "close");
  const stop = async () => {
    kdc.kill("SIGKILL");
    await closed;
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    await vi.waitFor(() => run(["sh", "-c", `echo ${PASSWORD} | kinit alice`], options), {
      timeout: 30_000,
      interval: 200,
    });
  } catch (error) {
    await stop();
    throw error;
  }
  /** A command that runs in the realm. */
  const command = (words, more = {}) => [
    "env",
    ...Object.entries({ ...env, ...more }).map((pair) => pair.join("=")),
    ...words,
  ];
  return { env, keytab, robotKeytab, path, command, stop };
}
