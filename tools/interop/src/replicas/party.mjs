// A replica that writes each call to a table with no key of its own, so that a second effect would show.
import { postgresStore } from "@indigojs/store-postgres";
import {
  implement,
  messageSecurity,
  operation,
  reliableSession,
  ServiceHost,
  serviceContract,
  t,
  wsHttp,
} from "indigojs";

export const Ledger = serviceContract({
  name: "ILedger",
  operations: { Book: operation({ input: { n: t.int }, output: t.int }) },
});
export const USER = { username: "ann", password: "soak" };
export const bindingOf = (store, options) =>
  wsHttp({ security: messageSecurity("username"), reliable: reliableSession({ store }), ...options });

if (process.send) {
  const { url, schema, address, publicAddress, cert, key } = JSON.parse(process.env.REPLICA);
  const store = postgresStore(url, { schema, leaseMs: 3000 });
  const ledger = implement(Ledger, {
    async Book({ n }) {
      await (await store.transaction()).query(`INSERT INTO ${schema}.booked VALUES ($1, $2)`, [n, process.pid]);
      return n;
    },
  });
  const host = new ServiceHost(ledger, {
    credentials: { cert, key, checkPassword: ({ password }) => password === USER.password },
    onError: ({ code, message }) => process.send({ error: /seen before/.test(message) ? "replay" : (code ?? message) }),
  });
  host.addEndpoint({ address, publicAddress, binding: bindingOf(store) });
  process.on("disconnect", () => process.exit());
  process.on("SIGTERM", () => host.close().finally(() => store.close().finally(() => process.exit())));
  await host.open();
  process.send({ ready: true });
}
