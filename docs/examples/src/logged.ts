// Logs a reliable call to the console. Given a folder, it also writes logs there for `indigo trace`.
import {
  createClient,
  implement,
  netTcp,
  operation,
  reliableSession,
  ServiceHost,
  serviceContract,
  t,
  telemetry,
  withLogging,
} from "indigojs";

const Payments = serviceContract({
  name: "IPayments",
  operations: { Pay: operation({ input: { amount: t.decimal, card: t.string.sensitive() }, output: t.boolean }) },
});

const folder = process.argv[2];
const binding = netTcp({ security: "none", reliable: reliableSession() });
const logged = (name: string) => (folder ? withLogging(binding, { name, file: `${folder}/${name}.svclog` }) : binding);

const host = new ServiceHost(implement(Payments, { Pay: () => true }), { behaviors: [telemetry()] });
const endpoint = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/payments", binding: logged("bank") });
await host.open();

const client = createClient(Payments, {
  address: endpoint.address,
  binding: withLogging(logged("shop"), { level: "service" }),
  behaviors: [telemetry()],
});
await client.Pay({ amount: "19.90", card: "4111111111111111" });

await client.$close();
await host.close();
