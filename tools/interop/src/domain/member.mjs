// A host on a machine that has joined the domain. Only managers may call it. It prints its addresses, and then answers
// each line with the errors that it has reported since the last.
import { createInterface } from "node:readline";
import * as indigo from "indigojs";

const { authorize, implement, loadConfig, operation, ServiceHost, serviceContract, t, windows } = indigo;
const [keytab, config] = process.argv.slice(2);

const Who = serviceContract({
  name: "IWho",
  operations: { Who: operation({ input: { text: t.string }, output: t.string }) },
});
const who = implement(Who, {
  Who: ({ text }, { identity }) => JSON.stringify([identity.name, ...identity.claims.map(({ value }) => value)]) + text,
});
const errors = [];
const onError = ({ message }) => errors.push(message);

const host = new ServiceHost(who, {
  credentials: { keytab, winbind: true },
  behaviors: [authorize({ role: "CORP\\Managers" })],
  onError,
});
host.addEndpoint({ address: "net.tcp://127.0.0.1:0/who", binding: indigo.netTcp({ security: windows() }) });
host.addEndpoint({ address: "http://127.0.0.1:0/who", binding: indigo.basicHttp({ security: windows() }) });
host.addEndpoint({
  address: "http://127.0.0.1:0/messages",
  binding: indigo.wsHttp({ security: indigo.messageSecurity("windows") }),
});
const configured = await (await loadConfig(config)).createHost(who, { onError });
await Promise.all([host.open(), configured.open()]);

console.log(JSON.stringify([...host.endpoints, ...configured.endpoints].map(({ address }) => `${address}`)));
for await (const _ of createInterface({ input: process.stdin })) console.log(JSON.stringify(errors.splice(0)));
process.exit();
