import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { expect, it, onTestFinished } from "vitest";

// Each prints its spans, and the headings of its log. They run on the built packages.
const PRELUDE = `
import { basicHttp } from "@indigojs/bindings/basic-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { operation, serviceContract, t } from "@indigojs/contract";
import { withLogging } from "@indigojs/logging";
import { Router } from "@indigojs/routing";
import { createClient, implement, ServiceHost } from "@indigojs/service-model";
import { telemetry } from "@indigojs/telemetry";
import { context, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { BasicTracerProvider } from "@opentelemetry/sdk-trace-base";
const onEnd = (span) => console.log("span", span.spanContext().traceId, span.spanContext().spanId, span.parentSpanContext?.spanId);
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [{ onStart() {}, onEnd }] }));
const Desk = serviceContract({ name: "IDesk", operations: { Ask: operation({ output: t.int }) } });
const [http, tcp] = [basicHttp(), netTcp({ security: "none" })].map((binding) => withLogging(binding, { mode: "line" }));
const behaviors = [telemetry()];
const address = process.argv[1];
async function listen(host, address, binding) {
  const endpoint = host.addEndpoint({ address, binding });
  await host.open();
  console.log("address", endpoint.address);
}`;

function run(code, address = "") {
  const args = ["--input-type=module", "-e", PRELUDE + code, address];
  const child = spawn(process.execPath, args, { cwd: import.meta.dirname, stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => void child.kill());
  const lines = [];
  createInterface({ input: child.stdout }).on("line", (line) => lines.push(line));
  const all = (kind) => lines.filter((line) => line.startsWith(kind)).map((line) => line.split(" ").slice(1));
  const waitFor = async (kind, count) => {
    await expect.poll(() => all(kind).length, { timeout: 25_000 }).toBe(count);
    return all(kind);
  };
  return { lines, waitFor };
}

it("gives one trace for a call through a router to a third process, and its id to every log", async () => {
  const service = run(
    'await listen(new ServiceHost(implement(Desk, { Ask: () => 1 }), { behaviors }), "net.tcp://127.0.0.1:0/", tcp);',
  );
  const router = run(
    'await listen(new Router({ routes: [{ to: { address, binding: tcp } }], behaviors }), "http://127.0.0.1:0/", http);',
    (await service.waitFor("address", 1))[0][0],
  );
  const client = run(
    "await createClient(Desk, { address, binding: http, behaviors }).Ask();",
    (await router.waitFor("address", 1))[0][0],
  );
  const spans = (
    await Promise.all([service.waitFor("span", 1), router.waitFor("span", 2), client.waitFor("span", 1)])
  ).flat();
  const traceId = spans[0][0];
  expect(spans.map(([trace]) => trace)).toEqual(Array(4).fill(traceId));
  expect(spans.map(([, , parent]) => parent)).toEqual([...spans.slice(1).map(([, id]) => id), "undefined"]);
  const logged = () =>
    [client, router, service].map(({ lines }) => lines.filter((line) => line.endsWith(`trace ${traceId}`)).length);
  await expect.poll(logged).toEqual([2, 4, 2]);
}, 90_000);
