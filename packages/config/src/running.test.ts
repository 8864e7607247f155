import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { basicHttp } from "@indigojs/bindings/basic-http";
import { operation, serviceContract, t } from "@indigojs/contract";
import { Message } from "@indigojs/core";
import { importMetadata } from "@indigojs/metadata";
import { createClient, implement, ServiceHost } from "@indigojs/service-model";
import { describe, expect, it, onTestFinished } from "vitest";
import { Calculator, calculator, load, opened, xml } from "./files.fixture.ts";

function clientFor(config, options) {
  const client = config.createClient(Calculator, options);
  onTestFinished(() => client.$abort());
  return client;
}

const behaviorsOf = (service, endpoint = "") =>
  `<behaviors><serviceBehaviors><behavior>${service}</behavior></serviceBehaviors><endpointBehaviors><behavior>${endpoint}</behavior></endpointBehaviors></behaviors>`;

function both(scheme, kind, binding, more = "") {
  const endpoint = `<endpoint name="main" address="${scheme}://127.0.0.1:0/calc" binding="${kind}" contract="Shop.ICalculator"/>`;
  return xml(`<services><service name="Shop.Calculator">${endpoint}</service></services><client>${endpoint}</client>
    <bindings><${kind}><binding>${binding}</binding></${kind}></bindings>${more}`);
}

const USER = behaviorsOf("", `<clientCredentials><userName userName="ann" password="\${SECRET}"/></clientCredentials>`);
const credentials = {
  checkPassword: ({ password }) => password === " s3cret",
  passwordOf: () => " s3cret",
};

it.each([
  ["SOAP 1.1", both("http", "basicHttpBinding", "")],
  ["reliable SOAP 1.2", both("http", "ws2007HttpBinding", '<security mode="None"/><reliableSession enabled="true"/>')],
  [
    "durable SOAP 1.2",
    both("net.tcp", "customBinding", '<reliableSession><sqliteStore path="d.db"/></reliableSession><tcpTransport/>'),
  ],
  ["ann reliable SOAP 1.2", both("http", "wsHttpBinding", '<reliableSession enabled="true"/>', USER)],
  ["ann SOAP 1.2", both("net.tcp", "netTcpBinding", "", USER)],
  [
    "ann SOAP 1.1",
    both(
      "http",
      "basicHttpBinding",
      '<security mode="TransportCredentialOnly"><transport clientCredentialType="Digest"/></security>',
      USER,
    ),
  ],
])("runs the same service and client as %s", async (expected, file) => {
  const config = await load(file, { env: { SECRET: " s3cret" } });
  expect(existsSync(join(dirname(config.file), "d.db"))).toBe(false);
  const host = await opened(config.createHost(calculator, { credentials }));
  const client = clientFor(config, { endpoint: "main", address: host.endpoints[0].address });
  expect([await client.Add({ a: 1, b: 2 }), await client.Who()]).toEqual([3, expected]);
  await client.$close();
  await host.close();
});

it("puts code over configuration", async () => {
  const config = await load(
    both("http", "basicHttpBinding", "", behaviorsOf('<serviceDebug includeExceptionDetailInFaults="true"/>')),
  );
  const failure = async (options) => {
    const host = await opened(config.createHost(calculator, { onError() {}, ...options }));
    return clientFor(config, { address: host.endpoints[0].address })
      .Add({ a: -1, b: 0 })
      .catch(({ message }) => message);
  };
  expect(await failure({})).toContain("negative");
  expect(await failure({ includeExceptionDetail: false })).not.toContain("negative");
});

it("demands of code what stands in for a validator or a stored certificate", async () => {
  const custom =
    '<userNameAuthentication userNamePasswordValidationMode="Custom" customUserNamePasswordValidatorType="A, B"/>';
  const config = await load(
    both(
      "http",
      "basicHttpBinding",
      "",
      behaviorsOf(`<serviceCredentials>${custom}<serviceCertificate findValue="x"/></serviceCredentials>`),
    ),
  );
  await expect(config.createHost(calculator)).rejects.toThrow(/credentials.checkPassword.*\n.*no certificate store/);
  await expect(config.createHost(calculator, { credentials })).rejects.toThrow(/^[^\n]*no certificate store/);
});

it("says which names there are", async () => {
  const config = await load(both("http", "basicHttpBinding", ""));
  expect(() => config.createClient(Calculator, "mian")).toThrow("Did you mean main?");
  const baseAddresses = ["http://127.0.0.1:0/"];
  await expect(config.createHost(calculator, { name: "Calculater", baseAddresses })).rejects.toThrow(
    "Did you mean Calculator?",
  );
});

it("opens no part of a service that has an unsupported endpoint, unless told to", async () => {
  const udp = '<endpoint address="soap.udp://localhost/" binding="udpBinding" contract="ICalculator"/>';
  const config = await load(both("http", "basicHttpBinding", "").replace("</service>", `${udp}$&`));
  await expect(config.createHost(calculator)).rejects.toThrow(/app.config:2: <udpBinding> is not supported/);
  expect((await config.createHost(calculator, { skipUnsupported: true })).endpoints).toHaveLength(1);
});

it("gives default endpoints by the protocol mapping, with the binding that has no name", async () => {
  const config = await load(
    xml(`<protocolMapping><add scheme="http" binding="wsHttpBinding"/></protocolMapping>
    <bindings><wsHttpBinding><binding><security mode="None"/></binding></wsHttpBinding></bindings>`),
  );
  const host = await config.createHost(calculator, {
    baseAddresses: ["http://127.0.0.1:0/a", "net.tcp://127.0.0.1:0/a"],
  });
  expect(host.endpoints.map(({ binding }) => binding.name)).toEqual(["wsHttp", "netTcp"]);
  expect(host.endpoints[1].binding.transport.options.security.name).toBe("windows");
});

it("serves metadata at the base address and at the MEX endpoint, as WCF does", async () => {
  const config = await load(
    xml(`<services><service name="Calculator">
      <host><baseAddresses><add baseAddress="http://127.0.0.1:0/calc"/><add baseAddress="net.tcp://127.0.0.1:0/calc"/></baseAddresses></host>
      <endpoint address="soap" binding="basicHttpBinding" contract="ICalculator"/>
      <endpoint address="meta" binding="mexTcpBinding" contract="IMetadataExchange"/>
    </service></services>${behaviorsOf('<serviceMetadata httpGetEnabled="true"/>')}`),
  );
  const [soap, mex] = (await opened(config.createHost(calculator))).endpoints.map(({ address }) => address);
  for (const source of [soap.replace("/soap", "?wsdl"), mex])
    expect((await importMetadata(source)).endpoints.map(({ address }) => address)).toEqual([soap]);
});

it("publishes the identity of a service's endpoint", async () => {
  const config = await load(
    xml(`<services><service name="Calculator">
      <host><baseAddresses><add baseAddress="net.tcp://127.0.0.1:0/calc"/></baseAddresses></host>
      <endpoint binding="netTcpBinding" contract="ICalculator"><identity><userPrincipalName value="calc@corp.example"/></identity></endpoint>
      <endpoint address="mex" binding="mexTcpBinding" contract="IMetadataExchange"/>
    </service></services>${behaviorsOf("<serviceMetadata/>")}`),
  );
  const host = await opened(config.createHost(calculator, { credentials: { passwordOf: () => undefined } }));
  const { endpoints } = await importMetadata(host.endpoints[0].address);
  expect(endpoints.map(({ identity }) => identity)).toEqual([{ upn: "calc@corp.example" }]);
});

it("logs to the file that system.diagnostics names, at both levels, with the activity", async () => {
  const diagnostics =
    '<diagnostics><messageLogging logEntireMessage="true" logMessagesAtServiceLevel="true" logMessagesAtTransportLevel="true" name="calc"/></diagnostics>';
  // Elsewhere, a path of Windows' stands for a file beside the configuration.
  const log = process.platform === "win32" ? "m.svclog" : "C:\\logs\\m.svclog";
  const system = `<system.diagnostics><sources><source name="System.ServiceModel" propagateActivity="true"/>
    <source name="System.ServiceModel.MessageLogging"><listeners><add name="xml"/></listeners></source></sources>
    <sharedListeners><add name="xml" initializeData="${log}"/></sharedListeners></system.diagnostics>`;
  const config = await load(
    both("net.tcp", "customBinding", "<reliableSession/><tcpTransport/>", diagnostics).replace(
      "</configuration>",
      `${system}$&`,
    ),
  );
  const host = await opened(config.createHost(calculator));
  const client = clientFor(config, { address: host.endpoints[0].address });
  await client.Add({ a: 41, b: 1 });
  await client.$close();
  await host.close();
  await setImmediate();
  const lines = readFileSync(join(dirname(config.file), "m.svclog"), "utf8")
    .split("\n")
    .filter((line) => line.includes(">41<"));
  expect(lines.map((line) => /Source="(\w+)".*TraceId=/.exec(line)[1])).toEqual([
    "ServiceSend",
    "TransportSend",
    "TransportReceive",
    "ServiceReceive",
  ]);
});

it("makes the port and the host of a service environment, main by default", async () => {
  const environment = (name, path) => `<serviceEnvironment name="${name}"><remove name="securityManager"/>
    <port><identityRole>soap.tcp://127.0.0.1:0/${path}</identityRole></port>
    <serviceManager><activatableServices><add type="Shop.Calculator, Shop"/></activatableServices></serviceManager></serviceEnvironment>`;
  const config = await load(
    `<configuration><system.messagebus><serviceEnvironments>${environment("other", "b")}${environment("main", "a")}</serviceEnvironments></system.messagebus></configuration>`,
  );
  expect(config.warnings).toEqual([]);
  const [{ address }] = (await opened(config.createHost(calculator))).endpoints;
  expect([address, config.createPort("other").identity]).toEqual([
    expect.stringMatching(/\/a$/),
    expect.stringMatching(/\/b$/),
  ]);
  const request = new Message({ action: "http://tempuri.org/ICalculator/Who" });
  const reply = await (await opened(config.createPort("other", { identity: undefined, listenAddress: undefined })))
    .createRequestChannel(address)
    .request(request);
  expect(reply.body.elements()[0].text).toBe("SOAP 1.2");
});

describe("a router", () => {
  const Desk = serviceContract({
    name: "IDesk",
    operations: { Ask: operation({ input: { n: t.int }, output: t.string }) },
  });
  const routing = (filters, entries) =>
    xml(`<services><service name="System.ServiceModel.Routing.RoutingService">
      <endpoint name="front" address="http://127.0.0.1:0/" binding="basicHttpBinding" contract="System.ServiceModel.Routing.IRequestReplyRouter"/>
    </service></services>${behaviorsOf('<routing filterTableName="t"/>')}
    <client>${["A", "B", "GONE"].map((name) => `<endpoint name="${name}" address="$\{${name}}" binding="basicHttpBinding" contract="*"/>`).join("")}</client>
    <routing><namespaceTable><add prefix="t" namespace="http://tempuri.org/"/></namespaceTable>
      <filters><filter name="all" filterType="MatchAll"/>${filters}</filters>
      <filterTables><filterTable name="t">${entries}</filterTable></filterTables>
      <backupLists><backupList name="spare"><add endpointName="A"/></backupList></backupLists></routing>`);

  it("follows its filters, priorities and backups", async () => {
    const [env, hosts] = [{}, {}];
    for (const name of ["A", "B", "GONE"]) {
      const host = new ServiceHost(implement(Desk, { Ask: () => name }));
      host.addEndpoint({ address: "http://127.0.0.1:0/", binding: basicHttp() });
      env[name] = (await opened(host)).endpoints[0].address;
      hosts[name] = host;
    }
    const file = routing(
      `<filter name="big" filterType="XPath" filterData="sm:body()/t:Ask/t:n &gt; 99"/>
       <filter name="ask" filterType="Action" filterData="http://tempuri.org/IDesk/Ask"/>
       <filter name="both" filterType="And" filter1="big" filter2="ask"/>`,
      '<add filterName="both" endpointName="B" priority="1"/><add filterName="all" endpointName="GONE" backupList="spare"/>',
    );
    const router = await opened((await load(file, { env })).createRouter({ onError() {} }));
    // Closed only now, so that the router cannot be given its port.
    await hosts.GONE.close();
    const client = createClient(Desk, { address: router.endpoints[0].address, binding: basicHttp() });
    expect([await client.Ask({ n: 100 }), await client.Ask({ n: 1 })]).toEqual(["B", "A"]);
    await client.$close();
  });

  it("takes every choice that addressesOf takes", async () => {
    const env = { A: "http://127.0.0.1:1/", B: "http://127.0.0.1:1/", GONE: "http://127.0.0.1:1/" };
    const config = await load(routing("", '<add filterName="all" endpointName="A"/>'), { env });
    const choice = { kind: "webHttpEndpoint", skipUnsupported: true };
    const { endpoints } = await config.createRouter(choice);
    expect(endpoints.map(({ address }) => address)).toEqual(
      (await config.addressesOf(choice)).map(({ address }) => address),
    );
  });

  it.each([
    ['filterType="Custom" customType="A, B"', /filterType="Custom".*\.NET code/],
    ['filterType="XPath" filterData="//q:a"', /prefix q is not in/],
    ['filterType="And" filter1="f" filter2="all"', /part of itself/],
  ])("is refused for the filter %s", async (filter, reason) => {
    const env = { A: "http://127.0.0.1:1/", B: "http://127.0.0.1:1/", GONE: "http://127.0.0.1:1/" };
    const config = await load(routing(`<filter name="f" ${filter}/>`, '<add filterName="f" endpointName="A"/>'), {
      env,
    });
    await expect(config.createRouter()).rejects.toThrow(reason);
  });
});

it("reports the default endpoints of a service that lists only MEX, as its host has them", async () => {
  const config = await load(
    xml(`<services><service name="Calculator">
      <host><baseAddresses><add baseAddress="http://127.0.0.1:0/calc"/></baseAddresses></host>
      <endpoint address="mex" binding="mexHttpBinding" contract="IMetadataExchange"/>
    </service></services>${behaviorsOf("<serviceMetadata/>")}`),
  );
  const addresses = ["http://127.0.0.1:0/calc/mex", "http://127.0.0.1:0/calc"];
  expect((await config.addressesOf({})).map(({ address }) => address)).toEqual(addresses);
  expect(config.endpoints.map(({ address }) => address)).toEqual(addresses);
});

it("reads an escaped dollar and brace as plain, whatever follows them", async () => {
  for (const text of ["@{HOME}", "@{a.b}", "@{", "@{A:-@{B}}", "$@{A}"].map((each) => each.replaceAll("@", "$"))) {
    const name = text.replace(/\$(?=\{)/g, () => "$$");
    const endpoint = `<endpoint name="${name}" address="http://127.0.0.1:1/" binding="basicHttpBinding" contract="I"/>`;
    expect((await load(xml(`<client>${endpoint}</client>`), { env: {} })).endpoints[0].name).toBe(text);
  }
});
