import { files } from "@indigojs/testing/documents";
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
  transactionFlow,
  wsHttp,
} from "indigojs";
import { describe, expect, it } from "vitest";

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
    const path = files({ "bank.wsdl": text.replace(/<soap12:operation soapAction="[^"]*Op\d+"/g, `${policy}$&`) });
    return { called, description: await importMetadata(path("bank.wsdl")) };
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
