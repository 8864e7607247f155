// One service on several cores. The workers share each port, and the primary hands them the connections in turn.
import cluster from "node:cluster";
import { once } from "node:events";
import { basicHttp, createClient, implement, netTcp, operation, ServiceHost, serviceContract, t } from "indigojs";

const Who = serviceContract({ name: "IWho", operations: { Worker: operation({ output: t.int }) } });
const bindings = [basicHttp(), netTcp({ security: "none" })];

if (cluster.isWorker) {
  const host = new ServiceHost(implement(Who, { Worker: () => cluster.worker?.id ?? 0 }));
  // With port 0 too, every worker gets the same port.
  const endpoints = bindings.map((binding) =>
    host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/who`, binding }),
  );
  await host.open();
  process.send?.(endpoints.map(({ address }) => address));
  await once(process, "message");
  await host.close();
  process.disconnect();
} else {
  const workers = [cluster.fork(), cluster.fork()];
  const reports = await Promise.all(workers.map((worker) => once(worker, "message")));
  const addresses: string[] = reports[0]?.[0];
  for (const [index, binding] of bindings.entries()) {
    const clients = Array.from({ length: 8 }, () =>
      createClient(Who, { address: addresses[index] as string, binding }),
    );
    const answers = new Set(await Promise.all(clients.map((client) => client.Worker())));
    console.log(`${binding.name}: answered by the workers ${[...answers].sort().join(" and ")}`);
    await Promise.all(clients.map((client) => client.$close()));
  }
  for (const worker of workers) worker.send("stop");
}
