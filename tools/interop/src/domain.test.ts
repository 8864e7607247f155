// Groups as roles, and NTLM through winbind, against Samba's domain controller.
import { fileURLToPath } from "node:url";
import { basicHttp, createClient, implement, loadConfig, messageSecurity, netTcp, windows, wsHttp } from "indigojs";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { DOMAIN_PASSWORD, SAMBA, startDomain } from "./domain/samba.fixture.ts";
import { padded, rewriteTicket } from "./domain/tickets.fixture.ts";
import { KERBEROS } from "./kerberos.fixture.ts";
import { buildDotnet, DOTNET, describeWith, start, startForTest } from "./peers.fixture.ts";
import { saved, Who } from "./secure-transport.fixture.ts";

const MEMBER = fileURLToPath(new URL("domain/member.mjs", import.meta.url));
const SPN = "host/localhost";
const DENIED = "Access is denied.";
const http = basicHttp({ security: windows() });
const BINDINGS = [
  ["net.tcp", netTcp({ security: windows() }), 0],
  ["HTTP", http, 1],
  ["messages", wsHttp({ security: messageSecurity("windows") }), 2],
  ["HTTP, with a configuration's rule", http, 3],
];

const site = (deniedRole, attributes) => `<configuration>
<system.web><authorization><deny roles="${deniedRole}"/></authorization></system.web>
<system.serviceModel>
  <services><service name="Who">
    <endpoint address="http://127.0.0.1:0/Who.svc" binding="basicHttpBinding" contract="IWho"/>
  </service></services>
  <bindings><basicHttpBinding><binding>
    <security mode="TransportCredentialOnly"><transport clientCredentialType="Windows"/></security>
  </binding></basicHttpBinding></bindings>
  <behaviors><serviceBehaviors><behavior>
    <serviceCredentials><windowsAuthentication ${attributes}/></serviceCredentials>
  </behavior></serviceBehaviors></behaviors>
</system.serviceModel></configuration>`;

describeWith([SAMBA, KERBEROS, DOTNET], "a host in a domain", () => {
  let [domain, member, addresses] = [];

  beforeAll(async () => {
    domain = await startDomain();
    for (const [name, value] of Object.entries(domain.env)) vi.stubEnv(name, value);
    const config = saved(
      domain.path("web.config"),
      site("corp\\contractors", 'keytabFile="service.keytab" winbind="true"'),
    );
    member = start(domain.onMember([process.execPath, MEMBER, domain.keytab, config]));
    addresses = JSON.parse(await member.readLine());
  });

  afterAll(async () => {
    await member?.stop();
    await domain?.stop();
    vi.unstubAllEnvs();
  });

  const errors = async () => JSON.parse(await member.ask()).join("\n");
  const password = (username, more) => ({ domain: "CORP", username, password: DOMAIN_PASSWORD, ...more });
  const ticket = async (user, ...flags) => {
    vi.stubEnv("KRB5CCNAME", await domain.kinit(user, ...flags));
    return {};
  };
  const call = async (binding, address, credentials) => {
    await using client = createClient(Who, { address, binding, credentials, identity: { spn: SPN } });
    return await client.Who({ text: "" });
  };
  const changeTicket = (change) => rewriteTicket(domain, process.env.KRB5CCNAME, SPN, change);

  describe.each([
    ["Kerberos", ticket, "ann@CORP.TEST"],
    ["NTLM", password, "CORP\\ann"],
  ])("by %s", (mechanism, login, name) => {
    it.each(BINDINGS)("lets a group's member in and refuses another user, on %s", async (_, binding, index) => {
      const [caller, ...roles] = JSON.parse(await call(binding, addresses[index], await login("ann")));
      expect(caller).toBe(name);
      expect(roles).toContain(domain.managers);
      expect(roles.filter((role) => role.startsWith("CORP\\")).sort()).toEqual(
        ["Büro", "Domain Users", "Managers", "Printers", "Sales"].map((group) => `CORP\\${group}`),
      );
      await expect(call(binding, addresses[index], await login("bob"))).rejects.toThrow(DENIED);
    });

    it("does the same for Microsoft's client", async () => {
      const program = await buildDotnet("secure-transport");
      const answers = [];
      for (const user of ["ann", "bob"]) {
        const cache = mechanism === "NTLM" ? domain.path("none") : await domain.kinit(user);
        const peer = startForTest(["env", `KRB5_CONFIG=${domain.env.KRB5_CONFIG}`, `KRB5CCNAME=${cache}`, ...program]);
        const words = mechanism === "NTLM" ? [`CORP\\${user}`, DOMAIN_PASSWORD] : [];
        answers.push(await peer.ask("call", "netTcp", addresses[0], ...words));
      }
      expect(answers).toEqual([expect.stringContaining(domain.managers), expect.stringContaining(DENIED)]);
    });
  });

  it.each([
    ["ANN", "corp"],
    ["ann@corp.test", ""],
  ])("names %s as the domain does", async (username, typed) => {
    expect(JSON.parse(await call(http, addresses[1], password(username, { domain: typed })))[0]).toBe("CORP\\ann");
  });

  it.each([
    [password("ann", { password: "wrong" }), "NT_STATUS_WRONG_PASSWORD"],
    [password("nobody"), "NT_STATUS_NO_SUCH_USER"],
    [password("gone"), "NT_STATUS_ACCOUNT_DISABLED"],
    [password("ann\0x"), "no account can have"],
  ])("refuses the NTLM login %j", async (credentials, reason) => {
    await errors();
    await expect(call(http, addresses[1], credentials)).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    expect(await errors()).toContain(reason);
  });

  it("refuses a ticket whose groups were altered", async () => {
    // A group's last number, and its attributes.
    const entry = (sid) => Buffer.from(Uint32Array.of(Number(sid.split("-").at(-1)), 7).buffer);
    await ticket("bob");
    await changeTicket((part) => {
      entry(domain.managers).copy(part, part.indexOf(entry(domain.contractors)));
      return part;
    });
    for (const [, binding, index] of BINDINGS) {
      await errors();
      await expect(call(binding, addresses[index], {})).rejects.toThrow();
      expect(await errors()).toContain('ticket of "bob@CORP.TEST" fail their signature check');
    }
  });

  it("takes a ticket of 48 KB", async () => {
    await ticket("ann");
    await changeTicket((part) => padded(part, 48 * 1024));
    for (const [, binding, index] of BINDINGS)
      expect(await call(binding, addresses[index], {})).toContain(domain.managers);
  });

  it("refuses a ticket that leaves its groups out", async () => {
    await errors();
    await expect(call(http, addresses[3], await ticket("bob", "--no-request-pac"))).rejects.toThrow();
    expect(await errors()).toContain("does not list its groups");
  });

  it("has rules by SID with a keytab alone", async () => {
    const config = await loadConfig(
      saved(domain.path("sid.config"), site(domain.contractors, 'keytabFile="service.keytab"')),
    );
    await using host = await config.createHost(implement(Who, { Who: (_, { identity }) => identity.name }));
    await host.open();
    const { address } = host.endpoints[0];
    expect(await call(http, address, await ticket("ann"))).toBe("ann@CORP.TEST");
    await expect(call(http, address, await ticket("bob"))).rejects.toThrow(DENIED);
    await expect(call(http, address, await ticket("bob", "--no-request-pac"))).rejects.toThrow(DENIED);
  });

  it("lets no one in while winbind is down, and says why", async () => {
    await domain.halt();
    await errors();
    await expect(call(http, addresses[1], password("ann"))).rejects.toThrow("500");
    expect(await errors()).toContain("Check that winbindd runs");
  });
});
