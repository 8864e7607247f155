// Every ordering of protocols, encoder and transport either works, or is refused when it is built.
import { Writable } from "node:stream";
import { clientCredentials, hostCredentials, Problem } from "@indigojs/testing/security";
import { describe, expect, it } from "vitest";
import {
  binaryEncoder,
  ConfigurationError,
  compositeDuplex,
  createClient,
  customBinding,
  FaultError,
  httpTransport,
  implement,
  logging,
  memoryTransport,
  messageSecurity,
  mtomEncoder,
  oneWay,
  operation,
  protobufEncoder,
  reliableSession,
  ServiceHost,
  serviceContract,
  t,
  tcpTransport,
  textEncoder,
  transactionFlow,
  webSocketTransport,
} from "./index.ts";

const PROTOCOLS = [
  transactionFlow(),
  reliableSession({ acknowledgementIntervalMs: 1 }),
  messageSecurity("username", { negotiate: false }),
  compositeDuplex(),
  oneWay(),
  logging({ mode: "line", console: new Writable({ write: (_text, _encoding, done) => done() }) }),
];
const ENCODERS = [textEncoder(), binaryEncoder(), mtomEncoder(), protobufEncoder()];
const TRANSPORTS = [memoryTransport(), httpTransport(), tcpTransport(), webSocketTransport()];

const Note = operation({ input: { text: t.string }, oneWay: true });
const Echo = operation({ input: { text: t.string }, output: t.string, faults: [Problem] });
const TwoWay = serviceContract({ name: "ITwoWay", operations: { Note, Echo } });
const OneWay = serviceContract({ name: "IOneWay", operations: { Note } });

/** Each order of each choice of the items. */
const arrangements = (items) => [
  [],
  ...items.flatMap((first) => arrangements(items.filter((item) => item !== first)).map((rest) => [first, ...rest])),
];

function build(elements) {
  const binding = customBinding(...elements).with({ sendTimeoutMs: 10_000, closeTimeoutMs: 10_000 });
  const contract = binding.shapes.every((shape) => shape.startsWith("one-way")) ? OneWay : TwoWay;
  const [notes, errors] = [[], []];
  const methods = {
    Note: ({ text }) => void notes.push(text),
    Echo: ({ text }) => text || Promise.reject(new FaultError("Empty", { type: Problem, detail: { Why: "no text" } })),
  };
  const onError = (error) => errors.push(error);
  const host = new ServiceHost(implement(contract, methods), { credentials: hostCredentials, onError });
  const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/stack`, binding });
  const connect = () =>
    createClient(contract, { address: endpoint.address, binding, credentials: clientCredentials, onError });
  return { host, connect, notes, errors };
}

function checkRefusal(error, elements) {
  expect(error).toBeInstanceOf(ConfigurationError);
  expect(error.message).toMatch(new RegExp(elements.map(({ name }) => name).join("|")));
}

/** Gives whether the stack was built. */
async function tryOut(elements) {
  let stack = null;
  try {
    stack = build(elements);
    await stack.host.open();
  } catch (error) {
    checkRefusal(error, elements);
    return false;
  }
  const { host, notes, errors } = stack;
  const client = stack.connect();
  try {
    await client.Note({ text: "é" });
    if (client.Echo) {
      expect(await client.Echo({ text: "<é>" })).toBe("<é>");
      await expect(client.Echo({ text: "" })).rejects.toMatchObject({ detail: { Why: "no text" } });
    }
    await client.$close();
    await expect.poll(() => notes, { interval: 1 }).toEqual(["é"]);
    await host.close();
    expect(errors).toEqual([]);
  } finally {
    client.$abort();
    host.abort();
  }
  return true;
}

const ENDS = TRANSPORTS.flatMap((transport) =>
  ENCODERS.map((encoder) => [`${encoder.name} > ${transport.name}`, [encoder, transport]]),
);
const WCF_ORDER = PROTOCOLS.map(({ name }) => name).join(" > ");

// Two of the protocols change no shape, and multiply the stacks by 17. Unless ORDERINGS=all, each order that has one
// of them gets one encoder and transport, in turn.
const isTried = (protocols, index, turn) =>
  process.env.ORDERINGS === "all" ||
  index % ENDS.length === turn ||
  protocols.every((each) => each !== PROTOCOLS[0] && each !== PROTOCOLS.at(-1)) ||
  protocols.map(({ name }) => name).join(" > ") === WCF_ORDER;

describe("every order of protocols", () => {
  it.each(ENDS)("on %s", { timeout: 280_000 }, async (label, ends) => {
    const turn = ENDS.findIndex(([other]) => other === label);
    const waiting = arrangements(PROTOCOLS).filter((protocols, index) => isTried(protocols, index, turn));
    const [worked, failed] = [[], []];
    const lane = async () => {
      for (let protocols = waiting.shift(); protocols; protocols = waiting.shift()) {
        const name = protocols.map((each) => each.name).join(" > ");
        await tryOut([...protocols, ...ends]).then(
          (built) => built && worked.push(name),
          (error) => failed.push(`${name}: ${error.message}`),
        );
      }
    };
    await Promise.all(Array.from({ length: 8 }, lane));
    expect(failed).toEqual([]);
    expect(worked).toContain(WCF_ORDER);
  });
});

it("refuses every stack whose encoder or transport is missing or out of place", () => {
  const ends = [ENCODERS[0], TRANSPORTS[0]];
  for (const elements of arrangements([...PROTOCOLS.slice(0, 3), ...ends, ENCODERS[1], TRANSPORTS[1]])) {
    if (/^(protocol,)*encoder,transport$/.test(`${elements.map(({ kind }) => kind)}`)) continue;
    expect(() => customBinding(...elements)).toThrow(/has no (encoder|transport)|Keep one|Put it before/);
  }
});
