import { setTimeout as sleep } from "node:timers/promises";
import { captureMessage, Fault } from "@indigojs/core";
import { gate, hosted } from "@indigojs/testing/hosting";
import { clientCredentials, hostCredentials } from "@indigojs/testing/security";
import { XmlElement, XmlName } from "@indigojs/xml";
import {
  basicHttp,
  dataContract,
  EndpointAddress,
  exactDateTime,
  implement,
  Message,
  MessageBody,
  MessageHeader,
  messageSecurity,
  messageVersion,
  netHttp,
  netTcp,
  operation,
  Port,
  protobufEncoder,
  reliableSession,
  serviceContract,
  t,
  textEncoder,
  wsDualHttp,
  wsHttp,
} from "indigojs";
import { describe, expect, it, onTestFinished } from "vitest";

const none = { security: "none" };
const State = dataContract({ name: "State", members: { N: t.int, Bytes: t.bytes, At: t.dateTime, Pad: t.string } });
const Echo = serviceContract({
  name: "IEcho",
  operations: {
    Echo: operation({ input: { state: State }, output: t.string }),
    Next: operation({ output: State }),
    Upload: operation({ input: { state: State, data: t.stream }, output: t.string }),
  },
});
const describeState = ({ N, Bytes, At }) => `${N} ${Bytes[0]} ${At.getTime()}`;
function changing(pad = "") {
  const state = { N: 0, Bytes: new Uint8Array(1), At: new Date(0), Pad: pad };
  return () => {
    state.At.setTime(++state.N);
    state.Bytes[0] = state.N;
    return state;
  };
}
const NUMBERS = Array.from({ length: 30 }, (_, index) => index + 1);
const EXPECTED = NUMBERS.map((n) => `${n} ${n} ${n}`);
const SLOW = {
  intercept: (_call, next) =>
    sleep(1)
      .then(next)
      .then((result) => sleep(5, result)),
};

describe.each([
  ["basicHttp", basicHttp()],
  ["streamed basicHttp", basicHttp({ streamed: true })],
  ["netTcp", netTcp(none)],
  ["protobuf", netTcp({ ...none, encoder: protobufEncoder() })],
  ["a WebSocket", netHttp({ webSocket: "always" })],
  ["wsDualHttp", wsDualHttp(none)],
  ["a reliable session", wsHttp({ ...none, reliable: reliableSession() })],
  ["message security", netTcp({ security: messageSecurity("certificate", { negotiate: false }) })],
])("%s", (_name, binding) => {
  const open = async (behaviors = []) => {
    const echo = ({ state }, { message }) => message.headers.find("Tag", "urn:t")?.element.text ?? describeState(state);
    const service = implement(Echo, { Echo: echo, Upload: echo, Next: changing("x".repeat(40_000)) });
    const { connect } = await hosted(service, binding, { credentials: hostCredentials, behaviors });
    return connect({ credentials: clientCredentials, behaviors });
  };

  it.each([
    ["with no interceptor", []],
    ["behind a slow interceptor", [SLOW]],
  ])("carries inputs and results as they were handed over, %s", async (_how, behaviors) => {
    const client = await open(behaviors);
    for (const _connected of [false, true]) {
      const next = changing("x".repeat(40_000));
      expect(await Promise.all(NUMBERS.map(() => client.Echo({ state: next() })))).toEqual(EXPECTED);
    }
    const results = await Promise.all(NUMBERS.map(() => client.Next()));
    expect(results.toSorted((a, b) => a.N - b.N).map(describeState)).toEqual(EXPECTED);
  });

  it("carries the values beside a stream as they were", async () => {
    const [client, next] = [await open(), changing()];
    const calls = NUMBERS.slice(0, 5).map(() => client.Upload({ state: next(), data: Buffer.from("data") }));
    expect(await Promise.all(calls)).toEqual(EXPECTED.slice(0, 5));
  });

  it("carries a call's headers as they were", async () => {
    const [client, tag] = [await open(), new XmlElement("Tag", "urn:t")];
    const calls = ["a", "b"].map((text) => {
      tag.children[0] = text;
      return client.Echo({ state: changing()() }, { headers: [tag] });
    });
    expect(await Promise.all(calls)).toEqual(["a", "b"]);
  });
});

it("keeps a date's exact text and a class's getters in the copy for an interceptor", async () => {
  class Own {
    #n = 7;
    Bytes = new Uint8Array(1);
    At = exactDateTime("2024-05-31T13:45:00.1234567+02:00");
    Pad = "";
    get N() {
      return this.#n++;
    }
  }
  const service = implement(Echo, { Echo: (_input, { message }) => `${message}`, Next() {}, Upload() {} });
  const client = (await hosted(service, basicHttp())).connect({ behaviors: [SLOW] });
  expect(await client.Echo({ state: new Own() })).toMatch(/13:45:00\.1234567\+02:00.*N>7</);
});

it("sends a port's message as it was handed over", async () => {
  const [received, all] = [[], gate()];
  const port = new Port({ identity: "net.tcp://127.0.0.1:0/p", binding: netTcp(none) });
  port.receiveChannel.handler = ({ body }) => received.push(body.elements()[0].text) === 3 && all.open();
  port.sendPipeline.addBefore("transmit", "slow", (_message, next) => sleep(1).then(() => next()));
  onTestFinished(() => port.abort());
  await port.open();
  const element = new XmlElement("n");
  for (const text of ["1", "2", "3"]) {
    element.children[0] = text;
    void port.createSendChannel(port.identity).send(new Message({ action: "urn:a", body: element }));
  }
  await all.opened;
  expect(received).toEqual(["1", "2", "3"]);
});

describe("captureMessage", () => {
  it("writes what depends on the version in the version of the encoder that comes later", () => {
    const write = (writer, { addressing }) => {
      writer.startElement(new XmlName("Back", "urn:t"));
      EndpointAddress.anonymous.writeContent(writer, addressing === "none" ? "1.0" : addressing);
      writer.endElement();
    };
    const headers = [new MessageHeader(new XmlName("H", "urn:t"), write, { mustUnderstand: true })];
    const message = new Message({ action: "urn:a", body: MessageBody.from(write), headers });
    const encoder = textEncoder(messageVersion("1.1", "2004/08")).createEncoder();
    const [copy, original] = [captureMessage(message), message].map((each) =>
      encoder.decode(encoder.encode(each).bytes),
    );
    for (const { body, headers: own } of [copy, original]) {
      for (const element of [body.elements()[0], own.find("H", "urn:t").element.element()])
        expect(element.element("Address").namespace).toBe("http://schemas.xmlsoap.org/ws/2004/08/addressing");
      expect(own.find("H", "urn:t").mustUnderstand).toBe(true);
    }
  });

  it("copies a fault's detail", () => {
    const detail = XmlElement.parse("<why>first</why>");
    const copy = captureMessage(new Message({ body: new Fault("No", { detail: [detail] }) }));
    detail.children[0] = "second";
    expect(copy.fault.detail[0].text).toBe("first");
  });
});
