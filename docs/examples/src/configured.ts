// One service and one client on whichever stack a file names: node configured.js ../configs/reliable.config
import { fileURLToPath } from "node:url";
import { implement, loadConfig, operation, serviceContract, t } from "indigojs";

const Greeter = serviceContract({
  name: "IGreeter",
  operations: { Greet: operation({ input: { greeting: t.string }, output: t.string }) },
});

const greeter = implement(Greeter, {
  Greet: ({ greeting }, { identity, dialog, message }) =>
    `${greeting}, ${identity?.name ?? "stranger"} (SOAP ${message.version.soap}${dialog ? ", reliable" : ""})`,
});

const file = process.argv[2] ?? fileURLToPath(new URL("../configs/http.config", import.meta.url));

const service = await loadConfig(file);
const host = await service.createHost(greeter, {
  credentials: { passwordOf: ({ username }) => (username === "ann" ? "example" : undefined) },
});
await host.open();

// The service has taken a free port, and the file has the client read it from a variable.
process.env.PORT = new URL(host.endpoints[0]?.address ?? "").port;
const client = (await loadConfig(file)).createClient(Greeter, "greeter");
console.log(await client.Greet({ greeting: "Hello" }));

await client.$close();
await host.close();
