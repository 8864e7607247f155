import { allowHosts, EndpointAddress } from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { describe, expect, it } from "vitest";
import { pathOf } from "./index.ts";
import { echo, note, openPort, textOf } from "./port.fixture.ts";

// Connections to another loopback address still come from 127.0.0.1, so a port there stands for a third host.
const OTHER_HOST = "127.0.0.2";

function countingPort(stack, options) {
  const arrivals = [];
  const prepare = ({ receivePipeline }) =>
    receivePipeline.addBefore("return-address", "count", (message, next) => {
      arrivals.push(textOf(message));
      return next();
    });
  return openPort(stack, { ...options, prepare }).then((port) => Object.assign(port, { arrivals }));
}

describe.each([
  ["tcp", "127.0.0.1"],
  ["tcp", null],
  ["http", "127.0.0.1"],
  ["http", null],
  ["one-way http", "127.0.0.1"],
])("over %s from a port at %s", (stack, host) => {
  it("passes the intermediaries on the way out, and again on the way back", async () => {
    const [origin, first, second, end] = await Promise.all([
      openPort(stack, { host }),
      countingPort(stack, { forward: true }),
      countingPort(stack, { forward: true }),
      openPort(stack, { handler: echo }),
    ]);
    const path = [first.identity, second.identity];
    const reply = await origin.createRequestChannel(end.identity, { path }).request(note("far"));
    expect(textOf(reply)).toBe("re far");
    expect(pathOf(end.received[0])).toEqual({ forward: [], reverse: path.toReversed() });
    expect([first.arrivals, second.arrivals]).toEqual([
      ["far", "re far"],
      ["far", "re far"],
    ]);
    expect([first.received, first.errors, second.errors, end.errors]).toEqual([[], [], [], []]);
  });

  it("sends back a fault from an intermediary that does not forward, may not, or cannot", async () => {
    const [origin, first, plain, other, gone] = await Promise.all([
      openPort(stack, { host }),
      openPort(stack, { forward: true }),
      openPort(stack),
      countingPort(stack, { host: OTHER_HOST }),
      openPort(stack),
    ]);
    await gone.close();
    const ask = (to, ...path) => origin.createRequestChannel(to.identity, { path }).request(note("")).then(textOf);
    expect(await ask(first, first.identity, plain.identity)).toMatch(/forward: true/);
    expect(await ask(other, first.identity)).toMatch(/may not reach/);
    expect(await ask(gone, first.identity)).toMatch(/could not reach/);
    expect([other.arrivals, plain.received]).toEqual([[], []]);
  });
});

it("forwards to a host that its policy allows", async () => {
  const [origin, relay, other] = await Promise.all([
    openPort("tcp", { host: null }),
    openPort("tcp", { forward: true, addressPolicy: allowHosts(OTHER_HOST) }),
    openPort("tcp", { host: OTHER_HOST, handler: echo }),
  ]);
  const channel = origin.createRequestChannel(other.identity, { path: [relay.identity] });
  expect(textOf(await channel.request(note("ok")))).toBe("re ok");
});

it("refuses a path longer than its limit", async () => {
  const [origin, relay] = await Promise.all([openPort("tcp"), openPort("tcp", { forward: true, maxHops: 3 })]);
  const channel = origin.createRequestChannel(relay.identity, { path: Array(4).fill(relay.identity) });
  expect(textOf(await channel.request(note("")))).toMatch(/maxHops/);
});

describe.each(["tcp", "http"])("a reply over %s", (stack) => {
  const pathTo = (list, uri) =>
    XmlElement.parse(`<Path xmlns="urn:indigo:ports"><${list}><Via>${uri}</Via></${list}></Path>`);

  it.each([
    ["ReplyTo", (headers, uri) => Object.assign(headers, { replyTo: new EndpointAddress(uri) })],
    ["FaultTo", (headers, uri) => Object.assign(headers, { faultTo: new EndpointAddress(uri) })],
    ["Path", (headers, uri) => headers.add(pathTo("Reverse", uri))],
  ])("does not go to another host that is named in %s", async (source, spoil) => {
    const [origin, end, other] = await Promise.all([
      openPort(stack, { host: null }),
      openPort(stack, { handler: echo }),
      countingPort(stack, { host: OTHER_HOST }),
    ]);
    const message = note("", end.identity);
    message.headers.messageId = "urn:test:1";
    spoil(message.headers, other.identity);
    await origin.sendChannel.send(message);
    await expect.poll(() => origin.received.map(textOf)).toEqual([expect.stringContaining(`The ${source} address`)]);
    expect([end.received, end.errors[0].code, other.arrivals]).toEqual([[], "ACCESS_DENIED", []]);
  });

  it("does not follow a path that is hidden in ReplyTo", async () => {
    const [origin, end, other] = await Promise.all([
      openPort(stack),
      openPort(stack, { handler: echo }),
      countingPort(stack, { host: OTHER_HOST }),
    ]);
    const replyTo = new EndpointAddress(origin.identity, { referenceParameters: [pathTo("Forward", other.identity)] });
    expect(textOf(await origin.createRequestChannel(end.identity, { replyTo }).request(note("x")))).toBe("re x");
    expect(other.arrivals).toEqual([]);
  });
});
