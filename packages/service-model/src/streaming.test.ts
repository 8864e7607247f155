import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { createReadStream } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { connect, createServer } from "node:net";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { gate, hosted } from "@indigojs/testing/hosting";
import { ca, service as certificate } from "@indigojs/testing/tls-certificates";
import {
  basicHttp,
  binaryEncoder,
  createClient,
  FaultError,
  httpAuthentication,
  implement,
  messageContract,
  mtomEncoder,
  netHttp,
  netTcp,
  operation,
  protobufEncoder,
  reliableSession,
  remotePeer,
  serviceContract,
  t,
  textEncoder,
  tls,
  windows,
  wsHttp,
} from "indigojs";
import { describe, expect, it, onTestFinished, vi } from "vitest";

const File = messageContract({ name: "File", headers: { Name: t.string }, body: { Data: t.stream } });
const Files = serviceContract({
  name: "IFiles",
  operations: {
    Put: operation({ input: { name: t.string, data: t.stream }, output: t.string }),
    Get: operation({ output: t.stream }),
    Pipe: operation({ input: File, output: File }),
    Drop: operation({ input: { data: t.stream }, oneWay: true }),
    Echo: operation({ input: { bytes: t.bytes }, output: t.bytes }),
  },
});

const BLOCK = randomBytes(50_001);
const hashOf = async (chunks) => {
  const hash = createHash("sha1");
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest("hex");
};

/** A source that counts what is taken from it, and knows when it is stopped. */
function source(blocks = Infinity) {
  const state = { taken: 0, stopped: false };
  async function* chunks() {
    try {
      for (; state.taken < blocks; state.taken++) yield BLOCK;
    } finally {
      state.stopped = true;
    }
  }
  return Object.assign(chunks(), { state });
}

async function untilStill({ state }) {
  for (let before = -1; before !== state.taken || before === 0; await sleep(150)) before = state.taken;
}

async function start(binding, methods = {}, options = {}) {
  const usual = {
    Put: async ({ name, data }) => name + (await hashOf(data)),
    Get: () => source(30),
    Pipe: (file) => file,
    Drop() {},
    Echo: ({ bytes }) => bytes,
  };
  const running = await hosted(implement(Files, { ...usual, ...methods }), binding, options);
  return { ...running, client: running.connect({ credentials: { username: "u", password: "p" } }) };
}

const webSocket = (options) => netHttp({ webSocket: "always", ...options });
const TRANSPORTS = { basicHttp, netTcp, webSocket };
const ENCODERS = { text: textEncoder(), binary: binaryEncoder(), mtom: mtomEncoder() };
const STACKS = [
  ...Object.entries(TRANSPORTS).flatMap(([name, preset]) =>
    Object.entries(ENCODERS).map(([kind, encoder]) => [`${name} with ${kind}`, preset, { encoder }]),
  ),
  ["netTcp with gzip", netTcp, { encoder: binaryEncoder({ compression: "gzip" }) }],
  ["wsHttp with HTTP's gzip", wsHttp, { compression: "gzip" }],
];

describe.each(STACKS)("%s", (_name, preset, given) => {
  const binding = (more = {}) =>
    preset({ security: "none", streamed: true, maxMessageSize: 200_000, ...given, ...more });

  it("carries streams that are longer than maxMessageSize, both ways and at once", async () => {
    const { client, errors } = await start(binding());
    const hash = await hashOf(source(30));
    expect(await client.Put({ name: "é", data: Readable.from(source(30)) })).toBe(`é${hash}`);
    expect(await hashOf(await client.Get())).toBe(hash);
    const { Name, Data } = await client.Pipe({ Name: "n", Data: Readable.toWeb(Readable.from(source(30))) });
    expect([Name, await hashOf(Data)]).toEqual(["n", hash]);
    for (const Data of [Buffer.alloc(0), Buffer.from("\r\n--"), Buffer.alloc(300_000, 45)])
      expect((await buffer((await client.Pipe({ Name: "", Data })).Data)).equals(Data)).toBe(true);
    expect(await client.Echo({ bytes: Uint8Array.of(1) })).toEqual(Uint8Array.of(1));
    await client.$close();
    expect(errors).toEqual([]);
  });

  it("returns before a slow source has given anything", async () => {
    const returned = gate();
    async function* late() {
      yield await returned.opened;
    }
    const { client } = await start(binding(), { Get: late });
    const stream = await client.Get();
    returned.open(Buffer.from("late"));
    expect(`${await buffer(stream)}`).toBe("late");
  });

  it("refuses a short stream that is over maxStreamSize", async () => {
    const { client } = await start(binding({ maxStreamSize: 1000 }));
    await expect(client.Put({ name: "", data: Buffer.alloc(2000) })).rejects.toThrow("maxStreamSize");
  });

  it("hands over the first bytes while the source is still waiting", async () => {
    const { client } = await start(binding());
    const answered = gate();
    async function* talk() {
      yield Buffer.from("abc");
      await answered.opened;
      yield Buffer.from("d");
    }
    let heard = "";
    for await (const chunk of (await client.Pipe({ Name: "", Data: talk() })).Data) {
      heard += Buffer.from(chunk);
      if (heard === "abc") answered.open();
    }
    expect(heard).toBe("abcd");
  });

  it("holds each source back for a slow reader, and stops it when the reader leaves", async () => {
    const [up, down, full] = [source(), source(), gate()];
    const { client } = await start(binding(), { Get: () => down, Put: () => full.opened });
    const put = client.Put({ name: "", data: up });
    await untilStill(up);
    full.open("enough");
    expect(await put).toBe("enough");
    await vi.waitFor(() => expect(up.state.stopped).toBe(true), 5000);
    for await (const _ of await client.Get()) {
      await untilStill(down);
      break;
    }
    await vi.waitFor(() => expect(down.state.stopped).toBe(true), 5000);
    expect(await client.Echo({ bytes: Uint8Array.of(1) })).toEqual(Uint8Array.of(1));
  }, 30_000);

  it("gives an error, and no short stream, when a source fails halfway", async () => {
    async function* failing() {
      yield* source(10);
      await sleep(50);
      throw new RangeError("the disk");
    }
    const read = gate();
    const Put = ({ data }) => hashOf(data).catch((error) => void read.open(error) ?? Promise.reject(error));
    const { client, errors } = await start(binding(), { Get: failing, Put });
    await expect(client.Put({ name: "", data: failing() })).rejects.toThrow("the disk");
    expect(await read.opened).toHaveProperty("code");
    await expect(hashOf(await client.Get())).rejects.toHaveProperty("code");
    expect(errors.filter(({ source }) => source === "service").map(({ error }) => error.message)).toEqual(["the disk"]);
  });

  it("gives an error when the connection is cut inside a stream", async () => {
    const { endpoint, connect: clientOf } = await start(binding());
    const url = new URL(endpoint.address);
    const target = Number(url.port);
    const proxy = createServer((near) => {
      const far = connect(target, "127.0.0.1").on("error", () => undefined);
      near.on("error", () => undefined).pipe(far);
      far.on("data", (chunk) => (far.bytesRead < 700_000 ? near.write(chunk) : near.end() && far.destroy()));
    }).listen(0, "127.0.0.1");
    onTestFinished(() => proxy.close());
    await once(proxy, "listening");
    url.port = proxy.address().port;
    await expect(clientOf({ via: url.href }).Get().then(hashOf)).rejects.toHaveProperty("code", "CONNECTION_LOST");
  });
});

describe.each(Object.entries(TRANSPORTS))("%s", (_name, preset) => {
  const binding = (more = {}) => preset({ security: "none", streamed: true, ...more });

  it("makes a fault of a source that fails before its first byte", async () => {
    const { client } = await start(binding(), {
      // biome-ignore lint/correctness/useYield: it fails first
      async *Get() {
        throw new FaultError("No such file");
      },
    });
    await expect(client.Get()).rejects.toThrow("No such file");
    await expect(client.Put({ name: "", data: createReadStream("no-such-file") })).rejects.toThrow("ENOENT");
    await expect(client.Put({ name: "", data: Readable.from(["text"]) })).rejects.toThrow(
      "data must be a stream of Uint8Array",
    );
    await expect(client.Put({ name: 7, data: source() })).rejects.toThrow("name must be a string");
  });

  it("ends a stream at the caller's signal, and at its timeout", async () => {
    const down = [source(), source()];
    const { client } = await start(binding(), { Get: () => down.find(({ state }) => state.taken === 0) });
    const controller = new AbortController();
    const stream = await client.Get({}, { signal: controller.signal });
    controller.abort();
    await expect(hashOf(stream)).rejects.toHaveProperty("code", "ABORTED");
    await vi.waitFor(() => expect(down[0].state.stopped).toBe(true), 5000);
    await expect(client.Get({}, { timeoutMs: 500 }).then(hashOf)).rejects.toHaveProperty("code", "TIMEOUT");
  }, 20_000);

  it("lets a stream that moves outlast the binding's timeout, and ends one that stands still", async () => {
    async function* slow(pauses) {
      for (const pause of pauses) yield sleep(pause, Buffer.from("abc"));
    }
    const { client } = await start(binding({ sendTimeoutMs: 1000 }), { Get: () => slow([0, 2500]) });
    expect(await client.Put({ name: "", data: slow(Array(14).fill(100)) })).toBe(await hashOf(["abc".repeat(14)]));
    await expect(client.Get().then(hashOf)).rejects.toHaveProperty("code", "TIMEOUT");
  }, 20_000);

  it("refuses a stream over maxStreamSize, and any other message over maxMessageSize", async () => {
    const { client } = await start(binding({ maxStreamSize: 100_000, maxMessageSize: 100_000 }));
    await expect(client.Put({ name: "", data: source(3) })).rejects.toThrow("maxStreamSize");
    await expect(client.Echo({ bytes: new Uint8Array(200_000) })).rejects.toThrow("maxMessageSize");
  });

  it("lets a one-way operation read all of its stream", async () => {
    const read = gate();
    const { client } = await start(binding(), { Drop: async ({ data }) => read.open(await hashOf(data)) });
    await client.Drop({ data: source(30) });
    await client.$close();
    expect(await read.opened).toBe(await hashOf(source(30)));
  });

  it("finishes a stream that is being read when both sides close", async () => {
    const { client, host } = await start(binding(), { Get: () => source(200) });
    const reading = hashOf(await client.Get());
    await Promise.all([client.$close(), host.close()]);
    expect(await reading).toBe(await hashOf(source(200)));
  });

  it("does not wait, to close, for a stream that no one reads", async () => {
    const { client } = await start(binding(), { Get: () => source(200) });
    const stream = await client.Get();
    await client.$close();
    await expect(hashOf(stream)).rejects.toHaveProperty("code", "INVALID_STATE");
  });

  it("keeps a per-call instance until its stream has ended", async () => {
    const events = [];
    const make = () => ({
      ...Object.fromEntries(Files.operations.map(({ key }) => [key, () => undefined])),
      async *Get() {
        yield* source(30);
        events.push("given");
      },
      [Symbol.dispose]: () => events.push("disposed"),
    });
    const { connect: clientOf } = await hosted(implement(Files, make, { instancing: "per-call" }), binding());
    await hashOf(await clientOf().Get());
    await vi.waitFor(() => expect(events).toEqual(["given", "disposed"]));
  });

  it("streams over TLS", async () => {
    const { connect: clientOf } = await start(binding({ security: tls() }), {}, { credentials: certificate });
    const client = clientOf({ credentials: { ca } });
    for (const Name of "ab")
      expect(await hashOf((await client.Pipe({ Name, Data: source(30) })).Data)).toBe(await hashOf(source(30)));
  });

  it("collects streams for an encoder that cannot let them flow", async () => {
    const stack = binding({ encoder: protobufEncoder() });
    const { client } = await start(stack);
    expect([stack.streamed, await client.Put({ name: "", data: source(3) })]).toEqual([false, await hashOf(source(3))]);
  });
});

it.each(["basic", "digest", "ntlm"])("streams behind HTTP %s authentication", async (scheme) => {
  const binding = basicHttp({
    streamed: true,
    security: [scheme === "ntlm" ? windows() : httpAuthentication(scheme), tls()],
  });
  const credentials = {
    ...certificate,
    passwordOf: () => "right",
    checkPassword: ({ password }) => password === "right",
  };
  const { connect: clientOf } = await start(binding, {}, { credentials });
  const put = (password) =>
    clientOf({ credentials: { ca, username: "u", password } }).Put({ name: "", data: source(30) });
  const client = clientOf({ credentials: { ca, username: "u", password: "right" } });
  const hash = await hashOf(source(30));
  for (const Name of "ab") expect(await hashOf((await client.Pipe({ Name, Data: source(30) })).Data)).toBe(hash);
  expect(await put("right")).toBe(hash);
  await expect(put("wrong")).rejects.toHaveProperty("code", "ACCESS_DENIED");
});

it.each([basicHttp, webSocket])("serves a buffered client from a streamed host: %#", async (preset) => {
  const { connect: clientOf } = await start(preset({ streamed: true }));
  const client = clientOf({ binding: preset() });
  for (const Name of "ab")
    expect(await hashOf((await client.Pipe({ Name, Data: source(9) })).Data)).toBe(await hashOf(source(9)));
});

it("says so when only one side of net.tcp streams", async () => {
  const { connect: clientOf } = await start(netTcp({ security: "none", streamed: true }));
  await expect(clientOf({ binding: netTcp({ security: "none" }) }).Get()).rejects.toThrow(
    "Give both sides the option streamed",
  );
});

it("uses one net.tcp connection for calls that follow each other", async () => {
  const ports = new Set();
  const Echo = ({ bytes }, { message }) => ports.add(message.properties.get(remotePeer).port) && bytes;
  const { client } = await start(netTcp({ security: "none", streamed: true }), { Echo });
  for (let call = 0; call < 20; call++) await client.Echo({ bytes: Uint8Array.of(1) });
  expect(ports.size).toBe(1);
});

it("collects streams under a reliable session, which may send them again", async () => {
  const binding = wsHttp({ security: "none", streamed: true, reliable: reliableSession() });
  const { client } = await start(binding);
  expect([binding.streamed, await client.Put({ name: "", data: source(3) })]).toEqual([false, await hashOf(source(3))]);
});

it("reads a reply that comes without the request's compression, as WCF may send it", async () => {
  const reply = Files.operations[1].reply.toMessage(Buffer.from("plain"));
  const { bytes, contentType } = binaryEncoder().createEncoder().encode(reply);
  const server = createHttpServer((_, response) => response.setHeader("content-type", contentType).end(bytes)).listen(
    0,
    "127.0.0.1",
  );
  onTestFinished(() => server.close());
  await once(server, "listening");
  for (const streamed of [false, true]) {
    const binding = netHttp({ streamed, encoder: binaryEncoder({ compression: "gzip" }) });
    const client = createClient(Files, { address: `http://127.0.0.1:${server.address().port}/`, binding });
    expect(`${await buffer(await client.Get())}`).toBe("plain");
    await client.$close();
  }
});

it.each([true, false])("refuses to send a spent source, with streamed: %s", async (streamed) => {
  const { client } = await start(basicHttp({ streamed }));
  for (const data of [source(2), Readable.from(source(2)), Readable.toWeb(Readable.from(source(2)))]) {
    await client.Put({ name: "", data });
    await expect(client.Put({ name: "", data })).rejects.toThrow("has been sent already");
  }
});

it("cancels a web stream that is idle when its call ends", async () => {
  const cancel = vi.fn();
  const { client } = await start(basicHttp({ streamed: true }));
  await expect(client.Put({ name: "", data: new ReadableStream({ cancel }) }, { timeoutMs: 400 })).rejects.toThrow(
    "400 ms",
  );
  expect(cancel).toHaveBeenCalledOnce();
});

it("goes on after a streamed reply has come too late on a WebSocket", async () => {
  const [late, down] = [gate(), source(20)];
  const { client } = await start(webSocket({ streamed: true }), { Get: () => late.opened });
  await client.$open();
  await expect(client.Get({}, { timeoutMs: 100 })).rejects.toHaveProperty("code", "TIMEOUT");
  late.open(down);
  await vi.waitFor(() => expect(down.state.stopped).toBe(true), 5000);
  expect(await client.Echo({ bytes: Uint8Array.of(1) })).toEqual(Uint8Array.of(1));
});

it("says that a WebSocket was lost when it is reset under a stream that is not being read", async () => {
  const down = source();
  const { client, host } = await start(webSocket({ streamed: true }), { Get: () => down });
  const stream = await client.Get();
  await untilStill(down);
  host.abort();
  await expect(
    client.Echo({ bytes: Uint8Array.of(1) }, { timeoutMs: 2000 }).catch(() => hashOf(stream)),
  ).rejects.toHaveProperty("code", "CONNECTION_LOST");
}, 20_000);
