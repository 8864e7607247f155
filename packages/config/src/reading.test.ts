import { describe, expect, it, vi } from "vitest";
import { parseTimeSpan } from "./file/check.ts";
import { clientOf, load, report, xml } from "./files.fixture.ts";

const CLEAN = `<?xml version="1.0" encoding="utf-8"?>
<configuration>
  <system.serviceModel>
    <services>
      <service name="Café.Service">
        <host><baseAddresses><add baseAddress="net.tcp://127.0.0.1:808/shop"/></baseAddresses></host>
        <endpoint name="thé" address="orders" binding="netTcpBinding" bindingConfiguration="plain" contract="Shop.IOrders"/>
      </service>
    </services>
    <bindings>
      <netTcpBinding>
        <binding name="plain"
                 listenBacklog="99">
          <security mode="None"/>
          <reliableSession enabled="true"/>
        </binding>
      </netTcpBinding>
    </bindings>
  </system.serviceModel>
</configuration>
`;
const ENDPOINT = {
  side: "service",
  name: "thé",
  address: "net.tcp://127.0.0.1:808/shop/orders",
  contract: "Shop.IOrders",
  elements: ["reliableSession", "binaryEncoder", "tcpTransport"],
  supported: true,
  reason: null,
};
const utf16 = (text) => Buffer.from(text, "utf16le");

describe("a file reads like a clean one", () => {
  it.each([
    ["as it is", CLEAN],
    ["with a byte-order mark", `\ufeff${CLEAN}`],
    ["as UTF-16", utf16(`\ufeff${CLEAN}`)],
    ["as big-endian UTF-16", utf16(`\ufeff${CLEAN}`).swap16()],
    ["in a declared code page", Buffer.from(CLEAN.replace("utf-8", "Windows-1252"), "latin1")],
    ["with CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["with CR", CLEAN.replaceAll("\n", "\r")],
    ["with comments", `<!-- first -->${CLEAN.replaceAll("/>", '/><!-- <security mode="Message"/> -->')}`],
    [
      "with a default namespace",
      CLEAN.replace("<configuration", '$& xmlns="http://schemas.microsoft.com/.NetConfiguration/v2.0"'),
    ],
    ["with True for true", CLEAN.replace('"true"', '" True "').replace('"None"', "'none'")],
    ["within <location>", CLEAN.replace(/<system.serviceModel>.*serviceModel>/s, '<location path=".">$&</location>')],
    ["with <clear/>", CLEAN.replace("<baseAddresses>", '$&<add baseAddress="net.tcp://old/"/><clear/>')],
  ])("%s", async (_how, content) => {
    expect(await report(content)).toEqual({
      endpoints: [ENDPOINT],
      warnings: ['app.config:13: listenBacklog="99" in <netTcpBinding> is not honoured. Indigo has no such setting.'],
      mistakes: [],
    });
  });

  it("in a code page that it does not declare, unless a value is in doubt", async () => {
    const saved = (text) => Buffer.from(text, "latin1");
    expect((await report(saved(`${CLEAN.replaceAll("é", "e")}<!-- é -->`))).mistakes).toEqual([]);
    expect((await report(saved(CLEAN))).mistakes[0]).toMatch(/^app.config:5: name has characters that are not UTF-8/);
  });

  it("as JSON", async () => {
    const json = `{ // with a comment
      "services": [{ "name": "Café.Service", "host": { "baseAddresses": ["net.tcp://127.0.0.1:808/shop"] },
        "endpoint": [{ "name": "thé", "address": "orders", "binding": "netTcpBinding", "bindingConfiguration": "plain", "contract": "Shop.IOrders" }] }],
      "bindings": { "netTcpBinding": [{ "name": "plain", "security": { "mode": "None" }, "reliableSession": { "enabled": true } }] },
    }`;
    expect(await report({ "indigo.json": json })).toEqual({ endpoints: [ENDPOINT], warnings: [], mistakes: [] });
    const typo = await report({ "indigo.json": json.replace('"enabled"', '"enable"') });
    expect(typo.mistakes).toEqual(["indigo.json:4: <reliableSession> has no attribute enable. Did you mean enabled?"]);
  });

  it("with its bindings in a configSource, named as on Windows", async () => {
    const [bindings] = /<bindings>.*<\/bindings>/s.exec(CLEAN);
    const main = CLEAN.replace(bindings, '<bindings configSource="Config\\Bindings.config"/>');
    const found = await report({ "web.config": main, "config/bindings.config": bindings });
    expect(found.endpoints).toEqual([ENDPOINT]);
    expect(found.warnings[0]).toMatch(/^config[\\/]bindings.config:4: listenBacklog/i);
    expect((await report({ "web.config": main })).endpoints[0].reason).toMatch(/web.config:10: configSource=.*ENOENT/);
    const circle = await report({
      "web.config": main,
      "Config/Bindings.config": '<bindings configSource="Bindings.config"/>',
    });
    expect(circle.mistakes.join()).toContain("circle");
  });
});

describe("a typo gives the file, the line and the nearest name", () => {
  it.each([
    ["<security mode", "<secuirty mode", 14, "security"],
    ["mode=", "mdoe=", 14, "mode"],
    ['"None"', '"Nine"', 14, "None"],
    ["listenBacklog", "listenBackLog", 13, "listenBacklog"],
    ['binding="netTcpBinding"', 'binding="netTCPBindng"', 7, "netTcpBinding"],
    ['bindingConfiguration="plain"', 'bindingConfiguration="plane"', 7, "plain"],
    [/(<\/?)services>/g, "$1servces>", 4, "services"],
    [/(<\/?)netTcpBinding>/g, "$1netTcpBindings>", 11, "netTcpBinding"],
    [/system.serviceModel/g, "system.ServiceModel", 3, "system.serviceModel"],
  ])("%s as %s", async (from, to, line, name) => {
    await expect(load(CLEAN.replace(from, to))).rejects.toThrow(
      new RegExp(`app.config:${line}: .*Did you mean ${name}\\?`),
    );
  });

  it.each([
    ['"true"', '"yes"', /:15: .*true or false/],
    ['listenBacklog="99"', 'sendTimeout="5 min"', /:13: .*time span/],
    ['<security mode="None"/>', '<security mode="None"/><security/>', /:14: <security> occurs twice/],
    ["</binding>", "", /:17: The XML is not well formed/],
  ])("and so does %s as %s", async (from, to, message) => {
    await expect(load(CLEAN.replace(from, to))).rejects.toThrow(message);
  });
});

it("says once that a file has settings which are not honoured", async () => {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  await load(CLEAN, { onWarning: undefined });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/not honoured: 1.*indigo config check/)]]);
  warn.mockRestore();
});

it("reads time spans as .NET does", () => {
  const spans = [
    "00:01:30",
    "1.02:00:00",
    "00:00:00.25",
    "10:30",
    "2",
    "24:00:00",
    "Infinite",
    "24.20:31:23.6470000",
    "1m",
  ];
  const day = 86_400_000;
  expect(spans.map(parseTimeSpan)).toEqual([
    90_000,
    day + 7_200_000,
    250,
    37_800_000,
    2 * day,
    24 * day,
    Infinity,
    Infinity,
    undefined,
  ]);
});

it("takes the early spellings", async () => {
  const { endpoints, warnings } = await report(
    xml(`<services><service serviceType="Shop.Service, Shop" behaviorConfiguration="debug">
  <endpoint address="http://127.0.0.1:1/a" bindingSectionName="basicProfileBinding" contractType="Shop.IOrders, Shop"/>
  <endpoint configurationName="ws" address="http://127.0.0.1:1/b" bindingType="wsProfileBinding" bindingConfiguration="rm" contractType="Shop.IOrders"/>
</service></services>
<bindings><wsProfileBinding><binding configurationName="rm" securityMode="None" reliableSessionEnabled="true"/></wsProfileBinding></bindings>
<behaviors><behavior configurationName="debug" returnUnknownExceptionsAsFaults="true"/></behaviors>`),
  );
  expect(warnings).toEqual([]);
  expect(endpoints.map(({ name, contract, elements }) => [name, contract, ...elements])).toEqual([
    [null, "Shop.IOrders", "textEncoder", "httpTransport"],
    ["ws", "Shop.IOrders", "reliableSession", "textEncoder", "httpTransport"],
  ]);
});

describe("variables", () => {
  const file = clientOf(
    "basicHttpBinding",
    '<binding sendTimeout="$[WAIT:-00:00:05]"/>',
    "http://$[HOST]/$$[kept]",
  ).replace(/\[(.*?)\]/g, "{$1}");

  it("are filled in", async () => {
    const { endpoints } = await report(file, { env: { HOST: "127.0.0.1:9" } });
    expect(endpoints[0]).toMatchObject({
      address: expect.stringMatching(/^http:\/\/127.0.0.1:9\/\$\{kept\}$/),
      supported: true,
    });
  });

  it("leave no password in a reported address", async () => {
    const queue = clientOf("netQueueBinding", "", `net.amqp://ann:\${SECRET}@127.0.0.1:1/orders`);
    expect(JSON.stringify(await report(queue, { env: { SECRET: "s3@cret" } }))).toMatch(/^(?!.*cret).*ann:\*\*\*@127/);
  });

  it("are named when they are missing, and their values never are", async () => {
    const { endpoints } = await report(file, { env: { WAIT: "s3cret" } });
    expect(endpoints[0].reason).toMatch(/:2: <endpoint> needs the environment variable HOST.*\n.*:3: .*WAIT/);
    expect(endpoints[0].reason).not.toContain("s3cret");
  });
});
