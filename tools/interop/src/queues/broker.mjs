// A RabbitMQ of one's own, which can be killed and started again.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { freePorts } from "../free-ports.mjs";

const SCRIPT = fileURLToPath(new URL("../../../../.ci/rabbitmq.sh", import.meta.url));

/** `filesIn` gives the files to put in its folder, such as rabbitmq.conf. `prefix` is a conda environment with RabbitMQ. */
export async function startBroker(filesIn = () => ({}), prefix = "") {
  const env = { ...process.env, RABBITMQ_PREFIX: prefix };
  const folder = mkdtempSync(join(tmpdir(), "indigo-broker-"));
  const ports = await freePorts(3);
  for (const [name, text] of Object.entries(filesIn(folder))) writeFileSync(join(folder, name), text);
  const read = (name) => readFileSync(join(folder, name), "utf8");
  let child;
  let exited;
  const start = async () => {
    writeFileSync(join(folder, "out"), "");
    child = spawn(SCRIPT, [folder, ...ports], { stdio: "ignore", env });
    exited = once(child, "exit");
    while (!read("out").includes("completed with")) {
      if (child.exitCode !== null) throw new Error(`RabbitMQ did not start:\n${read("out")}`);
      await sleep(100);
    }
  };
  const kill = async () => {
    if (child.exitCode === null) process.kill(Number(read("pid")), "SIGKILL");
    await exited;
  };
  process.once("exit", () => child.kill());
  await start();
  return {
    port: ports[0],
    control: (...args) => promisify(execFile)(SCRIPT, [folder, ...ports, ...args], { env, timeout: 60_000 }),
    crash: () => kill().then(start),
    stop: () => kill().then(() => rmSync(folder, { recursive: true })),
  };
}
