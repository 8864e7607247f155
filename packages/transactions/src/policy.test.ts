import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { netQueue } from "@indigojs/bindings/net-queue";
import { hosted } from "@indigojs/testing/hosting";
import { node } from "@indigojs/testing/transactions";
import {
  exportMetadata,
  generateCode,
  implement,
  importMetadata,
  operation,
  serviceContract,
  serviceMetadata,
  tls,
  transactionFlow,
  wsHttp,
} from "indigojs";
import { describe, expect, it, onTestFinished } from "vitest";

it("says in a WSDL which operations take a transaction, however many they are", async () => {
  const flows = ["not-allowed", "mandatory", ...Array(20).fill("allowed")];
  const each = (make) => Object.fromEntries(flows.map((flow, index) => [`Op${index}`, make(flow)]));
  const Bank = serviceContract({ name: "IBank", operations: each((flow) => operation({ transactionFlow: flow })) });
  const binding = wsHttp({ security: "none", transactions: transactionFlow() });
  const { endpoint } = await hosted(
    implement(
      Bank,
      each(() => () => undefined),
    ),
    binding,
    { behaviors: [serviceMetadata()] },
  );
  const wsdl = await (await fetch(`${endpoint.address}?singleWsdl`)).text();
  expect(wsdl).toMatch(/<wsat:ATAssertion [^>]*wsp:Optional="true"/);
  const description = await importMetadata(`${endpoint.address}?wsdl`);
  expect(description.endpoints[0].contract.operations.map((op) => op.transactionFlow)).toEqual(flows);
  const code = generateCode(description);
  expect(code).toMatch(/wsHttp\(\{\s*security: "none",\s*transactions: transactionFlow\(\)/);
  expect(code).toContain('transactionFlow: "mandatory"');
});

it("describes a queue, and generates code that imports its transport", async () => {
  const contract = serviceContract({ name: "IOrders", operations: { Place: operation({ oneWay: true }) } });
  const folder = mkdtempSync(join(tmpdir(), "indigo-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const endpoints = [{ address: "net.amqps://127.0.0.1:1/orders", binding: netQueue({ security: tls() }), contract }];
  writeFileSync(join(folder, "orders.wsdl"), exportMetadata({ endpoints }, { inline: true })[0].text);
  const description = await importMetadata(join(folder, "orders.wsdl"));
  expect(description.endpoints[0].reason).toBeUndefined();
  expect(`${description.endpoints[0].binding}`).toBe("textEncoder > rabbitMqTransport");
  const code = generateCode(description);
  expect(generateCode(description, { imports: "packages" })).toContain(
    'import { rabbitMqTransport } from "@indigojs/transport-rabbitmq";',
  );
  expect(code).toContain("rabbitMqTransport({ security: tls() })");
});

describe.each([
  ["WSAtomicTransactionOctober2004", '<ATAssertion xmlns="http://schemas.xmlsoap.org/ws/2004/10/wsat"'],
  ["OleTransactions", '<OleTxAssertion xmlns="http://schemas.microsoft.com/ws/2006/02/tx/oletx"'],
])("a service that takes transactions by %s", (protocol, start) => {
  const names = Array.from({ length: 12 }, (_, index) => `Op${index}`);
  const each = (make) => Object.fromEntries(["Plain", ...names].map((name) => [name, make(name)]));
  const Bank = serviceContract({ name: "IBank", operations: each(() => operation()) });

  // As in WCF, each operation has a policy of its own.
  async function imported(attributes) {
    const called = [];
    const service = implement(
      Bank,
      each((name) => () => void called.push(name)),
    );
    const { endpoint } = await hosted(service, wsHttp({ security: "none" }));
    const policy = `<wsp:Policy>${start} ${attributes}/></wsp:Policy>`;
    const { text } = exportMetadata({ endpoints: [endpoint] }, { inline: true })[0];
    const folder = mkdtempSync(join(tmpdir(), "indigo-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, "bank.wsdl"), text.replace(/<soap12:operation soapAction="[^"]*Op\d+"/g, `${policy}$&`));
    return { called, description: await importMetadata(join(folder, "bank.wsdl")) };
  }

  it("is called outside a transaction, and never within one", async () => {
    const { called, description } = await imported('wsp:Optional="true"');
    expect(generateCode(description)).toContain(`transactionFlow({ protocol: "${protocol}" })`);
    await using client = description.createClient();
    const { manager } = await node();
    await client.Op0();
    await manager.transaction(() => client.Plain());
    await expect(manager.transaction(() => client.Op11())).rejects.toThrow(
      `by ${protocol}, which Indigo does not speak`,
    );
    await expect(manager.transaction(() => client.Op1().catch(() => {}))).rejects.toMatchObject({
      code: "TRANSACTION_ABORTED",
    });
    expect(called).toEqual(["Op0", "Plain"]);
  });

  it("is unsupported where it demands one", async () => {
    const { description } = await imported("");
    expect(description.endpoints[0].reason).toMatch(/supports the policy assertion .*(?:AT|OleTx)Assertion/);
  });
});
