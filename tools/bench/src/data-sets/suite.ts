// What 100,000 rows cost in a DataSet, beside the same data in a list of data contracts: the CPU time of both sides of a call.
import {
  basicHttp,
  createClient,
  type DataSet,
  dataContract,
  implement,
  netTcp,
  operation,
  ServiceHost,
  serviceContract,
  t,
} from "indigojs";
import { median, target } from "../harness.ts";

const ROUNDS = 7;
const members = {
  Id: t.int,
  Customer: t.string,
  OrderDate: t.dateTime,
  Total: t.decimal,
  Paid: t.boolean,
  Note: t.string.nullable(),
};
const Orders = serviceContract({
  name: "IOrders",
  operations: {
    List: operation({ output: t.list(dataContract({ name: "Order", members })) }),
    Set: operation({ output: t.dataSet }),
  },
});
const rows = Array.from({ length: 100_000 }, (_, Id) => ({
  Id,
  Customer: `Équipe ${Id % 977}`,
  OrderDate: new Date(1_700_000_000_000 + Id * 60_000),
  Total: `${Id % 1000}.50`,
  Paid: Id % 3 === 0,
  Note: Id % 4 === 0 ? null : "Ring twice",
}));
const types = ["int", "string", "dateTime", "decimal", "boolean", "string"] as const;
const columns = Object.keys(members).map((name, index) => ({ name, type: types[index] ?? "string" }));
const set: DataSet = { name: "Shop", tables: { Order: { columns, rows } } };

async function cpuMs(call: () => Promise<unknown>): Promise<number> {
  const before = process.cpuUsage();
  await call();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

export async function run(): Promise<void> {
  for (const binding of [basicHttp(), netTcp({ security: "none" })]) {
    await using host = new ServiceHost(implement(Orders, { List: () => rows, Set: () => set }));
    const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/orders`, binding });
    await host.open();
    await using client = createClient(Orders, { address: endpoint.address, binding });
    const [lists, sets]: [number[], number[]] = [[], []];
    for (let round = 0; round <= ROUNDS; round++) {
      lists.push(await cpuMs(() => client.List()));
      sets.push(await cpuMs(() => client.Set()));
    }
    const [list, dataSet] = [median(lists.slice(1)), median(sets.slice(1))];
    const figure = `${(dataSet / list).toFixed(2)} (${Math.round(dataSet)} ms and ${Math.round(list)} ms)`;
    target(`${binding.name}: a DataSet at most twice the CPU time of a list`, figure, dataSet <= 2 * list);
  }
}
