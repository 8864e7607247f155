// Simulates clients and a service, and writes their logs. Each record says in its Type, which the viewer does not read,
// which message and which transmission it is of, and whether that was lost.
import { envelope, NAMESPACE, wcfEvent } from "../logs.fixture.ts";

const START = Date.UTC(2026, 0, 5, 9);
const RETRY_MS = 400;
const PREAMBLE = "a text that is the same for more than sixty-four characters, and then ";

function randomFrom(seed) {
  let state = seed >>> 0;
  const next = () => {
    state = (state + 0x9e3779b9) >>> 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((again ^ (again >>> 15)) >>> 0) / 2 ** 32;
  };
  return { next, between: (a, b) => a + next() * (b - a), of: (...all) => all[Math.floor(next() * all.length)] };
}

export function truthOf({ raw }) {
  const [, message, copy, lost] = / Type="(\S+) (\S+) (\S+)"/.exec(raw);
  return { message, copy: copy === "-" ? undefined : Number(copy), lost: lost === "true" };
}

/** @param flaws Whether logs may be cut, lack a rotated file, or be missing altogether. */
export function simulate(seed, { flaws, ...given }) {
  const random = randomFrom(seed);
  const plan = {
    stack: random.of("basicHttp", "basicHttp", "netTcp", "reliable"),
    texts: random.of(1, 3, Infinity),
    pauseMs: random.of(0.5, 20, 300),
    lossRate: random.of(0, 0.1),
    oneWayRate: random.of(0, 0, 0.4),
    calls: Math.floor(random.between(4, 60)),
    ...given,
  };
  const partyOf = (name, side) => {
    const offset = random.of(0, 0, 3, -200, 90_000, -7_200_000);
    return {
      name,
      side,
      offset,
      drift: offset && random.between(-2e-5, 2e-5),
      computer: offset === 0 ? "box" : name,
      mode: given.mode ?? random.of("message", "message", "masked", "headers"),
      levels: given.levels ?? random.of(["Transport"], ["Transport"], ["Service"], ["Service", "Transport"]),
      isWcf: side === "service" && plan.stack === "basicHttp" && (given.isWcf ?? random.next() < 0.25),
      events: [],
    };
  };
  const service = partyOf("service", "service");
  const clients = Array.from({ length: random.of(1, 1, 2, 3) }, (_, n) => partyOf(`client${n}`, "client"));
  const isHttp = plan.stack === "basicHttp";
  const transmissions = [];

  /** Sends a message, again and again if the stack is reliable. Returns when it reached the receiver's application. */
  function carry(time, from, to, client, message) {
    const log = (party, level, direction, at, copy = "-", lost = false) =>
      party.events.push({ ...message, client, level, direction, time: at, truth: `${message.name} ${copy} ${lost}` });
    log(from, "Service", "Send", time);
    for (let copy = 0, sent = time + 0.05; ; copy++, sent += RETRY_MS) {
      // A connection without a reliable session loses nothing and goes on.
      const lost = plan.stack !== "netTcp" && random.next() < plan.lossRate;
      transmissions.push({ name: message.name, copy, lost, from, to });
      log(from, "Transport", "Send", sent, copy, lost);
      if (lost && isHttp) return undefined;
      if (lost) continue;
      const arrival = sent + random.between(0.2, random.of(1, 1, 1, 30));
      log(to, "Transport", "Receive", arrival, copy);
      log(to, "Service", "Receive", arrival + 0.05);
      return arrival + 0.05;
    }
  }

  let time = 0;
  for (let n = 0; n < plan.calls; n++) {
    time += random.between(0, 2) * plan.pauseMs;
    const client = random.of(...clients);
    const isOneWay = random.next() < plan.oneWayRate;
    const operation = isOneWay ? "Note" : "Order";
    const text = PREAMBLE + (plan.texts === Infinity ? n : Math.floor(random.next() * plan.texts));
    const id = isHttp || isOneWay ? undefined : `urn:uuid:${seed}-${n}`;
    const common = { exchange: isHttp ? n + 1 : undefined, thread: random.of(3, 4, 5, 6), number: n + 1 };
    const request = { ...common, name: `request${n}`, operation, text, ids: id && { MessageID: id } };
    const received = carry(time, client, service, client, request);
    if (received === undefined || isOneWay) continue;
    const reply = {
      ...common,
      name: `reply${n}`,
      operation: "OrderResponse",
      text: "done",
      ids: id && { RelatesTo: id },
    };
    carry(received + random.between(0.1, random.of(1, 1, 100)), service, client, client, {
      ...reply,
      isFault: random.next() < 0.2,
      thread: random.next() < 0.5 ? reply.thread : 10 + n,
    });
  }
  // A connection keeps the order of its messages, so the simulated delays must too.
  if (!isHttp) keepOrder([service, ...clients]);

  const logged = [service, ...clients.filter((_, n) => n === 0 || !flaws || random.next() < 0.6)];
  const files = {};
  for (const party of logged) {
    let lines = party.events
      .filter(({ level }) => party.levels.includes(level))
      .sort((a, b) => a.time - b.time)
      .map((event, index) => lineOf(event, party, plan.stack, index + 1));
    const cut = () => Math.floor(random.next() * lines.length);
    if (flaws && random.next() < 0.3) lines = lines.slice(0, cut());
    const [a, b] = [cut(), cut()].sort((x, y) => x - y);
    const parts = [lines.slice(b), lines.slice(a, b), lines.slice(0, a)].map((part) => part.join(""));
    // WCF does not rotate, and its log could not show a gap.
    if (party.isWcf) parts.splice(0, 3, lines.join(""));
    else if (flaws && random.next() < 0.4) parts[random.of(1, 2)] = "";
    for (const [age, part] of parts.entries()) files[`${party.name}.log${age > 0 ? `.${age}` : ""}`] = part;
    if (random.next() < 0.3) files[`${party.name} - Copy.log`] = parts[0];
  }
  return { plan, files, parties: logged, transmissions };
}

/** Lets each connection's messages arrive in the order in which they were sent, by sending them later. */
function keepOrder(parties) {
  const events = parties.flatMap(({ events }) => events);
  const keyOf = ({ name, truth }) => `${name} ${truth.split(" ")[1]}`;
  const wire = events.filter(({ level }) => level === "Transport");
  const sends = new Map(wire.filter(({ direction }) => direction === "Send").map((each) => [keyOf(each), each]));
  const latest = new Map();
  for (const arrival of wire.filter(({ direction }) => direction === "Receive").sort((a, b) => a.time - b.time)) {
    const connection = `${arrival.client.name} ${arrival.name.startsWith("reply")}`;
    const sent = sends.get(keyOf(arrival));
    sent.time = Math.max(sent.time, (latest.get(connection) ?? 0) + 0.001);
    latest.set(connection, sent.time);
  }
}

function lineOf(event, party, stack, serial) {
  const { operation, text, ids, isFault, level, direction, client, exchange, number, truth } = event;
  const action = isFault ? "http://www.w3.org/2005/08/addressing/soap/fault" : `urn:shop/${operation}`;
  const isRequest = !operation.endsWith("Response");
  const sequence = `<a:Identifier>urn:${client.name}-${isRequest}</a:Identifier><a:MessageNumber>${number}</a:MessageNumber>`;
  const headers = {
    ...(stack !== "basicHttp" && { Action: action }),
    ...ids,
    ...(stack === "reliable" && level === "Transport" && { Sequence: sequence }),
  };
  const prefix = party.side[0];
  const body = isFault
    ? "<s:Fault><faultstring>No</faultstring></s:Fault>"
    : party.mode === "headers"
      ? "<!-- not logged -->"
      : `<${prefix}:${operation} xmlns:${prefix}="urn:shop"><card>${party.mode === "masked" ? "***" : 4111}</card><text>${text}</text></${prefix}:${operation}>`;
  const local = event.time * (1 + party.drift) + party.offset;
  const address = stack === "basicHttp" ? "http://shop:80/orders" : "net.tcp://shop:808/orders";
  if (party.isWcf) {
    const ms = Math.floor(local / 15.6) * 15.6;
    const source =
      level === "Service" ? `ServiceLevel${direction}${isRequest ? "Request" : "Reply"}` : level + direction;
    const ahead = isRequest
      ? `<HttpRequest><WebHeaders><SOAPAction>"${action}"</SOAPAction></WebHeaders></HttpRequest>`
      : `<Addressing><Action>${action}</Action></Addressing>`;
    const xml = envelope(isRequest ? { To: address } : {}, body).replace(/<s:Body><!--.*<\/s:Body>/, "");
    const item = `<MessageLogTraceRecord Time="${timeOf(ms)}" Source="${source}" Type="${truth}" xmlns="${NAMESPACE}">${ahead}${xml}</MessageLogTraceRecord>`;
    return wcfEvent(ms, item, event.thread);
  }
  const attributes = {
    Time: timeOf(local),
    Source: level + direction,
    Type: truth,
    ProcessName: party.name,
    ProcessID: 1,
    Computer: party.computer,
    Side: party.side,
    Address: address,
    Session: stack === "basicHttp" ? undefined : `${party.name}-${client.name}-${level}`,
    Exchange: exchange && exchange + (level === "Service" ? 1000 : 0),
    // A reply of SOAP 1.1 arrives with no action.
    Action: stack === "basicHttp" && direction === "Receive" && !isRequest ? undefined : action,
    Record: `${party.name}:${serial}`,
  };
  const tag = Object.entries(attributes).flatMap(([name, value]) => (value === undefined ? [] : `${name}="${value}"`));
  return `<MessageTraceRecord ${tag.join(" ")} xmlns="${NAMESPACE}">${envelope(headers, body)}</MessageTraceRecord>\n`;
}

function timeOf(ms) {
  const whole = Math.floor(ms);
  return new Date(START + whole)
    .toISOString()
    .replace("Z", `${`${Math.floor((ms - whole) * 1000)}`.padStart(3, "0")}Z`);
}
