// SOAP 1.1 text over HTTP in, SOAP 1.2 binary over net.tcp out. Large orders go to a service of their own.
import {
  basicHttp,
  createClient,
  implement,
  netTcp,
  operation,
  Router,
  ServiceHost,
  serviceContract,
  t,
} from "indigojs";

const Orders = serviceContract({
  name: "IOrders",
  operations: { Place: operation({ input: { quantity: t.int }, output: t.string }) },
});

async function openDesk(name: string) {
  const binding = netTcp({ security: "none" });
  const host = new ServiceHost(implement(Orders, { Place: ({ quantity }) => `${name} took ${quantity}` }));
  const endpoint = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/orders", binding });
  await host.open();
  return { host, destination: { address: endpoint.address, binding } };
}

const retail = await openDesk("retail");
const wholesale = await openDesk("wholesale");

const router = new Router({
  routes: [
    { to: retail.destination },
    {
      priority: 1,
      match: { body: (order) => Number(order.element("quantity")?.text) >= 100 },
      to: wholesale.destination,
      backups: [retail.destination],
    },
  ],
});
const front = router.addEndpoint({ address: "http://127.0.0.1:0/shop", binding: basicHttp() });
await router.open();

const client = createClient(Orders, { address: front.address, binding: basicHttp() });
console.log(await client.Place({ quantity: 2 }));
console.log(await client.Place({ quantity: 500 }));
await wholesale.host.close();
console.log(await client.Place({ quantity: 600 }));

await client.$close();
await router.close();
await retail.host.close();
