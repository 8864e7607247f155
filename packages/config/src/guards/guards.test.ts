import { basicHttp } from "@indigojs/bindings/basic-http";
import { createClient, ROLE_CLAIM } from "@indigojs/service-model";
import { httpAuthentication } from "@indigojs/transport-security";
import { describe, expect, it } from "vitest";
import { Calculator, calculator, load, opened, report, xml } from "../files.fixture.ts";

const BASE = "http://127.0.0.1:0/Admin/Calc.svc";
const site = (outside, security = "", behaviors = "") =>
  xml(
    `<services><service name="Calc"><endpoint binding="basicHttpBinding" contract="ICalculator"/></service></services>
<bindings><basicHttpBinding><binding>${security}</binding></basicHttpBinding></bindings>${behaviors}`,
    outside,
  );
const login = (type, mode = "TransportCredentialOnly") =>
  `<security mode="${mode}"><transport clientCredentialType="${type}"/></security>`;
const aspNet = (rules) => `<system.web><authorization>${rules}</authorization></system.web>`;
const iis = (content) => `<system.webServer><security>${content}</security></system.webServer>`;
const iisRules = (rules) => iis(`<authorization>${rules}</authorization>`);
const at = (path, content) => `<location path="${path}">${content}</location>`;
const DENY = aspNet('<deny users="?"/>');

const hostOf = async (files, options, loading) =>
  opened((await load(files, loading)).createHost(calculator, { baseAddresses: [BASE], onError() {}, ...options }));

describe("rules of authorization", () => {
  it.each([
    [DENY, "ann bob eve"],
    [aspNet('<allow users="corp\\ANN, CORP\\bob"/><deny users="*"/>'), "ann bob"],
    [aspNet('<deny users="CORP\\eve"/><allow users="*"/><deny users="CORP\\ann"/>'), "ann bob"],
    [aspNet('<allow roles="CORP\\Admins"/><deny users="*"/>'), "ann"],
    [aspNet('<deny roles="Admins"/>'), "bob eve"],
    [aspNet('<allow users="*" verbs="GET"/><allow users="CORP\\bob" verbs="GET, POST"/><deny users="*"/>'), "bob"],
    [aspNet('<deny user="CORP\\eve"/>'), ""],
    [aspNet('<deny users="*"/>') + at("Admin", aspNet('<allow users="CORP\\bob"/>')), "bob"],
    [at("Admin/Calc.svc", aspNet('<deny users="CORP\\bob"/>')) + at("Admin", aspNet('<allow users="*"/>')), "ann eve"],
    [at("admin\\", aspNet('<deny users="*"/>')), ""],
    [at("Other", aspNet('<deny users="*"/>')) + at("Admin/Other.svc", aspNet('<deny users="*"/>')), "ann bob eve"],
    [iisRules('<add accessType="Deny" users="CORP\\eve"/>'), "ann bob"],
    [iisRules('<remove users="*" roles="" verbs=""/><add accessType="Allow" roles="CORP\\Admins"/>'), "ann"],
    [
      iisRules('<add accessType="Deny" users="CORP\\ann"/>') +
        at("Admin", iisRules('<add accessType="Allow" users="CORP\\ann"/>')),
      "bob eve",
    ],
    [iisRules("<clear/>"), ""],
  ])("%s admits: %s", async (outside, admitted) => {
    const host = await hostOf(site(outside, login("Basic")), {
      credentials: { checkPassword: ({ domain }) => domain === "CORP" },
      claimsOf: ({ name }) => (name === "CORP\\ann" ? [{ type: ROLE_CLAIM, value: "CORP\\Admins" }] : []),
    });
    const names = [];
    for (const username of ["ann", "bob", "eve"]) {
      const binding = basicHttp({ security: httpAuthentication("basic") });
      await using client = createClient(Calculator, {
        address: host.endpoints[0].address,
        binding,
        credentials: { domain: "CORP", username, password: "" },
      });
      await client.Who().then(
        () => names.push(username),
        (error) => expect(error.message).toBe("Access is denied."),
      );
    }
    expect(names.join(" ")).toBe(admitted);
  });

  it("deny a user whose domain the validator has not checked", async () => {
    const host = await hostOf(site(aspNet('<deny users="CORP\\eve"/>'), login("Basic")), {
      credentials: { checkPassword: () => true },
    });
    await using client = createClient(Calculator, {
      address: host.endpoints[0].address,
      binding: host.endpoints[0].binding,
      credentials: { username: "eve", password: "" },
    });
    await expect(client.Who()).rejects.toThrow("Access is denied.");
  });

  it("need claimsOf when they name roles", async () => {
    await expect(hostOf(site(aspNet('<deny roles="Guests"/>'), login("Basic")))).rejects.toThrow(
      "Give the host claimsOf",
    );
  });

  // Windows always knows the names of groups, and has no keytabs.
  it.skipIf(process.platform === "win32")(
    "take Windows callers' roles from the domain, if it can tell them",
    async () => {
      const hostWith = (role, credentials) =>
        hostOf(site(aspNet(`<deny roles="${role}"/>`), login("Windows")), { credentials });
      await expect(hostWith("CORP\\Guests", { keytab: "any" })).rejects.toThrow("write each group as its SID");
      await expect(hostWith("S-1-5-21-1-2-3-514", { passwordOf: () => "" })).rejects.toThrow("Give the host claimsOf");
    },
  );

  it("keep the metadata from anonymous callers too", async () => {
    const behaviors =
      '<behaviors><serviceBehaviors><behavior><serviceMetadata httpGetEnabled="true"/></behavior></serviceBehaviors></behaviors>';
    const statusWith = async (outside) => {
      const host = await hostOf(site(outside, login("Basic"), behaviors), {
        credentials: { checkPassword: () => true },
      });
      const response = await fetch(`${host.endpoints[0].address}?wsdl`);
      await response.text();
      return response.status;
    };
    expect([await statusWith(""), await statusWith(DENY)]).toEqual([200, 405]);
  });
});

const ANONYMOUS_OFF = iis(
  '<authentication><anonymousAuthentication enabled="false"/><windowsAuthentication enabled="true"/></authentication>',
);

it.each([
  ["authorization", DENY],
  ["authorization", at("Admin", iisRules('<add accessType="Deny" users="?"/>'))],
  ["authentication", ANONYMOUS_OFF],
  ["authentication", ANONYMOUS_OFF, login("Basic")],
  [
    "authentication",
    '<system.web><authentication mode="Forms"/><authorization><deny users="?"/></authorization></system.web>',
    login("Basic"),
  ],
  ["ipSecurity", iis('<ipSecurity allowUnlisted="false"/>')],
  ["ipSecurity", at("Admin/Calc.svc", iis('<ipSecurity><add ipAddress="203.0.113.7"/></ipSecurity>'))],
  ["handlers", '<system.webServer><handlers accessPolicy="Read"/></system.webServer>'],
  ["handlers", "<system.webServer><handlers><clear/></handlers></system.webServer>"],
  ["serverRuntime", '<system.webServer><serverRuntime enabled="false"/></system.webServer>'],
  ["httpRuntime", '<system.web><httpRuntime enable="false"/></system.web>'],
  [
    "rewrite",
    '<system.webServer><rewrite><rules><rule><conditions><add input="{REMOTE_ADDR}" pattern="^10"/></conditions><action type="Rewrite" url="no.html"/></rule></rules></rewrite></system.webServer>',
  ],
  ["dynamicIpSecurity", iis('<dynamicIpSecurity><denyByRequestRate enabled="true"/></dynamicIpSecurity>')],
  ["access", iis('<access sslFlags="Ssl"/>')],
  [
    "requestFiltering",
    iis('<requestFiltering><hiddenSegments><add segment="Admin"/></hiddenSegments></requestFiltering>'),
  ],
  [
    "rewrite",
    '<system.webServer><rewrite><rules><rule name="a"><action type="AbortRequest"/></rule></rules></rewrite></system.webServer>',
  ],
  ["ApiKeys", '<system.webServer><modules><add name="ApiKeys" type="Shop.ApiKeys"/></modules></system.webServer>'],
  ["ApiKeys", '<system.web><httpModules><add name="ApiKeys" type="Shop.ApiKeys"/></httpModules></system.web>'],
  ["authorization", '<system.web><authorization configSource="missing.config"/></system.web>'],
])("hosts nothing until %s is handled elsewhere: %s %s", async (name, outside, security = "") => {
  const file = site(outside, security);
  const advice = `pass handledElsewhere: ["${name}"]`;
  const options = { credentials: { checkPassword: () => true } };
  expect((await report(file)).endpoints[0]).toMatchObject({ supported: false });
  await expect(hostOf(file, options)).rejects.toThrow(advice);
  await expect(hostOf(file, { ...options, skipUnsupported: true }, { handledElsewhere: ["other"] })).rejects.toThrow(
    advice,
  );
  expect((await hostOf(file, options, { handledElsewhere: [name] })).state).toBe("opened");
});

it.each([
  [ANONYMOUS_OFF, login("Windows")],
  [iis('<access sslFlags="Ssl, Ssl128"/>'), login("None", "Transport")],
  [iis('<access sslFlags="Ssl, SslRequireCert"/>'), login("Certificate", "Transport")],
  [iis('<ipSecurity/><access/><requestFiltering><requestLimits maxAllowedContentLength="1"/></requestFiltering>'), ""],
  [
    '<system.web><authentication mode="Windows"/><authorization><allow users="*"/><deny users="?"/></authorization></system.web>',
    "",
  ],
  [
    '<system.webServer><modules><add name="R" type="System.Web.Routing.UrlRoutingModule, System.Web"/></modules></system.webServer>',
    "",
  ],
  [at("Login.aspx", DENY), ""],
])("supports an endpoint that meets %s", async (outside, security) => {
  expect((await report(site(outside, security))).endpoints[0].reason).toBeNull();
});

it("reads a guard from its configSource", async () => {
  const files = {
    "web.config": site('<system.web><authorization configSource="Who.config"/></system.web>'),
    "who.config": '<authorization><deny users="?"/></authorization>',
  };
  await expect(hostOf(files)).rejects.toThrow(/who\.config:1: <authorization> refuses anonymous callers/i);
});

it("asks where a service lay, when a location may cover it", async () => {
  const file = site(at("Admin", DENY));
  const baseAddresses = ["http://127.0.0.1:0/calc"];
  await expect(hostOf(file, { baseAddresses })).rejects.toThrow("may cover the service");
  await expect(hostOf(file, { baseAddresses, path: "Admin/Calc.svc" })).rejects.toThrow("refuses anonymous callers");
  expect((await hostOf(file, { baseAddresses, path: "Calc.svc" })).state).toBe("opened");
});

it("lets a location that may lie deeper in the address close a service, and not open it", async () => {
  const baseAddresses = ["http://127.0.0.1:0/App/Admin/Calc.svc"];
  await expect(hostOf(site(at("Admin", DENY)), { baseAddresses })).rejects.toThrow("refuses anonymous");
  const file = site(DENY + at("Calc.svc", aspNet('<allow users="*"/>')));
  await expect(hostOf(file, { baseAddresses })).rejects.toThrow("refuses anonymous");
  await expect(hostOf(file, { baseAddresses, path: "" })).rejects.toThrow("must be a path within the application");
  expect((await hostOf(file, { baseAddresses, path: "Calc.svc" })).state).toBe("opened");
});

it("guards default endpoints, and says so of a file that lists none", async () => {
  expect(await report(xml("", DENY))).toMatchObject({
    endpoints: [],
    obstacles: [expect.stringContaining("refuses anonymous")],
  });
  expect((await report(xml(""))).obstacles).toBeUndefined();
  await expect(hostOf(xml("", DENY))).rejects.toThrow("refuses anonymous callers");
  expect(
    (await hostOf(xml("", DENY), { baseAddresses: ["net.tcp://127.0.0.1:0/"], credentials: { passwordOf() {} } }))
      .state,
  ).toBe("opened");
});
