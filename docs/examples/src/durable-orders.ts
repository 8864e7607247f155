// Orders that reach the service's table once each, although the service is stopped halfway.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sqliteStore } from "@indigojs/store-sqlite";
import {
  createClient,
  implement,
  listDialogs,
  netTcp,
  operation,
  reliableSession,
  ServiceHost,
  serviceContract,
  t,
} from "indigojs";

const Orders = serviceContract({
  name: "IOrders",
  operations: {
    Place: operation({ input: { item: t.string }, oneWay: true }),
    List: operation({ output: t.list(t.string) }),
  },
});

const folder = mkdtempSync(join(tmpdir(), "orders-"));
const shop = sqliteStore(join(folder, "shop.db"));
await shop.exec((db) => db.exec("CREATE TABLE IF NOT EXISTS orders (item TEXT)"));

const orders = implement(Orders, {
  async Place({ item }) {
    // The row and the consumption of the message commit together.
    const db = await shop.transaction();
    db.prepare("INSERT INTO orders VALUES (?)").run(item);
  },
  List: async () =>
    (await shop.transaction()).prepare("SELECT item FROM orders ORDER BY rowid").pluck().all() as string[],
});

async function startShop(at: string): Promise<{ host: ServiceHost; address: string }> {
  const host = new ServiceHost(orders);
  const endpoint = host.addEndpoint({
    address: at,
    binding: netTcp({ security: "none", reliable: reliableSession({ store: shop }) }),
  });
  await host.open();
  return { host, address: endpoint.address };
}

const { host, address } = await startShop("net.tcp://127.0.0.1:0/orders");
const till = sqliteStore(join(folder, "till.db"));
const binding = netTcp({ security: "none", reliable: reliableSession({ store: till }) });
const first = createClient(Orders, { address, binding });
await first.Place({ item: "tea" });

// With the shop closed, a send resolves as soon as the till has stored it.
await host.close();
await first.Place({ item: "milk" });
await first.$dialog.suspend();

// Both start again, and go on where they left off.
const reopened = await startShop(address);
const [unfinished] = await listDialogs(binding);
const second = createClient(Orders, { address, binding, resume: unfinished?.id });
await second.Place({ item: "bread" });
console.log((await second.List()).join(", "));

await second.$close();
await reopened.host.close();
await Promise.all([shop.close(), till.close()]);
rmSync(folder, { recursive: true });
