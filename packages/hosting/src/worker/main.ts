// A worker process.
import type { Socket } from "node:net";
import type { Configuration } from "@indigojs/config";
import { ConfigurationError, IndigoError, toError } from "@indigojs/core";
import type { Assignment, ToHost, ToWorker } from "../protocol.ts";
import { Activation } from "./activation.ts";
import { HostedPort, portOf } from "./port.ts";
import { readSite } from "./site.ts";
import { Traffic } from "./traffic.ts";

// Time for exporters and loggers to flush, in a process that something else keeps alive.
const EXIT_MS = 1000;
// What is left of a drain for sessions to be closed in good order.
const CLOSE_MS = 2000;
// How much longer than its predecessor may drain a worker waits for a store.
const HANDOVER_MS = 15_000;

const traffic = new Traffic();
const ports = new Map<string, HostedPort>();
const activations: Activation[] = [];
let config: Configuration | undefined;
let drainTimeoutMs = 0;
let onPorts: (ports: Readonly<Record<string, number>>) => void;

function tell(message: ToHost): void {
  if (process.connected) process.send?.(message, undefined, undefined, () => undefined);
}

/** A probe tries a failed service again, since no message will come to one that is not ready. */
function isReady(): boolean {
  const failed = activations.filter(({ error }) => error !== undefined);
  for (const activation of failed) void activation.activate();
  return failed.length === 0;
}

async function start(assignment: Assignment): Promise<void> {
  drainTimeoutMs = assignment.drainTimeoutMs;
  setInterval(() => tell({ type: "beat", memory: process.memoryUsage.rss() }), assignment.beatMs).unref();
  const site = await readSite(assignment);
  config = site.config;
  let real: Readonly<Record<string, number>> = {};
  const mapAddress = (address: string): string => {
    const port = real[portOf(address)?.key ?? ""];
    return port === undefined ? address : Object.assign(new URL(address), { port }).href;
  };
  const report = (name: string, error: string | undefined): void => tell({ type: "service", name, error });
  let waits = false;
  let onWait = (): void => undefined;
  const patience = performance.now() + drainTimeoutMs + HANDOVER_MS;
  const awaitHandover = (): boolean => {
    if (!assignment.succeeds || performance.now() > patience) return false;
    waits = true;
    onWait();
    return true;
  };
  const early = new Set<Activation>();
  for (const service of site.services) {
    const activation = new Activation(service, { config, traffic, mapAddress, awaitHandover, report });
    activations.push(activation);
    if (assignment.preload === true || assignment.preload.includes(service.name)) early.add(activation);
    for (const address of service.addresses) {
      const request = portOf(address.address);
      // Any other transport must listen for itself.
      if (request === undefined) early.add(activation);
      else {
        const port = ports.get(request.key) ?? new HostedPort(request, traffic, isReady);
        ports.set(request.key, port);
        port.add(address, activation);
      }
    }
  }
  real = await new Promise((resolve) => {
    onPorts = resolve;
    tell({ type: "listen", ports: [...ports.values()].map(({ request }) => request) });
  });
  for (const [key, port] of ports) await port.open(real[key] as number);
  for (const activation of early) {
    const waiting = new Promise<void>((resolve) => {
      onWait = resolve;
    });
    await Promise.race([activation.activate(), waiting]);
    if (activation.error)
      throw new ConfigurationError(`${activation.service.name} cannot be loaded: ${activation.error}`);
  }
  const services = site.services.map(({ name, addresses }) => ({
    name,
    addresses: [...new Set(addresses.map(({ address }) => mapAddress(address)))],
  }));
  tell({ type: "ready", services, warnings: site.warnings, waits });
}

async function drain(hurry: boolean): Promise<void> {
  const first = !traffic.draining;
  traffic.begin(hurry);
  if (!first) return;
  const deadline = performance.now() + drainTimeoutMs;
  await traffic.quiet(deadline);
  // A reply's stream may still be on its way.
  const timeoutMs = Math.max(CLOSE_MS, deadline - performance.now());
  const closed = await Promise.allSettled(activations.map(({ host }) => host?.close({ timeoutMs })));
  const failures = closed.flatMap((each) => (each.status === "rejected" ? [each.reason as { code?: string }] : []));
  for (const failure of failures) if (failure?.code !== "TIMEOUT") console.error(failure);
  if (failures.some((failure) => failure?.code === "TIMEOUT"))
    console.error(`Worker ${process.pid} has cut off calls that outlasted ${drainTimeoutMs} ms (drainTimeoutMs).`);
  await config?.close().catch((error) => console.error(error));
  setTimeout(() => process.exit(0), EXIT_MS).unref();
  if (process.connected) process.disconnect?.();
}

process.on("message", (message: ToWorker, socket) => {
  if (message.type === "ports") onPorts(message.ports);
  else if (message.type === "drain") void drain(message.hurry);
  else if (message.type === "connection") {
    tell({ type: "taken", id: message.id });
    if (socket) ports.get(message.key)?.take(socket as Socket);
  } else if (message.type === "start") {
    start(message.assignment).catch((thrown) => {
      const error = toError(thrown);
      tell({ type: "failed", message: error instanceof IndigoError ? error.message : (error.stack ?? error.message) });
    });
  }
});
process.on("disconnect", () => void drain(true));
// A terminal or a service manager signals the whole group, and it is for the host to say what follows.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"])
  process.on(signal, () => signal === "SIGTERM" && tell({ type: "retire" }));
