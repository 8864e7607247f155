// Orders that are sent while the service is down, and that reach its table once each. It needs a RabbitMQ:
// node queued-orders.js net.amqp://127.0.0.1:5672/orders
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { netQueue } from "@indigojs/bindings/net-queue";
import { sqliteStore } from "@indigojs/store-sqlite";
import { createClient, implement, operation, ServiceHost, serviceContract, t } from "indigojs";

const address = process.argv[2];
if (address === undefined) throw new Error("Give the address of a queue, such as net.amqp://127.0.0.1:5672/orders.");

const Orders = serviceContract({
  name: "IOrders",
  operations: { Place: operation({ input: { item: t.string }, oneWay: true }) },
});

const client = createClient(Orders, { address, binding: netQueue() });
for (const item of ["tea", "milk", "bread"]) await client.Place({ item });
await client.$close();
console.log("Sent, while no service was running.");

const folder = mkdtempSync(join(tmpdir(), "orders-"));
const store = sqliteStore(join(folder, "orders.db"));
await store.exec((db) => db.exec("CREATE TABLE orders (item TEXT)"));

const host = new ServiceHost(
  implement(Orders, {
    async Place({ item }) {
      // This commits together with the inbox's note that the message has been handled.
      (await store.transaction()).prepare("INSERT INTO orders VALUES (?)").run(item);
    },
  }),
);
host.addEndpoint({ address, binding: netQueue({ inbox: store.inbox }) });
await host.open();

const placed = () => store.exec((db) => db.prepare("SELECT item FROM orders").pluck().all());
while ((await placed()).length < 3) await sleep(20);
console.log(`Placed: ${(await placed()).join(", ")}`);

await host.close();
await store.close();
rmSync(folder, { recursive: true });
