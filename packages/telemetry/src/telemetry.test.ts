import { basicHttp } from "@indigojs/bindings/basic-http";
import { netHttp } from "@indigojs/bindings/net-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { operation, serviceContract, t } from "@indigojs/contract";
import { FaultError, Message } from "@indigojs/core";
import { ACTIVITY_NAMESPACE, TRACE_CONTEXT_NAMESPACE } from "@indigojs/core/diagnostics";
import { Port } from "@indigojs/ports";
import { Router } from "@indigojs/routing";
import { createClient, implement, ServiceHost } from "@indigojs/service-model";
import { XmlElement } from "@indigojs/xml";
import { context, SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import { BasicTracerProvider } from "@opentelemetry/sdk-trace-base";
import { beforeEach, expect, it, onTestFinished } from "vitest";
import { traceIdOf } from "../../logging/src/trace-id.ts";
import { telemetry } from "./index.ts";

const Desk = serviceContract({
  name: "IDesk",
  operations: { Ask: operation({ input: { text: t.string }, output: t.string }) },
});
const tcp = netTcp({ security: "none" });
// The example of the W3C's recommendation.
const [TRACE, PARENT] = ["4bf92f3577b34da6a3ce929d0e0e4736", "00f067aa0ba902b7"];
const ACTIVITY = "de8d38a9-dcb2-4a18-97c7-e026fbe610b0";

context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
let spans = [];
let started = 0;
let traced = telemetry();
let tracerProvider: BasicTracerProvider;
beforeEach(() => {
  spans = [];
  started = 0;
  tracerProvider = new BasicTracerProvider({
    spanProcessors: [{ onStart: () => started++, onEnd: (span) => spans.push(span) }],
  });
  traced = telemetry({ tracerProvider });
});

async function serve(binding, behavior, Ask = (_input, { message }) => traceIdOf(message) ?? "") {
  const host = new ServiceHost(implement(Desk, { Ask }), { behaviors: [behavior], onError() {} });
  const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/desk`, binding });
  await host.open();
  onTestFinished(() => host.abort());
  return endpoint.address;
}

function clientOf(address, binding, ...behaviors) {
  const client = createClient(Desk, { address, binding, behaviors });
  onTestFinished(() => client.$abort());
  return client;
}

function expectOneChain() {
  for (const [index, span] of spans.slice(0, -1).entries())
    expect(span.parentSpanContext).toMatchObject({
      traceId: spans.at(-1).spanContext().traceId,
      spanId: spans[index + 1].spanContext().spanId,
    });
}

it.each([basicHttp(), tcp, netHttp({ webSocket: "always" })])(
  "joins a client and a service over %s",
  async (binding) => {
    const client = clientOf(await serve(binding, traced), binding, traced);
    let reply: Message;
    const seen = await client.Ask({ text: "" }, { onReply: (message) => (reply = message) });
    expect(spans.map(({ name, kind }) => [name, kind])).toEqual([
      ["IDesk/Ask", SpanKind.SERVER],
      ["IDesk/Ask", SpanKind.CLIENT],
    ]);
    expectOneChain();
    expect([seen, traceIdOf(reply)]).toEqual(Array(2).fill(spans[0].spanContext().traceId));
  },
);

it("gives one trace through a router, and into the operation's own spans", async () => {
  const address = await serve(tcp, traced, async () => {
    await Promise.resolve();
    tracerProvider.getTracer("desk").startSpan("query").end();
    return "";
  });
  const router = new Router({ routes: [{ to: { address, binding: tcp } }], behaviors: [traced] });
  const front = router.addEndpoint({ address: "http://127.0.0.1:0/", binding: basicHttp() });
  await router.open();
  onTestFinished(() => router.abort());
  await clientOf(front.address, basicHttp(), traced).Ask({ text: "" });
  expect(spans.map(({ name }) => name)).toEqual(["query", "IDesk/Ask", "forward", "route", "IDesk/Ask"]);
  expectOneChain();
});

it("takes the context from HTTP headers", async () => {
  const binding = basicHttp({ headers: { traceparent: `00-${TRACE}-${PARENT}-01`, tracestate: "rojo=1" } });
  await clientOf(await serve(basicHttp(), traced), binding).Ask({ text: "" });
  expect(spans[0].parentSpanContext).toMatchObject({ traceId: TRACE, spanId: PARENT });
  expect(spans[0].spanContext().traceState.get("rojo")).toBe("1");
});

it("makes WCF's activity the trace, and answers with it, in a fault too", async () => {
  const address = await serve(tcp, traced, () => Promise.reject(new FaultError("Card 4111 is refused")));
  const headers = [XmlElement.parse(`<ActivityId xmlns="${ACTIVITY_NAMESPACE}">${ACTIVITY}</ActivityId>`)];
  let reply: Message;
  const call = clientOf(address, tcp).Ask({ text: "" }, { headers, onReply: (message) => (reply = message) });
  await expect(call).rejects.toThrow("refused");
  expect(reply.headers.find("ActivityId", ACTIVITY_NAMESPACE).element.text).toBe(ACTIVITY);
  expect(spans[0].spanContext().traceId).toBe(ACTIVITY.replaceAll("-", ""));
  expect(spans[0].status).toEqual({ code: SpanStatusCode.ERROR });
  expect(spans[0].attributes["error.type"]).toBe("Sender");
});

it.each(["", "00-zz", `00-${"0".repeat(32)}-${PARENT}-01`, `ff-${TRACE}-${PARENT}-01`, `00-${TRACE}-${PARENT}-01-x`])(
  "begins a new trace for the traceparent %j",
  async (text) => {
    const header = new XmlElement("traceparent", TRACE_CONTEXT_NAMESPACE, { children: [text] });
    await clientOf(await serve(tcp, traced), tcp).Ask({ text: "" }, { headers: [header, header] });
    expect(spans[0].parentSpanContext).toBeUndefined();
  },
);

it("carries one activity from service to service with no SDK", async () => {
  const inner = clientOf(await serve(tcp, telemetry()), tcp, telemetry());
  const address = await serve(basicHttp(), telemetry(), async (input, { message }) => {
    return `${traceIdOf(message)} ${await inner.Ask(input)}`;
  });
  expect(await clientOf(address, basicHttp(), telemetry()).Ask({ text: "" })).toMatch(/^([0-9a-f]{32}) \1$/);
  expect(trace.getActiveSpan()).toBeUndefined();
});

it("joins two ports", async () => {
  const [first, second] = [0, 1].map(
    () => new Port({ identity: "net.tcp://127.0.0.1:0/", binding: tcp, extensions: [traced] }),
  );
  second.receiveChannel.handler = () => {};
  await Promise.all([first.open(), second.open()]);
  await first.createSendChannel(second.identity).send(new Message({ action: "urn:hi" }));
  await expect.poll(() => spans.length).toBe(2);
  await Promise.all([first.close(), second.close()]);
  expect(spans.reverse().map(({ kind }) => kind)).toEqual([SpanKind.CONSUMER, SpanKind.PRODUCER]);
  expectOneChain();
});

it("measures calls by their outcome, and leaves no span open", async () => {
  const reader = new (class extends MetricReader {
    async onShutdown() {}
    async onForceFlush() {}
  })();
  const measured = telemetry({ tracerProvider, meterProvider: new MeterProvider({ readers: [reader] }) });
  const address = await serve(tcp, measured, ({ text }) => text || Promise.reject(new RangeError("empty")));
  const client = clientOf(address, tcp, measured);
  await Promise.allSettled(["a", "b", ""].map((text) => client.Ask({ text })));
  const { metrics } = (await reader.collect()).resourceMetrics.scopeMetrics[0];
  const points = (name) =>
    metrics
      .find(({ descriptor }) => descriptor.name === name)
      .dataPoints.map(({ attributes, value }) => `${attributes["error.type"]} ${value.count ?? value}`)
      .sort();
  expect(points("rpc.server.call.duration")).toEqual(["RangeError 1", "undefined 2"]);
  expect(points("rpc.client.call.duration")).toEqual(["Receiver 1", "undefined 2"]);
  expect(points("rpc.client.active_calls")).toEqual(["undefined 0"]);
  expect([started, spans.length]).toEqual([6, 6]);
  const failed = spans.find(({ kind, attributes }) => kind === SpanKind.CLIENT && attributes["error.type"]);
  expect(
    Object.entries(failed.attributes)
      .filter(([name]) => name.startsWith("rpc."))
      .sort(),
  ).toEqual([
    ["rpc.method", failed.name],
    ["rpc.status_code", "Receiver"],
    ["rpc.system.name", "indigo"],
  ]);
  expect(failed.name).toMatch(/^I\w+\/Ask$/);
});
