import { setTimeout as sleep } from "node:timers/promises";
import { Binding, EndpointAddress, FaultError, Message } from "@indigojs/core";
import { textEncoder } from "@indigojs/encoder-text";
import { httpTransport } from "@indigojs/transport-http";
import { XmlElement } from "@indigojs/xml";
import { describe, expect, it } from "vitest";
import { Port } from "./index.ts";
import { bindings, echo, note, openPort, textOf } from "./port.fixture.ts";

describe.each(Object.keys(bindings))("over %s", (stack) => {
  it("reaches any destination that a message's To names", async () => {
    const [sender, a, b] = await Promise.all([openPort(stack, { host: null }), openPort(stack), openPort(stack)]);
    await sender.sendChannel.send(note("for a", a.identity));
    await sender.sendChannel.send(note("for b", b.identity));
    await expect.poll(() => [a, b].map((port) => port.received.map(textOf))).toEqual([["for a"], ["for b"]]);
  });

  it("adds the addressing headers, and leaves the caller's message as it was", async () => {
    const [a, b] = await Promise.all([openPort(stack), openPort(stack, { handler: echo })]);
    const referenceParameters = [XmlElement.parse('<Desk xmlns="urn:t">7</Desk>')];
    const message = note("hi");
    await a.createSendChannel(new EndpointAddress(b.identity, { referenceParameters })).send(message);
    await expect.poll(() => a.received.map(textOf)).toEqual(["re hi"]);
    const [{ headers }] = b.received;
    expect([headers.to, headers.from.uri, headers.replyTo.uri]).toEqual([b.identity, a.identity, a.identity]);
    expect([headers.find("Desk", "urn:t").element.text, a.received[0].headers.relatesTo]).toEqual([
      "7",
      headers.messageId,
    ]);
    expect([message.headers.to, message.headers.messageId]).toEqual([undefined, undefined]);
  });

  it("gives each of many requests its own reply, and closes cleanly", async () => {
    const handler = (message, port) => sleep(40 - 2 * textOf(message)).then(() => echo(message, port));
    const [a, b] = await Promise.all([openPort(stack), openPort(stack, { handler })]);
    const channel = a.createRequestChannel(b.identity);
    const numbers = Array.from({ length: 20 }, (_, index) => index);
    const replies = Promise.all(numbers.map((number) => channel.request(note(number))));
    await a.close();
    await b.close();
    expect((await replies).map(textOf)).toEqual(numbers.map((number) => `re ${number}`));
    expect([a.received, a.errors, b.errors]).toEqual([[], [], []]);
  });

  it("answers with a handler's fault, and keeps its other errors to itself", async () => {
    const handler = (message) => {
      throw textOf(message) === "fault" ? new FaultError("No") : new Error("secret");
    };
    const [a, b] = await Promise.all([openPort(stack), openPort(stack, { handler })]);
    const channel = a.createRequestChannel(b.identity);
    expect(textOf(await channel.request(note("fault")))).toBe("No");
    expect(textOf(await channel.request(note("bug")))).toMatch(/^The port could not process/);
    expect(b.errors.map((error) => error.message)).toEqual(["secret"]);
  });

  it("sends once unless told to retry, and keeps late replies from the handler", async () => {
    const [a, b] = await Promise.all([openPort(stack), openPort(stack)]);
    await expect(a.createRequestChannel(b.identity, { timeoutMs: 600 }).request(note("once"))).rejects.toMatchObject({
      code: "TIMEOUT",
    });
    await expect.poll(() => b.received.length).toBe(1);
    b.receiveChannel.handler = async (message) => {
      if (b.received.push(message) >= 3) for (const each of b.received) await echo(each, b);
    };
    const retrying = a.createRequestChannel(b.identity, { timeoutMs: 300, retry: { attempts: 20, delayMs: 1 } });
    expect(textOf(await retrying.request(note("again")))).toBe("re again");
    expect(b.received[2].headers.messageId).toBe(b.received[1].headers.messageId);
    await b.close();
    expect(a.received).toEqual([]);
  });
});

describe.each(["tcp", "http", "memory"])("an anonymous port over %s", (stack) => {
  it("gets its reply over its own connection", async () => {
    const [a, b] = await Promise.all([openPort(stack, { host: null }), openPort(stack, { handler: echo })]);
    const reply = await a.createRequestChannel(b.identity).request(note("hi"));
    expect([a.identity, textOf(reply), reply.headers.to]).toEqual([undefined, "re hi", undefined]);
  });
});

it("can send to an anonymous port, and make requests of it, for as long as its session lasts", async () => {
  const [a, b] = await Promise.all([openPort("tcp", { host: null, handler: echo }), openPort("tcp")]);
  b.receiveChannel.handler = (message) => b.received.push(message);
  await a.sendChannel.send(note("hello", b.identity));
  await expect.poll(() => b.received.length).toBe(1);
  const back = b.createRequestChannel(b.received[0].headers.replyTo, { replyTo: EndpointAddress.anonymous });
  expect(textOf(await back.request(note("news")))).toBe("re news");
  await a.close();
  await expect.poll(() => back.request(note("late")).catch((error) => error.code)).toBe("CONNECTION_LOST");
});

it("starts the handler in the order of a session, also when an address takes time to judge", async () => {
  let calls = 0;
  const addressPolicy = () => sleep(calls++ === 0 ? 50 : 0, true);
  const [a, b] = await Promise.all([openPort("tcp"), openPort("tcp", { addressPolicy })]);
  const channel = a.createSendChannel(b.identity);
  await Promise.all([channel.send(note(1)), a.sendChannel.send(note(2, b.identity)), channel.send(note(3))]);
  await expect.poll(() => b.received.map(textOf)).toEqual(["1", "2", "3"]);
});

it("fails a request at once when its connection is lost, or is accepted with no reply", async () => {
  const [a, b] = await Promise.all([
    openPort("tcp", { host: null }),
    openPort("tcp", { handler: (_, port) => port.abort() }),
  ]);
  await expect(a.createRequestChannel(b.identity).request(note(""))).rejects.toMatchObject({ code: "CONNECTION_LOST" });
  const [c, d] = await Promise.all([openPort("http", { host: null }), openPort("http")]);
  await expect(c.createRequestChannel(d.identity).request(note(""))).rejects.toThrow(/sent no reply/);
});

it("ends the pause between attempts at the signal", async () => {
  const [a, b] = await Promise.all([openPort("tcp"), openPort("tcp")]);
  await b.close();
  const channel = a.createRequestChannel(b.identity, { retry: { attempts: 2, delayMs: 30_000 } });
  await expect(channel.request(note(""), { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
    code: "ABORTED",
  });
});

it("has a name apart from its address", async () => {
  const named = { identity: "urn:shop:orders", listenAddress: "net.tcp://127.0.0.1:0/orders" };
  const [a, b] = await Promise.all([openPort("tcp", named), openPort("tcp", { ...named, handler: echo })]);
  expect(textOf(await a.createRequestChannel(b.identity, { via: b.listenAddress }).request(note("x")))).toBe("re x");
  expect(b.received[0].headers.to).toBe("urn:shop:orders");
});

it("closes an idle channel to make room for another destination", async () => {
  const [a, b, c] = await Promise.all([openPort("tcp", { maxDestinations: 1 }), openPort("tcp"), openPort("tcp")]);
  const first = a.sendChannel.send(note(1, b.identity));
  await expect(a.sendChannel.send(note(2, c.identity))).rejects.toMatchObject({ option: "maxDestinations" });
  await first;
  await a.sendChannel.send(note(3, c.identity));
  await expect.poll(() => [...b.received, ...c.received].map(textOf)).toEqual(["1", "3"]);
});

describe("the pipelines", () => {
  it("run an extension's stages where they were put", async () => {
    const trace = [];
    const stage = (name) => (_, next) => {
      trace.push(name);
      return next();
    };
    const b = await openPort("memory", {
      handler: () => trace.push("handler"),
      prepare({ receivePipeline: pipeline }) {
        pipeline.addAfter("dispatch", "last", stage("last"));
        pipeline.addBefore("last", "nearly", stage("nearly"));
        pipeline.addBefore("correlate", "drop", (message, next) => (textOf(message) === "spam" ? undefined : next()));
      },
    });
    const a = await openPort("memory", {
      prepare: ({ sendPipeline }) =>
        sendPipeline.addBefore("address", "swap", (message, next) => next(note(textOf(message).trim(), b.identity))),
    });
    await a.sendChannel.send(note(" spam "));
    await a.sendChannel.send(note(" ham "));
    await expect.poll(() => trace).toEqual(["handler", "nearly", "last"]);
    expect([b.received.map(textOf), a.sendPipeline.names]).toEqual([["ham"], ["swap", "address", "path", "transmit"]]);
  });

  it("pass on a failure behind a stage that does not return its next()", async () => {
    const prepare = ({ sendPipeline }) => sendPipeline.addBefore("address", "careless", (_, next) => void next());
    await expect((await openPort("memory", { prepare })).sendChannel.send(new Message())).rejects.toThrow(/has no To/);
  });

  it("refuse an unknown place, a name twice, and any change once the port is open", async () => {
    const port = new Port({ binding: bindings.memory });
    const pass = (_, next) => next();
    expect(() => port.sendPipeline.addAfter("sign", "x", pass)).toThrow(/It has: address, path, transmit/);
    expect(() => port.sendPipeline.addAfter("path", "path", pass)).toThrow(/already/);
    await port.open();
    expect(() => port.receivePipeline.addAfter("path", "x", pass)).toThrow(/before the port opens/);
    await port.close();
  });
});

it.each([
  [() => new Port({}), /needs a binding/],
  [() => new Port({ binding: new Binding([textEncoder({ addressing: "none" }), httpTransport()]) }), /WS-Addressing/],
  [() => new Port({ binding: bindings.tcp, forward: true }), /Give it an identity/],
  [() => new Port({ binding: bindings.tcp, shape: "one-way" }), /gives duplex-session/],
  [() => new Port({ binding: bindings.tcp }).createRequestChannel("net.tcp://127.0.0.1/", { retry: {} }), /attempts/],
])("refuses what cannot work (%#)", (build, message) => {
  expect(build).toThrow(message);
});
