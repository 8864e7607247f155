// One process of the crash test. Arguments: "sender" or "receiver", and the settings as JSON.
import { postgresStore } from "@indigojs/store-postgres";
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

const [role, json] = process.argv.slice(2);
const { file, url, schema, address, count, leaseMs } = JSON.parse(json);
const store = file ? sqliteStore(file) : postgresStore(url, { schema, leaseMs });
const binding = netTcp({
  security: "none",
  reliable: reliableSession({ store }),
  sendTimeoutMs: Infinity,
  closeTimeoutMs: Infinity,
});
const Numbers = serviceContract({
  name: "INumbers",
  operations: { Put: operation({ input: { n: t.int }, oneWay: true }) },
});
process.on("disconnect", () => process.exit());

if (role === "receiver") {
  // The table has no unique key, so only the dialog stands between a retry and a duplicate.
  const service = implement(Numbers, {
    async Put({ n }) {
      const db = await store.transaction();
      if (file) db.prepare("INSERT INTO numbers (n) VALUES (?)").run(n);
      else await db.query(`INSERT INTO ${schema}.numbers (n) VALUES ($1)`, [n]);
      if (n % 50 === 0 || n === count) process.send({ handled: n });
    },
  });
  const host = new ServiceHost(service, { onError: (error) => process.send({ error: error.code ?? error.message }) });
  const endpoint = host.addEndpoint({ address, binding });
  await host.open();
  process.send({ ready: endpoint.address });
} else {
  // The process that had the dialog may not yet be known to be dead.
  let [unfinished] = await listDialogs(binding);
  while (unfinished?.inUse) [unfinished] = await listDialogs(binding);
  const client = createClient(Numbers, { address, binding, resume: unfinished?.id });
  await client.$open();
  process.send({ ready: true });
  const dialog = client.$dialog;
  for (let sent = dialog.state ?? 0; sent < count; sent = dialog.state) {
    await dialog.transact(async () => {
      const last = Math.min(count, sent + 1 + Math.floor(Math.random() * 40));
      for (let n = sent + 1; n <= last; n++) await client.Put({ n });
      await dialog.setState(last);
    });
  }
  // Once the dialog has ended, a new sender would find none and begin again. So it ends only when the killing has.
  process.send({ sentAll: true });
  await new Promise((resolve) => process.once("message", resolve));
  await client.$close();
  await store.close();
  process.disconnect();
}
