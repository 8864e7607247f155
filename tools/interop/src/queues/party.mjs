// A host that writes each order to a table with no key of its own, so that a second effect would show.
import { netQueue } from "@indigojs/bindings/net-queue";
import { postgresStore } from "@indigojs/store-postgres";
import { implement, operation, receiveContext, ServiceHost, serviceContract, t } from "indigojs";

export const Orders = serviceContract({
  name: "IOrders",
  operations: { Place: operation({ input: { id: t.int }, oneWay: true }) },
});
export const POISON = -1;

if (process.send) {
  const [address, schema] = process.argv.slice(2);
  const store = postgresStore(process.env.INDIGO_POSTGRES_URL, { schema });
  const orders = implement(Orders, {
    async Place({ id }, { message }) {
      await (await store.transaction()).query(`INSERT INTO ${schema}.orders VALUES ($1, $2)`, [id, process.pid]);
      if (id % 100 === 0 && message.properties.get(receiveContext).attempt === 1) throw new Error("Not yet.");
      if (id === POISON) throw new RangeError("There is no such order.");
    },
  });
  const host = new ServiceHost(orders, { onError: () => undefined });
  host.addEndpoint({ address, binding: netQueue({ inbox: store.inbox, retryDelaysMs: [100, 200] }) });
  process.on("disconnect", () => process.exit());
  await host.open();
  process.send("ready");
}
