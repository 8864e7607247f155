// How long the trace viewer takes from its start to the answers that its first screen needs.
import { randomUUID } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { openTraceViewer } from "@indigojs/trace-viewer";
import { createClient, implement, netTcp, operation, ServiceHost, serviceContract, t, withLogging } from "indigojs";
import { inFolder, target } from "../harness.ts";

const MESSAGES = 100_000;

/** Logs one real call on both sides, and repeats its records with other ids and times. */
async function writeLog(file: string): Promise<void> {
  const Echo = serviceContract({
    name: "IEcho",
    operations: { Echo: operation({ input: { text: t.string }, output: t.string }) },
  });
  const logged = (name: string) => withLogging(netTcp({ security: "none" }), { file, name });
  const host = new ServiceHost(implement(Echo, { Echo: ({ text }) => text }));
  const endpoint = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/", binding: logged("service") });
  await host.open();
  const client = createClient(Echo, { address: endpoint.address, binding: logged("client") });
  await client.Echo({ text: "A line of text, as a small message has." });
  await client.$close();
  await host.close();
  await setImmediate();
  const call = readFileSync(file, "utf8");
  const [, id = ""] = /MessageID>([^<]+)/.exec(call) ?? [];
  const repeat = (n: number): string =>
    call.replaceAll(id, `urn:uuid:${randomUUID()}`).replace(/Time="[^"]+/g, `Time="${new Date(n * 10).toISOString()}`);
  writeFileSync(file, Array.from({ length: MESSAGES / 2 }, (_, n) => repeat(n)).join(""));
}

export async function run(): Promise<void> {
  await inFolder(async (folder) => {
    await writeLog(join(folder, "both.svclog"));
    const [start, cpu] = [performance.now(), process.cpuUsage()];
    const viewer = await openTraceViewer([folder]);
    for (const question of ["status", "list", "detail?id=0", "diagram?id=0"])
      await (await fetch(viewer.url + question)).json();
    const seconds = (performance.now() - start) / 1000;
    const { user, system } = process.cpuUsage(cpu);
    await viewer.close();
    const figure = `${viewer.messages} in ${seconds.toFixed(2)} s (${((user + system) / 1e6).toFixed(2)} s of CPU)`;
    target("100,000 messages open in under 3 s", figure, viewer.messages === MESSAGES && seconds < 3);
  });
}
