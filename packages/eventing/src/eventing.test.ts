import { setTimeout as sleep } from "node:timers/promises";
import { basicHttp } from "@indigojs/bindings/basic-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { wsHttp } from "@indigojs/bindings/ws-http";
import { operation, serviceContract } from "@indigojs/contract";
import { describe, expect, it, onTestFinished } from "vitest";
import { openSource, Weather } from "./eventing.fixture.ts";
import { EventPublisher, subscribe } from "./index.ts";

const bindings = { wsHttp: wsHttp({ security: "none" }), netTcp: netTcp({ security: "none" }) };
const range = (length) => Array.from({ length }, (_, index) => index);

describe.each(Object.entries(bindings))("over %s", (_, binding) => {
  async function listen({ address }, options) {
    const seen = { events: [], errors: [] };
    const handlers = { Wind: ({ knots }) => seen.events.push(knots), Note: ({ text }) => seen.events.push(text) };
    const onError = (error) => seen.errors.push(error);
    const subscription = await subscribe(Weather, { address, binding, handlers, onError, ...options });
    onTestFinished(() => subscription.abort());
    return Object.assign(subscription, seen);
  }

  it("delivers each subscriber's events in order, and then says that the source is closing", async () => {
    const source = await openSource(binding);
    const notes = [];
    const all = await listen(source);
    const some = await listen(source, { handlers: { Note: ({ text }) => notes.push(text) } });
    expect(new Set(range(100).map((knots) => source.publish("Wind", { knots })))).toEqual(new Set([1]));
    const note = { text: "calm" };
    expect(source.publish("Note", note)).toBe(2);
    note.text = "changed afterwards";
    await source.close();
    expect(await Promise.all([all.ended, some.ended])).toMatchObject(Array(2).fill({ status: "SourceShuttingDown" }));
    expect([all.events, notes, source.errors, all.errors]).toEqual([[...range(100), "calm"], ["calm"], [], []]);
  });

  it("grants no more than its limit, renews, tells the status and unsubscribes", async () => {
    const source = await openSource(binding, { maxExpiresMs: 600_000 });
    const subscription = await listen(source);
    const minutes = (date) => Math.round((date - Date.now()) / 60_000);
    expect(minutes(subscription.expiresAt)).toBe(10);
    expect([await subscription.renew(180_000), await subscription.status()].map(minutes)).toEqual([3, 3]);
    await subscription.unsubscribe();
    expect([await subscription.ended, source.publish("Wind", { knots: 1 })]).toEqual([undefined, 0]);
    await expect(subscription.renew()).rejects.toMatchObject({ code: "INVALID_STATE" });
  });

  it("ends on both sides when the lease runs out, unless it is renewed", async () => {
    const source = await openSource(binding);
    const kept = await listen(source, { expiresMs: 1500 });
    const lapsing = await listen(source, { expiresMs: 1600, autoRenew: false });
    expect(await lapsing.ended).toMatchObject({ code: "SUBSCRIPTION_ENDED", status: "Expired" });
    await expect.poll(() => source.subscriptionCount).toBe(1);
    source.publish("Wind", { knots: 3 });
    await expect.poll(() => kept.events).toEqual([3]);
  });

  it("gives up, with the cause, when the source has gone", async () => {
    const source = await openSource(binding);
    const subscription = await listen(source, { expiresMs: 500 });
    source.abort();
    expect(await subscription.ended).toMatchObject({ status: "Expired", cause: expect.any(Error) });
  });

  it("lets neither a stuck nor a dead subscriber hold up another", async () => {
    const source = await openSource(binding, { maxPendingEvents: 5, deliveryAttempts: 2 });
    const { promise: stuck, release } = gate();
    const slow = await listen(source, { handlers: { Note: () => stuck } });
    (await listen(source)).abort();
    const quick = await listen(source);
    const text = "x".repeat(500_000);
    for (let sent = 1; source.subscriptionCount > 1; sent++) {
      source.publish("Note", { text });
      await expect.poll(() => quick.events.length, { interval: 2, timeout: 10_000 }).toBe(sent);
    }
    release();
    expect(await slow.ended).toMatchObject({
      status: "DeliveryFailure",
      message: expect.stringContaining("maxPendingEvents"),
    });
    expect(source.publish("Wind", { knots: 1 })).toBe(1);
  });

  it("drops a subscriber that cannot be reached", async () => {
    const source = await openSource(binding, { deliveryAttempts: 2 });
    (await listen(source)).abort();
    await sleep(20);
    source.publish("Wind", { knots: 1 });
    await expect.poll(() => source.subscriptionCount, { timeout: 10_000 }).toBe(0);
    expect(source.errors.at(-1).code).toBe("ENDPOINT_NOT_FOUND");
  });

  it("goes on after a handler throws, and lets a handler unsubscribe", async () => {
    const source = await openSource(binding);
    const handlers = { Note: ({ text }) => Promise.reject(new Error(text)), Wind: () => subscription.unsubscribe() };
    const subscription = await listen(source, { handlers });
    source.publish("Note", { text: "bug" });
    source.publish("Wind", { knots: 1 });
    expect([await subscription.ended, subscription.errors.map((error) => error.message)]).toEqual([undefined, ["bug"]]);
  });

  it("names the limit on subscriptions, and can cancel them all", async () => {
    const source = await openSource(binding, { maxSubscriptions: 1 });
    const first = await listen(source);
    await expect(listen(source)).rejects.toThrow(/maxSubscriptions/);
    await source.cancelAll("Maintenance");
    expect(await first.ended).toMatchObject({
      status: "SourceCancelling",
      message: expect.stringMatching(/Maintenance/),
    });
    await listen(source);
  });
});

function gate() {
  let release = () => {};
  const promise = new Promise((resolve) => {
    release = resolve;
  });
  return { promise, release };
}

it("closes in time, though a subscriber is stuck", async () => {
  const binding = bindings.wsHttp;
  const source = await openSource(binding);
  const { promise, release } = gate();
  onTestFinished(release);
  const subscription = await subscribe(Weather, {
    address: source.address,
    binding,
    handlers: { Wind: () => promise },
  });
  onTestFinished(() => subscription.abort());
  source.publish("Wind", { knots: 1 });
  await source.close({ timeoutMs: 2000 });
  expect([await source.ended, source.errors[0].code]).toEqual([undefined, "TIMEOUT"]);
});

it("refuses a wrong value, event, contract, binding or handler", async () => {
  const binding = bindings.wsHttp;
  const source = await openSource(binding);
  const { address } = source;
  expect(() => source.publish("Wind", { knots: "many" })).toThrow(/knots/);
  expect(() => source.publish("Rain", {})).toThrow(/The events are: Wind, Note/);
  const Asking = serviceContract({ name: "IAsking", operations: { Ask: operation() } });
  expect(() => new EventPublisher(Asking, { address, binding })).toThrow(/oneWay: true/);
  expect(() => new EventPublisher(Weather, { address, binding: basicHttp() })).toThrow(/needs WS-Addressing/);
  await expect(subscribe(Weather, { address, binding, handlers: { Wind() {}, Rain() {} } })).rejects.toThrow(
    /Wind, Note/,
  );
});
