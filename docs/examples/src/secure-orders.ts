// Signed and encrypted messages over plain HTTP, with a rule on who may refund. The client needs only the WSDL.
import {
  authorize,
  implement,
  importMetadata,
  messageSecurity,
  operation,
  ROLE_CLAIM,
  ServiceHost,
  serviceContract,
  serviceMetadata,
  t,
  wsHttp,
} from "indigojs";
import { generate } from "selfsigned";

// A real service reads its certificate and key from files, and keeps only hashes of passwords.
const { cert, private: key } = await generate([{ name: "commonName", value: "orders.test" }], {
  keySize: 2048,
  extensions: [{ name: "subjectAltName", altNames: [{ type: 2, value: "orders.test" }] }],
});
const users = new Map([
  ["alice", { password: "open sesame", roles: [] }],
  ["bob", { password: "swordfish", roles: ["manager"] }],
]);

const Orders = serviceContract({
  name: "IOrders",
  operations: { Refund: operation({ input: { order: t.int }, output: t.string }) },
});

const host = new ServiceHost(
  implement(Orders, { Refund: ({ order }, { identity }) => `${identity?.name} refunded order ${order}` }),
  {
    credentials: { cert, key, passwordOf: ({ username }) => users.get(username)?.password },
    claimsOf: ({ name }) => users.get(name)?.roles.map((value) => ({ type: ROLE_CLAIM, value })) ?? [],
    behaviors: [serviceMetadata({ sign: true }), authorize({ role: "manager" }, { operations: ["Refund"] })],
  },
);
const binding = wsHttp({ security: messageSecurity("username") });
const endpoint = host.addEndpoint({ address: "http://127.0.0.1:0/orders", binding });
await host.open();

const description = await importMetadata(endpoint.address, { trustedSigners: cert });
for (const [username, { password }] of users) {
  const client = description.createClient({
    identity: { dns: "orders.test" },
    credentials: { username, password, ca: cert },
  });
  console.log(await client.Refund?.({ order: 17 }).catch((error) => `${username}: ${error.message}`));
  await client.$close();
}
await host.close();
