import { readFileSync, writeFileSync } from "node:fs";
import { Ajv } from "ajv";
import { describe, expect, it } from "vitest";
import { transportSecurityOf } from "./bindings.ts";
import { settingsOf } from "./clients.ts";
import { clientOf, load, report, save, xml } from "./files.fixture.ts";
import { writeConfig } from "./index.ts";
import { readModel } from "./model.ts";
import { deriveSchema } from "./schema.fixture.ts";

const secured = (mode, inner = "") => `<binding><security mode="${mode}">${inner}</security></binding>`;
const credential = (type, more = "") => `<transport clientCredentialType="${type}" ${more}/>`;
const message = (type, more = "") => `<message clientCredentialType="${type}" ${more}/>`;
const bindingIn = async (file) => (await readModel(save(file))).clients[0].binding;

const STACKS = [
  ["basicHttpBinding", "<binding/>", "textEncoder httpTransport"],
  ["basicHttpsBinding", "<binding/>", "textEncoder tls httpTransport"],
  ["basicHttpBinding", secured("None", credential("Ntlm")), "textEncoder httpTransport"],
  ["basicHttpBinding", secured("Transport", credential("Basic")), "textEncoder httpAuthentication tls httpTransport"],
  ["basicHttpBinding", secured("Transport", credential("Certificate")), "textEncoder tls httpTransport"],
  ["basicHttpBinding", secured("TransportCredentialOnly", credential("Ntlm")), "textEncoder windows httpTransport"],
  ["wsHttpBinding", secured("Transport"), "textEncoder windows tls httpTransport"],
  ["wsHttpBinding", "<binding/>", "messageSecurity textEncoder httpTransport"],
  [
    "ws2007HttpBinding",
    secured("Message", message("UserName", 'algorithmSuite="Basic128Sha256" negotiateServiceCredential="false"')),
    "messageSecurity textEncoder httpTransport",
  ],
  [
    "wsHttpBinding",
    secured("Message", message("Certificate", 'establishSecurityContext="false"')),
    "messageSecurity textEncoder httpTransport",
  ],
  [
    "wsHttpBinding",
    secured("TransportWithMessageCredential", message("UserName")),
    "messageCredential textEncoder tls httpTransport",
  ],
  ["basicHttpBinding", secured("Message", message("Certificate")), "messageSecurity textEncoder httpTransport"],
  ["basicHttpBinding", secured("TransportWithMessageCredential"), "messageCredential textEncoder tls httpTransport"],
  ["netTcpBinding", secured("TransportWithMessageCredential"), "messageCredential binaryEncoder tls tcpTransport"],
  [
    "ws2007FederationHttpBinding",
    secured("Message", '<message issuedKeyType="BearerKey"/>'),
    "messageSecurity textEncoder httpTransport",
  ],
  [
    "wsDualHttpBinding",
    "<binding/>",
    "reliableSession messageSecurity compositeDuplex oneWay textEncoder httpTransport",
  ],
  [
    "customBinding",
    '<binding><security authenticationMode="UserNameOverTransport" requireDerivedKeys="true" includeTimestamp="false"/><httpsTransport/></binding>',
    "wsSecurity textEncoder tls httpTransport",
  ],
  ["basicHttpBinding", '<binding messageEncoding="Mtom" transferMode="Streamed"/>', "mtomEncoder httpTransport"],
  ["netHttpBinding", "<binding/>", "binaryEncoder netHttpTransport"],
  ["netTcpBinding", "<binding/>", "binaryEncoder windows tcpTransport"],
  ["netTcpBinding", secured("Transport", credential("Certificate")), "binaryEncoder tls tcpTransport"],
  ["wsDualHttpBinding", secured("None"), "reliableSession compositeDuplex oneWay textEncoder httpTransport"],
  ["customBinding", "<binding><httpsTransport/></binding>", "textEncoder tls httpTransport"],
  [
    "customBinding",
    "<binding><textMessageEncoding/><reliableSession/><sslStreamSecurity/><tcpTransport/></binding>",
    "reliableSession textEncoder tls tcpTransport",
  ],
  ["customBinding", "<binding><protobufMessageEncoding/><tcpTransport/></binding>", "protobufEncoder tcpTransport"],
  [
    "customBinding",
    '<binding><httpTransport><webSocketSettings transportUsage="Always"/></httpTransport></binding>',
    "textEncoder webSocketTransport",
  ],
];

it.each(STACKS)("builds <%s>%s", async (kind, binding, stack) => {
  const { endpoints, warnings } = await report(clientOf(kind, binding));
  expect([endpoints[0].elements.join(" "), ...warnings]).toEqual([stack]);
});

it.each(STACKS)("writes <%s>%s so that it reads back", async (kind, given, stack) => {
  const binding = await bindingIn(clientOf(kind, given));
  const { address } = (await report(clientOf(kind, given))).endpoints[0];
  const endpoint = { name: 'a "<name>"', address: `${address}$\{HOME}`, binding, contract: { name: "ICalculator" } };
  for (const format of ["xml", "json"]) {
    const { text, warnings } = await writeConfig([endpoint], format);
    const read = await report({ [`app.${format}`]: text });
    expect([...warnings, ...read.warnings]).toEqual([]);
    expect(read.endpoints).toMatchObject([
      {
        name: endpoint.name,
        address: endpoint.address,
        elements: stack.replace(/message\w+/, "wsSecurity").split(" "),
      },
    ]);
    if (format === "json") expect(validate(JSON.parse(text)), JSON.stringify(validate.errors)).toBe(true);
  }
});

it("takes the transport of a custom binding anywhere among the keys of JSON", async () => {
  const customBinding = [{ tcpTransport: {}, sslStreamSecurity: {}, reliableSession: true }];
  const client = [{ binding: "customBinding", contract: "I" }];
  const { endpoints } = await report({ "app.json": JSON.stringify({ client, bindings: { customBinding } }) });
  expect(endpoints[0].elements).toEqual(["reliableSession", "binaryEncoder", "tls", "tcpTransport"]);
});

it("gives elements the file's values", async () => {
  const binding = await bindingIn(
    clientOf(
      "netTcpBinding",
      `<binding sendTimeout="00:00:05" receiveTimeout="Infinite" maxReceivedMessageSize="1000" maxBufferSize="1000">
         <readerQuotas maxDepth="9" maxStringContentLength="2147483647"/>
         <reliableSession enabled="true" ordered="false" inactivityTimeout="00:00:30"/>
         <security>${credential("Windows", 'protectionLevel="Sign"')}</security></binding>`,
    ),
  );
  expect(binding.timeouts).toMatchObject({ sendTimeoutMs: 5000, idleTimeoutMs: Infinity, openTimeoutMs: 60_000 });
  expect(binding.elements.map(({ options }) => options)).toMatchObject([
    { ordered: false, inactivityTimeoutMs: 30_000, version: "2005/02" },
    { maxDepth: 9 },
    { maxMessageSize: 1000 },
  ]);
  expect(transportSecurityOf(binding)[0].options).toEqual({ protection: "sign" });
  expect((await bindingIn(clientOf("basicHttpBinding"))).messageVersion).toEqual({ soap: "1.1", addressing: "none" });
});

it.each([
  ["netTcpBinding", '<binding transactionFlow="true"/>', 1],
  ["netTcpBinding", '<binding transactionFlow="true" transactionProtocol="WSAtomicTransaction11"/>', 0],
  ["wsHttpBinding", '<binding transactionFlow="true"><security mode="None"/></binding>', 1],
  ["ws2007HttpBinding", '<binding transactionFlow="true"><security mode="None"/></binding>', 0],
  ["customBinding", "<binding><transactionFlow/><tcpTransport/></binding>", 1],
])("lets transactions flow on %s, and warns unless WCF would use version 1.1: %s", async (kind, binding, warnings) => {
  const file = clientOf(kind, binding);
  expect((await bindingIn(file)).elements[0].name).toBe("transactionFlow");
  expect(JSON.stringify(await report(file)).includes("WS-AtomicTransaction 1.1")).toBe(warnings > 0);
});

it("reads a queue's binding", async () => {
  const binding = `<binding messageEncoding="Binary" prefetch="8" timeToLive="1.00:00:00" deadLetterQueue="dead">
    <retries><add delay="00:00:05"/><add delay="00:30:00"/></retries><security mode="Transport"/></binding>`;
  const read = await bindingIn(clientOf("netQueueBinding", binding, "net.amqps://127.0.0.1:1/orders"));
  expect(`${read}`).toBe("binaryEncoder > rabbitMqTransport");
  expect(read.transport.options).toMatchObject({
    prefetch: 8,
    timeToLiveMs: 86_400_000,
    deadLetterQueue: "dead",
    retryDelaysMs: [5000, 1_800_000],
    security: [{ name: "tls" }],
  });
});

it("keeps certificate checks on, and says so, where a file relaxes them for TLS alone", async () => {
  const file = xml(`<behaviors><endpointBehaviors><behavior><clientCredentials><serviceCertificate>
    <sslCertificateAuthentication certificateValidationMode="None"/>
    </serviceCertificate></clientCredentials></behavior></endpointBehaviors></behaviors>
    <client><endpoint address="https://127.0.0.1:1/" binding="wsHttpBinding" contract="I"/></client>`);
  const { warnings } = await report(file);
  expect(warnings).toEqual([expect.stringMatching(/sslCertificateAuthentication.*Use <authentication>, which/)]);
});

it.each(["constructor", "__proto__"])("knows no environment variable %s that is not set", async (name) => {
  const addressWith = async (text) =>
    (await report(clientOf("basicHttpBinding", "", `http://127.0.0.1:1/${text}`), { env: {} })).endpoints[0];
  expect((await addressWith(`\${${name}}`)).reason).toContain(`needs the environment variable ${name}`);
  expect((await addressWith(`\${${name}:-calc}`)).address).toBe("http://127.0.0.1:1/calc");
});

it("gives a host its broker's user", async () => {
  const file = xml(`<behaviors><serviceBehaviors><behavior><serviceCredentials>
    <userName userName="shop" password="\${SECRET}"/></serviceCredentials></behavior></serviceBehaviors></behaviors>`);
  const { defaults } = await readModel(save(file), { env: { SECRET: "s3cret" } });
  expect(defaults.service.credentials).toEqual({ username: "shop", password: "s3cret" });
});

describe("what bears on security or delivery is never dropped", () => {
  it.each([
    [
      "netMsmqBinding",
      "<binding/>",
      /:3: <netMsmqBinding> is not supported. .*write <netQueueBinding>.*retryCycleDelay/,
    ],
    ["sapBinding", "", /:2: The binding sapBinding is neither built in nor declared in <extensions>. The nearest are/],
    ["udpBinding", "", /:2: <udpBinding> is not supported/],
    ["customBinding", "<binding><sslStreamSecurity/><memoryTransport/></binding>", /memoryTransport cannot apply tls/],
    ["customBinding", "<binding><tcpTransport/><sslStreamSecurity/></binding>", /must come before the transport/],
    ["customBinding", "<binding><chunking/><tcpTransport/></binding>", /has no element <chunking>/],
    [
      "customBinding",
      '<binding><reliableSession/><textMessageEncoding messageVersion="Soap11"/><httpTransport/></binding>',
      /needs WS-Addressing/,
    ],
    [
      "basicHttpBinding",
      secured("Transport", credential("None", 'proxyCredentialType="Digest"')),
      /proxyCredentialType="Digest"/,
    ],
    ["basicHttpBinding", secured("Transport", credential("InheritedFromHost")), /no IIS/],
    ["netTcpBinding", secured("Transport", credential("None", 'sslProtocols="Tls13"')), /sslProtocols="Tls13"/],
    [
      "netTcpBinding",
      secured("Transport", '<transport><extendedProtectionPolicy policyEnforcement="Always"/></transport>'),
      /policyEnforcement="Always"/,
    ],
    [
      "wsHttpBinding",
      secured(
        "TransportWithMessageCredential",
        '<transport><extendedProtectionPolicy policyEnforcement="Always"/></transport>',
      ),
      /policyEnforcement="Always"/,
    ],
    ["basicHttpBinding", secured(""), /mode="", which is not valid/],
    [
      "netTcpBinding",
      '<binding><reliableSession><sqliteStore path="a.db"/></reliableSession></binding>',
      /path="a.db" in <sqliteStore>/,
    ],
  ])("<%s>%s", async (kind, binding, reason) => {
    const { endpoints, warnings } = await report(clientOf(kind, binding));
    expect(endpoints[0]).toMatchObject({ supported: false, elements: [], reason: expect.stringMatching(reason) });
    expect(warnings.join("\n")).toMatch(reason);
  });

  it.each([
    ['<location path="Admin.svc"><system.webServer><rewrite/></system.webServer></location>', "rewrite"],
    [
      '<system.web><authentication mode="Forms"/><identity impersonate="true"/></system.web>',
      "authentication identity",
    ],

    [
      '<system.net><settings><servicePointManager checkCertificateRevocationList="True"/></settings></system.net>',
      "servicePointManager",
    ],
    ['<system.transactions><defaultSettings timeout="00:00:05"/></system.transactions>', "defaultSettings"],
    ['<system.web><authentication mode="None"/></system.web><system.webServer><modules/></system.webServer>', ""],
  ])("nor is %s", async (outside, names) => {
    const { warnings } = await report(xml("", outside));
    expect(warnings.map((warning) => /^app.config:3: The <(\w+)>/.exec(warning)[1]).join(" ")).toBe(names);
  });

  it("nor is a setting whose variable is empty, unless the file allows that", async () => {
    const reasonWith = async (value) => {
      const file = clientOf("basicHttpBinding", secured("TransportCredentialOnly", credential(`\${${value}}`)));
      return (await report(file, { env: { SCHEME: "" } })).endpoints[0].reason;
    };
    expect(await reasonWith("SCHEME")).toMatch(/needs the environment variable SCHEME/);
    expect(await reasonWith("SCHEME:-")).toBeNull();
  });

  it("nor is an element that JSON turns on with true", async () => {
    const using = (binding) =>
      report({
        "app.json": JSON.stringify({
          client: [{ binding: "netHttpBinding", contract: "I" }],
          bindings: { netHttpBinding: [binding] },
        }),
      });
    expect((await using({ reliableSession: true })).endpoints[0].elements).toContain("reliableSession");
    expect((await using({ reliableSession: false })).endpoints[0].elements).toEqual([
      "binaryEncoder",
      "netHttpTransport",
    ]);
    expect((await using({ security: true })).mistakes).toEqual([expect.stringContaining('mode="true"')]);
  });

  it("nor is the throttling of a router", async () => {
    const { warnings } = await report(
      xml(`<behaviors><serviceBehaviors><behavior><routing filterTableName="t"/>
      <serviceThrottling maxConcurrentCalls="4"/></behavior></serviceBehaviors></behaviors>`),
    );
    expect(warnings).toEqual([expect.stringMatching(/:3: <serviceThrottling> is not honoured/)]);
  });

  it("nor is the check of a certificate when only the via is https", async () => {
    const model = await readModel(
      save(
        xml(`<client><endpoint address="urn:orders" binding="basicHttpsBinding" contract="I"/></client>
        <behaviors><endpointBehaviors><behavior><clientVia viaUri="https://127.0.0.1:1/"/><clientCredentials>
        <serviceCertificate><authentication certificateValidationMode="None"/></serviceCertificate>
        </clientCredentials></behavior></endpointBehaviors></behaviors>`),
      ),
    );
    expect(settingsOf(model, model.clients[0]).credentials.rejectUnauthorized).toBeUndefined();
  });

  it("nor is transport security at a plain address", async () => {
    const { endpoints } = await report(clientOf("basicHttpsBinding", "", "http://127.0.0.1:1/"));
    expect(endpoints[0].reason).toMatch(/takes https:/);
  });

  it.each([
    ['<serviceAuthorization serviceAuthorizationManagerType="A, B"/>', /serviceAuthorizationManagerType="A, B"/],
    ['<serviceAuthorization impersonateCallerForAllOperations="true"/>', /impersonateCallerForAllOperations/],
    ['<serviceCredentials type="Mine"/>', /type="Mine"/],
    ["<guard/>", /<guard> is not supported. It is the .NET extension Shop.Guard/],
  ])("nor is the behavior %s, which spares other services", async (behavior, reason) => {
    const service = (name, more) =>
      `<service name="${name}" ${more}><endpoint binding="basicHttpBinding" contract="I"/></service>`;
    const { endpoints } = await report(
      xml(`<services>${service("a", "")}${service("b", 'behaviorConfiguration="open"')}</services>
      <behaviors><serviceBehaviors><behavior>${behavior}</behavior><behavior name="open"/></serviceBehaviors></behaviors>
      <extensions><behaviorExtensions><add name="guard" type="Shop.Guard, Shop"/></behaviorExtensions></extensions>`),
    );
    expect(endpoints.map((endpoint) => endpoint.reason)).toEqual([expect.stringMatching(reason), null]);
  });
});

describe("a third party's section", () => {
  const source = `({ elements: { stamp: { shape: { size: 1, note: "" }, read: (reader) =>
    ({ kind: "protocol", name: "stamp" + reader.number("size"), shapes: (inner) => inner,
       buildChannelFactory: (shape, context) => context.buildInnerFactory(shape) }) } } })`;
  const using = (element, module) =>
    clientOf("customBinding", `<binding>${element}<tcpTransport/></binding>`).replace(
      "<bindings>",
      `<extensions><bindingElementExtensions><add name="stamp" module="${module}"/></bindingElementExtensions></extensions>$&`,
    );

  it("is checked and read like a built-in one", async () => {
    const files = (element) => ({
      "app.config": using(element, "./stamp.mjs"),
      "stamp.mjs": `export const sections = ${source};`,
    });
    const { endpoints, warnings } = await report(files('<stamp size="7" note="x"/>'));
    expect(endpoints[0].elements).toEqual(["stamp7", "binaryEncoder", "tcpTransport"]);
    expect(warnings).toEqual([expect.stringContaining('note="x" in <stamp> is not honoured')]);
    await expect(load(files('<stamp sise="7"/>'))).rejects.toThrow("Did you mean size?");
  });

  it("is loaded only when it is named", async () => {
    expect((await report(using("", "absent-package"))).warnings).toEqual([]);
    expect((await report(using("<stamp/>", "absent-package"))).endpoints[0].reason).toMatch(
      /cannot be loaded.*absent-package/,
    );
  });
});

const SCHEMA = new URL("../schema.json", import.meta.url);
if (process.env.UPDATE_SCHEMA) writeFileSync(SCHEMA, JSON.stringify(await deriveSchema()));
const schema = JSON.parse(readFileSync(SCHEMA, "utf8"));
const validate = new Ajv({ allowUnionTypes: true }).compile(schema);

it("publishes the schema that its sections give, which refuses a typo", async () => {
  expect(schema, "Run UPDATE_SCHEMA=1 npx vitest run stacks, and then npm run format.").toEqual(await deriveSchema());
  const withSecurity = (security) => validate({ bindings: { netTcpBinding: [{ security }] } });
  expect([{ mode: "None" }, { mode: "Nine" }, { mdoe: "None" }].map(withSecurity)).toEqual([true, false, false]);
});

it.each([
  [
    "wsHttpBinding",
    secured("Message", message("Windows", 'negotiateServiceCredential="false"')),
    { client: "windows", negotiate: false },
  ],
  [
    "wsHttpBinding",
    secured("Message", message("Windows", 'negotiateServiceCredential="false" algorithmSuite="Default"')),
    { client: "windows", negotiate: false, algorithmSuite: "Basic256" },
  ],
  [
    "wsHttpBinding",
    secured("TransportWithMessageCredential", message("Windows", 'negotiateServiceCredential="false"')),
    { client: "windows" },
  ],
  [
    "netTcpBinding",
    secured("Message", message("UserName", 'minTlsVersion="TLSv1"')),
    { client: "username", minTlsVersion: "TLSv1" },
  ],
  [
    "customBinding",
    '<binding><security authenticationMode="SecureConversation" canRenewSecurityContextToken="false"><secureConversationBootstrap authenticationMode="Kerberos"/></security><httpTransport/></binding>',
    expect.objectContaining({
      client: "windows",
      negotiate: false,
      renewContext: false,
      secureConversation: { algorithmSuite: "Basic256" },
    }),
  ],
  [
    "customBinding",
    '<binding><security authenticationMode="IssuedToken"/><httpTransport/></binding>',
    expect.objectContaining({ issuedToken: expect.objectContaining({ protectsMessages: true }) }),
  ],
])("reads the message security of %s %s", async (kind, binding, options) => {
  expect((await bindingIn(clientOf(kind, binding))).elements[0].options).toEqual(options);
});
