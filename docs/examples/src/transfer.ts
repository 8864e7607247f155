// A transfer between two services with a PostgreSQL database each, which happens in both or in neither:
// node transfer.js postgres://127.0.0.1/north postgres://127.0.0.1/south
import { postgresResource, postgresStore } from "@indigojs/store-postgres";
import {
  createClient,
  currentTransaction,
  FaultError,
  implement,
  netTcp,
  operation,
  ServiceHost,
  serviceContract,
  t,
  transaction,
  transactionFlow,
  transactionManager,
  wsHttp,
} from "indigojs";

const [northUrl, southUrl] = process.argv.slice(2);
if (!northUrl || !southUrl) throw new Error("Give the addresses of two PostgreSQL databases.");

const Bank = serviceContract({
  name: "IBank",
  operations: { Book: operation({ input: { amount: t.int }, output: t.int, transactionFlow: "mandatory" }) },
});

const store = postgresStore(northUrl);
const northDb = postgresResource(northUrl, { name: "north" });
const southDb = postgresResource(southUrl, { name: "south" });

// Each process has one manager. Outside an example its port is fixed, since recovery finds it by its address.
const manager = transactionManager({
  address: "http://127.0.0.1:0/transactions",
  binding: wsHttp({ security: "none" }),
  log: store.transactionLog,
  resources: [northDb, southDb],
});
await manager.open();

const binding = netTcp({ security: "none", transactions: transactionFlow() });

async function openBank(database: typeof northDb) {
  const table = `balance_${database.name}`;
  await transaction(async (tx) => {
    await (await tx.enlist(database)).query(
      `CREATE TABLE IF NOT EXISTS ${table} (amount integer); DELETE FROM ${table}; INSERT INTO ${table} VALUES (100)`,
    );
  });
  const host = new ServiceHost(
    implement(Bank, {
      async Book({ amount }) {
        const db = await currentTransaction().enlist(database);
        const { rows } = await db.query(`UPDATE ${table} SET amount = amount + $1 RETURNING amount`, [amount]);
        if (rows[0].amount < 0) throw new FaultError("Insufficient funds");
        return rows[0].amount;
      },
    }),
  );
  const endpoint = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/bank", binding });
  await host.open();
  return { host, client: createClient(Bank, { address: endpoint.address, binding }) };
}

const north = await openBank(northDb);
const south = await openBank(southDb);

for (const amount of [70, 70, 10]) {
  const outcome = await transaction(async () => {
    const to = await south.client.Book({ amount });
    const from = await north.client.Book({ amount: -amount });
    return `north has ${from}, south has ${to}`;
  }).catch((error) => error.message);
  console.log(`Moving ${amount}: ${outcome}`);
}

for (const { client, host } of [north, south]) await client.$close().then(() => host.close());
for (const each of [manager, northDb, southDb, store]) await each.close();
