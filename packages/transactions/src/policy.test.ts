import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { netQueue } from "@indigojs/bindings/net-queue";
import { hosted } from "@indigojs/testing/hosting";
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
import { expect, it, onTestFinished } from "vitest";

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
