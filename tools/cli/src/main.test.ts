import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { basicHttp } from "@indigojs/bindings/basic-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { wsHttp } from "@indigojs/bindings/ws-http";
import { dataContract, operation, serviceContract, t } from "@indigojs/contract";
import { FaultError } from "@indigojs/core";
import { exportMetadata, serviceMetadata } from "@indigojs/metadata";
import { messageSecurity } from "@indigojs/security";
import { implement, ServiceHost } from "@indigojs/service-model";
import { EVERYTHING, files, wsdl } from "@indigojs/testing/documents";
import { tls } from "@indigojs/transport-security";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { indigo, start } from "./terminal.fixture.ts";

const LIBRARY = new URL("../../../packages/indigojs/", import.meta.url);

const Problem = dataContract({ name: "Problem", members: { Code: t.long } });
const All = dataContract({
  name: "All",
  members: {
    Long: t.long,
    Money: t.decimal,
    Bytes: t.bytes,
    When: t.dateTime,
    Real: t.double,
    Counts: t.map(t.int, t.string),
    Any: t.anyType.nullable(),
  },
});
const Calc = serviceContract({
  name: "ICalc",
  operations: {
    Add: operation({ input: { a: t.int, b: t.int }, output: t.int }),
    Echo: operation({ input: { all: All }, output: All }),
    Fail: operation({ faults: [Problem] }),
    Log: operation({ input: { line: t.string }, oneWay: true }),
  },
});
const host = new ServiceHost(
  implement(Calc, {
    Add: ({ a, b }) => a + b,
    Echo: ({ all }) => all,
    Fail() {
      throw new FaultError("No \u001b[2J", { type: Problem, detail: { Code: 7 } });
    },
    Log() {},
  }),
  { behaviors: [serviceMetadata()] },
);
const http = host.addEndpoint({ address: "http://127.0.0.1:0/calc", binding: basicHttp() });
const tcp = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/calc", binding: netTcp({ security: "none" }) });
beforeAll(() => host.open());
afterAll(() => host.close());

describe("call", () => {
  it("reaches a net.tcp service by its address alone, as the installed command", async () => {
    const command = fileURLToPath(new URL("bin/indigo.js", LIBRARY));
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [
      command,
      "call",
      tcp.address,
      "Add",
      '{"a":1,"b":2}',
      "--verbose",
    ]);
    expect(stdout).toBe("3\n");
    expect(stderr).toMatch(/NetTcpBinding_ICalc.*<a>1<\/a>.*<AddResult>3</s);
  });

  it("loses no digit, tick or byte", async () => {
    const rest =
      '"Bytes":"AQID","When":"2024-05-31T13:45:00.1234567+02:00","Real":"-INF","Counts":{"1":"x"},"Any":{"$type":"long","value":"5"}';
    const { out } = await indigo(
      "call",
      http.address,
      "Echo",
      `{"all":{"Long":9223372036854775807,"Money":1.50,${rest}}}`,
    );
    expect(JSON.parse(out)).toEqual(JSON.parse(`{"Long":"9223372036854775807","Money":"1.50",${rest}}`));
  });

  it("takes its input from a file or from standard input, and its endpoint by name", async () => {
    const path = files({ "in.json": Buffer.from('\ufeff{"a":2,"b":2}', "utf16le") })("in.json");
    expect((await indigo("call", http.address, "Add", `@${path}`, "--endpoint", "NetTcpBinding_ICalc")).out).toBe(
      "4\n",
    );
    expect(await start(["call", http.address, "Log", "-"], '{"line":"x"}').done).toEqual({
      code: 0,
      out: "null\n",
      err: "",
    });
  });

  it("puts a fault on standard error, with its detail and no control character", async () => {
    expect(await indigo("call", http.address, "Fail")).toEqual({
      code: 1,
      out: "",
      err: 'fault (Sender): No \\u001b[2J\n{\n  "Code": "7"\n}\n',
    });
  });

  it.each([
    [["Add", '{"a":1}'], 2, /b is missing/],
    [["Add", '{"a":1,"b":"x"}'], 2, /b must be an integer/],
    [["Add", '{"a":1,"b":2,"c":3}'], 2, /c is not in the contract/],
    [["Add", "{a:1}"], 2, /not valid JSON/],
    [["add"], 2, /Did you mean Add\?/],
    [["Add", "--endpoint", "X"], 2, /no endpoint named X/],
    [["Add", "--adress", "X"], 2, /Unknown option '--adress'/],
    [[], 2, /Too few arguments/],
  ])("refuses %j", async (args, code, message) => {
    expect(await indigo("call", http.address, ...args)).toEqual({ code, out: "", err: expect.stringMatching(message) });
  });

  it("tells metadata that cannot be had from a call that fails", async () => {
    expect(await indigo("call", files({})("no.wsdl"), "Add")).toMatchObject({
      code: 3,
      err: expect.stringMatching(/no\.wsdl: There is no such file/),
    });
    expect((await indigo("call", http.address, "Fail", "--address", `${http.address}/elsewhere`)).code).toBe(4);
  });
});

it("describes a service as JSON whose samples can be sent", async () => {
  const { contracts, endpoints } = JSON.parse((await indigo("describe", http.address, "--json")).out);
  expect(contracts).toMatchObject([
    {
      name: "ICalc",
      namespace: "http://tempuri.org/",
      operations: [{ name: "Add", sample: { a: 1, b: 1 } }, {}, {}, {}],
    },
  ]);
  const elements = ["binaryEncoder", "tcpTransport"];
  expect(endpoints[1]).toEqual({
    name: "NetTcpBinding_ICalc",
    contract: "ICalc",
    address: tcp.address,
    elements,
    supported: true,
    reason: null,
  });
  const { sample } = contracts[0].operations[1];
  expect(JSON.parse((await indigo("call", http.address, "Echo", JSON.stringify(sample))).out)).toEqual(sample.all);
  expect((await indigo("describe", http.address)).out).toContain("  Add(a: int, b: int): int\n");
});

it("generates a file, and leaves the old one when the import fails", async () => {
  const path = files({ "bad.wsdl": "<html>" });
  expect((await indigo("generate", http.address, "--out", path("new/client.ts"))).code).toBe(0);
  expect((await indigo("generate", path("bad.wsdl"), "--out", path("new/client.ts"))).code).toBe(3);
  expect(readFileSync(path("new/client.ts"), "utf8")).toContain("export const ICalc = serviceContract({");
});

it("exports the contracts of a TypeScript module", async () => {
  const library = JSON.stringify(fileURLToPath(new URL("dist/index.js", LIBRARY)));
  const path = files({
    "types.ts": `import { dataContract, t } from ${library};\nenum Names { Line = "Line" }\nexport const Line = dataContract({ name: Names.Line, members: { Qty: t.int, Id: t.guid } });`,
    "shop.ts": `import { operation, serviceContract, type ServiceContract } from ${library};\nimport { Line } from "./types.js";
      export const Shop: ServiceContract = serviceContract({ name: "IShop", operations: { Buy: operation({ input: { line: Line } }) } });`,
    "none.ts": "export const n: number = 1;",
  });
  expect(await indigo("export", path("shop.ts"), "--out", path("out"))).toMatchObject({ code: 0, err: "" });
  expect(readdirSync(path("out"))).toEqual(expect.arrayContaining(["ShopService.wsdl", "ShopService.xsd"]));
  expect((await indigo("describe", path("out/ShopService.wsdl"))).out).toContain("Buy(line: Line): void");
  expect(await indigo("export", path("none.ts"), "--out", path("out"))).toMatchObject({
    code: 2,
    err: expect.stringContaining("exports no contract"),
  });
});

it("exports the identity of an endpoint, which its clients need", async () => {
  const library = JSON.stringify(fileURLToPath(new URL("dist/index.js", LIBRARY)));
  const path = files({
    "shop.ts": `import { basicHttp, operation, serviceContract } from ${library};
      const contract = serviceContract({ name: "IShop", operations: { Buy: operation() } });
      export const endpoints = { Web: { contract, binding: basicHttp(), address: "http://127.0.0.1:1/", identity: { spn: "HTTP/shop" } } };`,
  });
  expect(await indigo("export", path("shop.ts"), "--out", path("out"))).toMatchObject({ code: 0, err: "" });
  expect(readFileSync(path("out/ShopService.wsdl"), "utf8")).toContain("<wsid:Spn>HTTP/shop</wsid:Spn>");
});

it("mocks a WSDL on loopback, at the root and at the WSDL's own path", async () => {
  const source = files({ ...EVERYTHING, "shop.wsdl": EVERYTHING["shop.wsdl"].replace(":9/", ":9/shop.svc") })(
    "shop.wsdl",
  );
  const mock = start(["mock", source]);
  onTestFinished(mock.stop);
  const [address] = (await mock.printed).split(" ");
  expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const { sample } = JSON.parse((await indigo("describe", source, "--json")).out).contracts[0].operations[0];
  for (const args of [[address], [source, "--address", `${address}shop.svc`]])
    expect(JSON.parse((await indigo("call", ...args, "Do", JSON.stringify(sample))).out)).toEqual(sample);
  mock.stop();
  expect((await mock.done).code).toBe(0);
});

it.each([
  ["TLS", "https://shop.example/a", basicHttp({ security: tls({ client: "basic" }) }), undefined, "basicHttp"],
  ["TLS over TCP", "net.tcp://shop.example/a", netTcp({ security: tls() }), true, "netTcp"],
  ["message security", "http://shop.example/a", wsHttp({ security: messageSecurity("username") }), undefined, "wsHttp"],
  ["a secure session", "http://shop.example/a", wsHttp({ security: messageSecurity("username") }), true, "netTcp"],
])(
  "mocks an endpoint that needs credentials for %s, without its security",
  async (_, address, binding, session, served) => {
    const contract = serviceContract({
      name: "IPing",
      session,
      operations: { Ping: operation({ output: t.boolean }) },
    });
    const [{ text }] = exportMetadata({ endpoints: [{ contract, binding, address }] }, { inline: true });
    const mock = start(["mock", files({ "a.wsdl": text })("a.wsdl")]);
    onTestFinished(mock.stop);
    const [own] = (await Promise.race([mock.printed, mock.done.then(({ err }) => expect.fail(err))])).split(" ");
    expect(await indigo("call", own, "Ping")).toMatchObject({ code: 0, out: "true\n" });
    mock.stop();
    expect((await mock.done).err).toContain(`so it is served on ${served}, with no security.`);
  },
);

it("lists an unsupported endpoint with its reason, and does not call it", async () => {
  const source = files({ "s.wsdl": wsdl(undefined, { policy: '<wsp:Policy><Secure xmlns="urn:s"/></wsp:Policy>' }) })(
    "s.wsdl",
  );
  const [endpoint] = JSON.parse((await indigo("describe", source, "--json")).out).endpoints;
  expect(endpoint).toMatchObject({ supported: false, elements: [], reason: expect.stringContaining("{urn:s}Secure") });
  expect(await indigo("call", source, "Do")).toEqual({ code: 3, out: "", err: `error: ${endpoint.reason}\n` });
});

it("has help, with examples and exit codes", async () => {
  for (const args of [["--help"], ["call", "--help"], ["help", "mock"]])
    expect(await indigo(...args)).toEqual({
      code: 0,
      out: expect.stringMatching(/^Usage: indigo .*Examples:.*Exit codes:/s),
      err: "",
    });
  expect([(await indigo()).code, (await indigo("fetch")).code]).toEqual([2, 2]);
});
