// Other toolkits build clients from an Indigo host's WSDL, and call it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  basicHttp,
  dataContract,
  FaultError,
  implement,
  importMetadata,
  operation,
  ServiceHost,
  serviceContract,
  serviceMetadata,
  t,
} from "indigojs";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { freePort } from "./free-ports.mjs";
import { describeWith, MONO, PEERS, run, start } from "./peers.fixture.ts";
import { scratch } from "./wsdl-check.fixture.ts";

// Debian's own Python, which has the packages that apt installs.
const ZEEP = {
  name: "zeep",
  probe: ["/usr/bin/python3", "-c", "import zeep"],
  install: "apt-get install python3-zeep",
};
const PHP = { name: "PHP's SoapClient", probe: ["php", "--ri", "soap"], install: "apt-get install php-cli php-soap" };
const SVCUTIL = { name: "svcutil", probe: ["which", "svcutil"], install: "apt-get install mono-devel" };
const peer = (name) => join(PEERS, "wsdl-clients", name);

const namespace = "urn:shop:types";
const text = t.string.nullable();
const Problem = dataContract({ name: "Problem", namespace, members: { Why: text } });
const Shape = dataContract({ name: "Shape", namespace, members: { Name: text } });
dataContract({ name: "Circle", namespace, extends: Shape, members: { Radius: t.double } });
const Color = t.enum({ name: "Color", namespace, values: { Red: 0, Green: 33 } });
const members = {
  Color,
  Id: t.long,
  Price: t.decimal,
  Shape: Shape.nullable(),
  Tags: t.list(text).nullable(),
  When: t.dateTime,
};
const Order = dataContract({ name: "Order", namespace, members }).nullable();
const Shop = serviceContract({
  name: "IShop",
  namespace: "urn:shop",
  operations: {
    Add: operation({ input: { a: t.int, b: t.int }, output: t.int }),
    Echo: operation({ input: { order: Order }, output: Order }),
    // Mono's svcutil mixes the operations up when one has neither a parameter nor a result.
    Fail: operation({ output: t.int, faults: [Problem] }),
  },
});

const service = implement(Shop, {
  Add: ({ a, b }) => a + b,
  Echo: ({ order }) => order,
  Fail() {
    throw new FaultError("No", { type: Problem, detail: { Why: "closed" } });
  },
});
const host = new ServiceHost(service, { behaviors: [serviceMetadata()] });
const endpoint = host.addEndpoint({ address: "http://127.0.0.1:0/shop", binding: basicHttp() });
beforeAll(() => host.open());
afterAll(() => host.close());

const FORMS = ["?wsdl", "?singleWsdl"];
const EXPECTED = [3, "Green", "9007199254740993", "1.50", 1.5, ["a", "b"], "closed"];

describeWith(ZEEP, "zeep", () => {
  it.each(FORMS)("calls a host from its %s", async (form) => {
    expect(JSON.parse(await run(["/usr/bin/python3", peer("client.py"), endpoint.address + form]))).toEqual(EXPECTED);
  });
});

describeWith(PHP, "PHP", () => {
  it.each(FORMS)("calls a host from its %s", async (form) => {
    expect(JSON.parse(await run(["php", peer("client.php"), endpoint.address + form]))).toEqual(EXPECTED);
  });

  it("answers an imported rpc/encoded client, with a shared value", async () => {
    const port = await freePort();
    const server = start(["php", "-S", `127.0.0.1:${port}`, peer("rpc.php")]);
    const client = (await importMetadata(peer("rpc.wsdl"))).createClient({ address: `http://127.0.0.1:${port}/` });
    onTestFinished(() => Promise.all([client.$close(), server.stop()]));
    const lines = [
      { sku: "a", qty: 1 },
      { sku: null, qty: 2 },
    ];
    const result = await vi.waitFor(() => client.swap({ lines }), { timeout: 20_000 });
    expect(result).toEqual([lines[1], lines[0], lines[0]]);
    expect(result[1]).toBe(result[2]);
    await expect(client.swap({ lines: [] })).rejects.toThrow("No lines");
  });

  it("calls an rpc/encoded host from its exported WSDL, with a shared value", async () => {
    const [contract] = (await importMetadata(peer("rpc.wsdl"))).contracts;
    const swap = ({ lines }) => (lines[0] === lines[1] ? lines.toReversed() : []);
    const rpc = new ServiceHost(implement(contract, { swap }), { behaviors: [serviceMetadata()] });
    const added = rpc.addEndpoint({ address: "http://127.0.0.1:0/rpc", binding: basicHttp() });
    await rpc.open();
    onTestFinished(() => rpc.close());
    const line = { sku: "a", qty: 1 };
    expect(JSON.parse(await run(["php", peer("rpc.php"), `${added.address}?wsdl`]))).toEqual([
      { sku: null, qty: 2 },
      line,
      line,
    ]);
  });
});

describeWith([MONO, SVCUTIL], "Mono's svcutil", () => {
  it.each([...FORMS, "/mex"])("makes a proxy that calls a host from its %s", async (form) => {
    const cwd = scratch("svcutil");
    await run(["svcutil", "--out:Proxy.cs", endpoint.address + form], { cwd });
    // It reports success even when it has written nothing.
    expect(readFileSync(join(cwd, "Proxy.cs"), "utf8")).toContain("interface IShop");
    await run(
      [
        "mcs",
        "-r:System.ServiceModel",
        "-r:System.Runtime.Serialization",
        "-out:client.exe",
        "Proxy.cs",
        peer("Client.cs"),
      ],
      { cwd },
    );
    expect(await run(["mono", "client.exe", endpoint.address], { cwd })).toBe(
      "3 Green 33 9007199254740993 1.50 1.5 a,b\n",
    );
  });
});
