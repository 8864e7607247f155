// One implementation and one suite, on every pairing of encoder and transport.
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { gate, hosted } from "@indigojs/testing/hosting";
import { describe, expect, it } from "vitest";
import {
  binaryEncoder,
  customBinding,
  dataContract,
  dateTimeText,
  ExceptionDetail,
  exactDateTime,
  FaultError,
  faultContract,
  httpTransport,
  implement,
  Message,
  MessageHeader,
  memoryTransport,
  messageContract,
  mtomEncoder,
  operation,
  protobufEncoder,
  serviceContract,
  t,
  tcpTransport,
  textEncoder,
  XmlElement,
  XmlName,
} from "./index.ts";

const Problem = dataContract({ name: "Problem", namespace: "urn:test", members: { Code: t.int } });
const Sample = dataContract({
  name: "Sample",
  members: {
    Longs: t.list(t.long),
    Price: t.decimal,
    When: t.dateTime,
    Doubles: t.list(t.double),
    Note: t.string.nullable().optional(),
    Stock: t.map(t.guid, t.bytes),
  },
});
const Tree = dataContract({ name: "Tree", members: { Child: t.lazy(() => Tree).optional() } });
const Letter = messageContract({
  name: "Letter",
  headers: { Stamp: t.int.mustUnderstand() },
  body: { Text: t.string },
});
const Why = faultContract(t.string, { name: "Why", namespace: "urn:test" });
const Test = serviceContract({
  name: "ITest",
  operations: {
    Add: operation({ input: { a: t.int, b: t.int }, output: t.int }),
    Echo: operation({ input: { value: Sample }, output: Sample }),
    Climb: operation({ input: { tree: Tree } }),
    Swap: operation({ input: { a: t.int }, output: t.string, out: { a: t.int } }),
    Post: operation({ input: Letter, output: Letter }),
    Pipe: operation({ input: { data: t.stream }, output: t.stream }),
    Fail: operation({ input: { how: t.string }, output: t.int, faults: [Problem, Why] }),
    Wait: operation({ output: t.string }),
    Tell: operation({ input: { text: t.string }, oneWay: true }),
  },
});
const raw = (action) =>
  serviceContract({
    name: "IRaw",
    operations: { Send: operation({ input: Message, output: Message, action, replyAction: "*" }) },
  });

async function start(binding, options) {
  const [told, entered, release] = [[], gate(), gate()];
  const service = implement(Test, {
    Add: ({ a, b }) => a + b,
    Echo: ({ value }) => value,
    Climb() {},
    Swap: ({ a }) => ({ result: `${a}`, a: -a }),
    Post: ({ Stamp, Text }) => ({ Stamp: Stamp + 1, Text }),
    Pipe: ({ data }) => data,
    async Fail({ how }) {
      if (how === "typed") throw new FaultError("Typed", { type: Problem, detail: { Code: 7 } });
      if (how === "renamed") throw new FaultError("Renamed", { type: t.string, detail: "because" });
      if (how === "result") return "not a number";
      throw new Error("the secret");
    },
    Wait() {
      entered.open();
      return release.opened;
    },
    Tell({ text }) {
      told.push(text);
      if (text === "throw") throw new Error("unheard");
    },
  });
  const running = await hosted(service, binding, options);
  return { ...running, client: running.connect(), told, entered, release };
}

const encoders = [
  textEncoder(),
  textEncoder({ soap: "1.1", addressing: "2004/08" }),
  textEncoder({ soap: "1.1", addressing: "none" }),
  textEncoder({ addressing: "none" }),
  binaryEncoder(),
  binaryEncoder({ compression: "gzip" }),
  mtomEncoder(),
  protobufEncoder(),
];
const transports = [
  httpTransport(),
  tcpTransport(),
  tcpTransport({ streamed: true }),
  ...["request-reply", "request-reply-session", "duplex", "duplex-session"].map((shape) =>
    memoryTransport({ shapes: [shape] }),
  ),
];
const pairings = encoders.flatMap((encoder) => transports.map((transport) => customBinding(encoder, transport)));
// With no addressing, nothing could carry the action or relate a reply on a duplex channel.
const isValid = ({ messageVersion, transport }) =>
  messageVersion.addressing !== "none" || transport.name === "httpTransport";
const nameOf = (binding) => `${binding} ${JSON.stringify(binding.encoder.options)} ${binding.shapes}`;

it.each(pairings.filter((binding) => !isValid(binding)).map((binding) => [nameOf(binding), binding]))(
  "refuses %s",
  async (_, binding) => {
    await expect(start(binding)).rejects.toThrow(/needs WS-Addressing/);
  },
);

describe.each(pairings.filter(isValid).map((binding) => [nameOf(binding), binding]))("%s", (_, binding) => {
  it("carries values, out parameters, message contracts and streams", async () => {
    const { client } = await start(binding);
    const value = {
      Longs: [9223372036854775807n, 9007199254740993n],
      Price: "7922816251426433759354395033.5",
      When: exactDateTime("2024-05-31T13:45:00.1234567+02:00"),
      Doubles: [-0, Number.NaN, 0.1],
      Note: null,
      Stock: new Map([["6f9619ff-8b86-d011-b42d-00c04fc964ff", Uint8Array.of(0, 255)]]),
    };
    const back = await client.Echo({ value });
    expect([back, dateTimeText(back.When)]).toStrictEqual([value, "2024-05-31T13:45:00.1234567+02:00"]);
    expect(await client.Swap({ a: 2 })).toEqual({ result: "2", a: -2 });
    expect(await client.Post({ Stamp: 1, Text: " é " })).toEqual({ Stamp: 2, Text: " é " });
    expect(`${await buffer(await client.Pipe({ data: Readable.from([Buffer.from("ab"), Buffer.from("c")]) }))}`).toBe(
      "abc",
    );
  });

  it("has many calls in flight, and a slow one holds up no other", async () => {
    const { client, release } = await start(binding);
    const slow = client.Wait();
    const numbers = Array.from({ length: 100 }, (_, index) => index);
    expect(await Promise.all(numbers.map((a) => client.Add({ a, b: 0 })))).toEqual(numbers);
    release.open("done");
    expect(await slow).toBe("done");
  });

  it("gives typed faults, and does not report them", async () => {
    const { client, errors } = await start(binding);
    const [typed, renamed] = await Promise.all(
      ["typed", "renamed"].map((how) => client.Fail({ how }).catch((error) => error)),
    );
    expect([typed.code, typed.message, typed.is(Problem), typed.detail]).toEqual(["FAULT", "Typed", true, { Code: 7 }]);
    expect([renamed.is(Why), renamed.is(t.string), renamed.is(Problem), renamed.detail, errors]).toEqual([
      true,
      true,
      false,
      "because",
      [],
    ]);
  });

  it.each([
    ["throw", /the secret/],
    ["result", /result must be an integer/],
  ])("hides a service's error (%s) from the caller, and tells the hook", async (how, message) => {
    const { client, errors } = await start(binding);
    const error = await client.Fail({ how }).catch((thrown) => thrown);
    expect([error.fault.code, error.fault.hasSubcode("InternalServiceFault"), error.fault.detail]).toEqual([
      "Receiver",
      true,
      [],
    ]);
    expect(error.message).not.toMatch(message);
    expect(errors).toMatchObject([
      { source: "service", operation: { name: "Fail" }, error: { message: expect.stringMatching(message) } },
    ]);
    expect(await client.Add({ a: 1, b: 2 })).toBe(3);
  });

  it("sends the error when told to", async () => {
    const { client } = await start(binding, { includeExceptionDetail: true });
    const error = await client.Fail({ how: "throw" }).catch((thrown) => thrown);
    expect([error.is(ExceptionDetail), error.detail.Message]).toEqual([true, "the secret"]);
  });

  it("makes one-way calls, whose errors go to the hook alone", async () => {
    const { client, told, errors } = await start(binding);
    for (const text of ["throw", "next"]) expect(await client.Tell({ text })).toBeUndefined();
    await expect.poll(() => told).toEqual(["throw", "next"]);
    expect(errors).toMatchObject([{ error: { message: "unheard" } }]);
  });

  it("refuses a bad value before anything is sent", async () => {
    const { client, errors } = await start(binding);
    await expect(client.Add({ a: 1, b: "2" })).rejects.toMatchObject({ code: "SERIALIZATION_FAILED", path: "b" });
    expect([await client.Add({ a: 1, b: 2 }), errors]).toEqual([3, []]);
  });

  const inTempuri = (text) => text.replace(">", ' xmlns="http://tempuri.org/">');
  it.each([
    ["an unknown action", "ActionNotSupported", { action: "urn:missing" }],
    ["a wrong value", "DeserializationFailed", { body: inTempuri("<Add><a>x</a><b>1</b></Add>") }],
    [
      "a body nested too deep",
      "DeserializationFailed",
      {
        action: "http://tempuri.org/ITest/Climb",
        body: XmlElement.parse(inTempuri(`<Climb>${"<x>".repeat(300)}${"</x>".repeat(300)}</Climb>`), {
          maxDepth: 999,
        }),
      },
    ],
    [
      "a header that it does not understand",
      "MustUnderstand",
      { headers: [new MessageHeader(new XmlName("Odd", "urn:x"), "", { mustUnderstand: true })] },
    ],
  ])("answers %s with %s, tells the hook once, and the next call works", async (_, code, init) => {
    const { connect, errors } = await start(binding);
    const client = connect({}, raw("*"));
    const good = { action: "http://tempuri.org/ITest/Add", body: inTempuri("<Add><a>1</a><b>2</b></Add>") };
    const { fault } = await client.Send(new Message({ ...good, ...init }));
    expect(fault.subcodes[0]?.localName ?? fault.code).toBe(code);
    expect((await client.Send(new Message(good))).body.elements()[0].text).toBe("3");
    expect(errors).toMatchObject([{ source: "request" }]);
  });

  it("gives a wildcard operation every message", async () => {
    const service = implement(raw("*"), {
      Send: (message) =>
        message.createReply({
          action: "urn:seen",
          body: new XmlElement("action", "", { children: [message.headers.action] }),
        }),
    });
    const reply = await (await hosted(service, binding)).connect().Send(new Message({ action: "urn:anything" }));
    expect(reply.body.elements()[0].text).toBe("urn:anything");
  });

  it("ends a call at its deadline or signal, and ignores the late reply", async () => {
    const { client, release, entered } = await start(binding);
    const controller = new AbortController();
    const aborted = expect(client.Wait({}, { signal: controller.signal })).rejects.toMatchObject({ code: "ABORTED" });
    await entered.opened;
    controller.abort();
    await aborted;
    await expect(client.Wait({}, { timeoutMs: 20 })).rejects.toMatchObject({ code: "TIMEOUT" });
    release.open("late");
    expect(await client.Add({ a: 1, b: 2 })).toBe(3);
  });

  it.each(["host", "client"])("finishes the call under way when the %s closes", async (side) => {
    const { client, host, entered, release, errors } = await start(binding);
    const call = client.Wait();
    await entered.opened;
    const closing = side === "host" ? host.close() : client.$close();
    setTimeout(() => release.open("done"), 10);
    expect([await call, await closing, errors]).toEqual(["done", undefined, []]);
    await expect(client.Add({ a: 1, b: 2 })).rejects.toMatchObject({
      code: side === "host" ? "ENDPOINT_NOT_FOUND" : "INVALID_STATE",
    });
  });

  it("reaches a host that has been restarted", async () => {
    const { client, host, endpoint } = await start(binding);
    await client.Add({ a: 1, b: 2 });
    await host.close();
    await start(binding, { endpoint: { address: endpoint.address } });
    expect(await client.Add({ a: 2, b: 2 })).toBe(4);
  });
});
