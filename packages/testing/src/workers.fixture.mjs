// A cluster of three workers whose primary does not load Indigo. Told "restart", it replaces them all.
import cluster from "node:cluster";
import { once } from "node:events";

if (cluster.isPrimary) {
  const start = async () => (await once(cluster.fork(), "message"))[0];
  process.on("disconnect", () => process.exit());
  process.on("message", async () => {
    const old = Object.values(cluster.workers);
    await Promise.all(old.map(start));
    await Promise.all(old.map((worker) => worker.process.kill("SIGKILL") && once(worker, "exit")));
    process.send("restarted");
  });
  process.send((await Promise.all([1, 2, 3].map(start)))[0]);
} else {
  const { implement, messageSecurity, operation, ServiceHost, serviceContract, t, wsHttp } = await import("indigojs");
  const Desk = serviceContract({
    name: "IDesk",
    operations: { Ask: operation({ input: { order: t.string }, output: t.string }) },
  });
  const host = new ServiceHost(implement(Desk, { Ask: () => `${process.pid}` }), {
    credentials: JSON.parse(process.env.CREDENTIALS),
    onError() {},
  });
  const binding = wsHttp({ security: messageSecurity("none", JSON.parse(process.env.SECURITY)) });
  const endpoint = host.addEndpoint({ address: "http://127.0.0.1:0/desk", binding });
  await host.open();
  process.send(endpoint.address);
}
