// A service with WCF's default security for net.tcp, and a client that logs in with a password.
import { createClient, implement, netTcp, operation, ServiceHost, serviceContract, t, windows } from "indigojs";

const Greeter = serviceContract({ name: "IGreeter", operations: { Greet: operation({ output: t.string }) } });
const binding = netTcp({ security: windows() });
const accounts = new Map([["corp\\ann", "correct horse"]]);

const host = new ServiceHost(implement(Greeter, { Greet: (_, context) => `Hello, ${context.identity?.name}` }), {
  credentials: { passwordOf: ({ domain, username }) => accounts.get(`${domain}\\${username}`.toLowerCase()) },
});
const endpoint = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/greeter", binding });
await host.open();

const credentials = { domain: "CORP", username: "ann", password: "correct horse" };
const client = createClient(Greeter, { address: endpoint.address, binding, credentials });
console.log(await client.Greet());
await client.$close();
await host.close();
