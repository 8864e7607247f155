import { netQueue } from "@indigojs/bindings/net-queue";
import { files } from "@indigojs/testing/documents";
import { exportMetadata, generateCode, importMetadata, operation, serviceContract, tls } from "indigojs";
import { expect, it } from "vitest";

it("describes a queue, and generates code that imports its transport", async () => {
  const contract = serviceContract({ name: "IOrders", operations: { Place: operation({ oneWay: true }) } });
  const endpoints = [{ address: "net.amqps://127.0.0.1:1/orders", binding: netQueue({ security: tls() }), contract }];
  const path = files({ "orders.wsdl": exportMetadata({ endpoints }, { inline: true })[0].text });
  const description = await importMetadata(path("orders.wsdl"));
  expect(description.endpoints[0].reason).toBeUndefined();
  expect(`${description.endpoints[0].binding}`).toBe("textEncoder > rabbitMqTransport");
  const code = generateCode(description);
  expect(generateCode(description, { imports: "packages" })).toContain(
    'import { rabbitMqTransport } from "@indigojs/transport-rabbitmq";',
  );
  expect(code).toContain("rabbitMqTransport({ security: tls() })");
});
