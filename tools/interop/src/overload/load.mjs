// Callers that ask too much of the soak's host, until they are told to stop.
import { once } from "node:events";
import { request } from "node:http";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { createClient, memoryBudget } from "indigojs";
import { relayTo } from "../../../../packages/testing/src/relay.fixture.mjs";
import { ENDPOINTS } from "./service.mjs";

const addresses = JSON.parse(process.argv[2]);
const outcomes = {};
const note = (kind, outcome) => {
  outcomes[kind] ??= {};
  outcomes[kind][outcome] = (outcomes[kind][outcome] ?? 0) + 1;
};
const pick = (...choices) => choices[Math.floor(Math.random() * choices.length)];
const many = (count, start) => Promise.all(Array.from({ length: count }, start));
memoryBudget.limit = Infinity;

const envelope = (body) =>
  Buffer.from(`<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${body}</s:Body></s:Envelope>`);
const put = (text, ms) => envelope(`<Put xmlns="http://tempuri.org/"><text>${text}</text><ms>${ms}</ms></Put>`);
// One character beyond Latin-1 doubles the memory of a text.
const HUGE = `€${"x".repeat(30e6)}`;
const LARGE = "x".repeat(1e6);
const ARRAYS = "http://schemas.microsoft.com/2003/10/Serialization/Arrays";
const BODIES = {
  large: put(LARGE, 2000),
  compressed: gzipSync(put(HUGE, 2000)),
  elements: gzipSync(
    envelope(
      `<List xmlns="http://tempuri.org/"><items xmlns:a="${ARRAYS}">${"<a:string>€</a:string>".repeat(300_000)}</items><ms>2000</ms></List>`,
    ),
  ),
};
const headersOf = (operation, more) => ({
  "content-type": "text/xml",
  soapaction: `"http://tempuri.org/IWork/${operation}"`,
  ...more,
});

function post(kind, operation, body, { gzip, abandonMs } = {}) {
  return new Promise((resolve) => {
    const headers = headersOf(operation, gzip && { "content-encoding": "gzip" });
    const signal = abandonMs && AbortSignal.timeout(abandonMs);
    request(addresses.http, { method: "POST", headers, signal, agent: false }, (response) => {
      const { statusCode, headers } = response.resume();
      resolve(statusCode === 503 && !headers["retry-after"] ? "503 with no Retry-After" : statusCode);
    })
      .on("error", ({ code }) => resolve(code))
      .end(body);
  }).then((outcome) => note(kind, outcome));
}

/** Sends the head of a request and some of its body, and then neither sends nor reads. */
async function stall(kind, operation, length, body, forMs) {
  const { port, pathname } = new URL(addresses.http);
  const socket = connect(Number(port), "127.0.0.1").on("error", () => undefined);
  const lines = Object.entries(headersOf(operation, { host: "127.0.0.1", "content-length": length }));
  socket.write(`POST ${pathname} HTTP/1.1\r\n${lines.map((line) => `${line.join(": ")}\r\n`).join("")}\r\n`);
  socket.write(body);
  await sleep(forMs);
  socket.destroy();
  note(kind, "sent");
}

/** Runs work with a client whose connection passes a relay, and drops both after a while. */
async function withClient(name, forMs, work) {
  const [contract, binding] = ENDPOINTS[name];
  const relay = await relayTo(addresses[name]);
  const callbacks = contract.callbacks.length > 0 ? { Tick() {} } : undefined;
  const client = createClient(contract, {
    address: addresses[name],
    via: relay.address,
    binding,
    callbacks,
    onError() {},
  });
  const noted = (call) =>
    call.then(
      () => note(name, "ok"),
      ({ code }) => note(name, code),
    );
  await Promise.race([work(client, noted, relay).catch(({ code }) => note(name, code)), sleep(forMs)]);
  client.$abort();
  relay.close();
}

const frozen = (name, begin) =>
  withClient(name, 15_000, async (client, noted, relay) => {
    await client.$open();
    await begin(client, noted, () => relay.pause("down", true));
    await sleep(15_000);
  });
const GET = envelope('<Get xmlns="http://tempuri.org/"><size>8000000</size></Get>');

const LANES = [
  () => many(300, () => post("large", "Put", BODIES.large)),
  () => many(12, () => post("compressed", "Put", BODIES.compressed, { gzip: true })),
  () => many(8, () => post("elements", "List", BODIES.elements, { gzip: true })),
  () => many(60, () => post("abandoned", "Put", BODIES.large, { abandonMs: pick(50, 300, 1500) })),
  () => many(10, () => stall("slow", "Put", 30e6, Buffer.alloc(20e6, " "), 12_000)),
  () => many(25, () => stall("unread", "Get", GET.length, GET, 12_000)),
  () =>
    many(3, () =>
      withClient(pick("tcp", "socket", "reliable"), 8000, (client, noted) =>
        many(80, () => noted(client[pick("Put", "Drop")]({ text: LARGE, ms: 2000 }))),
      ),
    ),
  () =>
    many(2, () =>
      withClient("gzip", 10_000, (client, noted) => many(2, () => noted(client.Put({ text: HUGE, ms: 2000 })))),
    ),
  () =>
    frozen(pick("tcp", "socket"), (client, noted, freeze) => {
      freeze();
      many(100, () => noted(client.Get({ size: 4e6 })));
    }),
  () =>
    many(2, () =>
      frozen(pick("tcpFeed", "socketFeed", "reliableFeed"), (client, _noted, freeze) => client.Join().then(freeze)),
    ),
];

let running = true;
process.on("disconnect", () => process.exit());
once(process, "message").then(() => (running = false));
await Promise.all(
  LANES.map(async (lane) => {
    // Pauses of different lengths let the lanes meet in ever new combinations.
    for (; running; await sleep(pick(200, 1000, 4000))) await lane();
  }),
);
process.send(outcomes);
