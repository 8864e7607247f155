// Two real sessions, with their dialogs and stores, on a network and a clock that a seed controls.
import { DEFAULT_TIMEOUTS, Message, messageVersion } from "@indigojs/core";
import { LiveDialog } from "./dialog/dialog.ts";
import { Unit } from "./dialog/unit.ts";
import { DuplexSession } from "./session/duplex-session.ts";
import { ReplySession } from "./session/reply-session.ts";
import { RequestSession } from "./session/request-session.ts";
import { begin, restore } from "./session/saved.ts";
import { settingsOf } from "./settings.ts";

function note(n, isRequest = false) {
  const message = new Message({ action: `${n}` });
  if (isRequest) message.headers.messageId = `urn:request:${n}`;
  return message;
}

const numberOf = (message) => Number(message.headers.action);
const never = new Promise(() => {});

function generator(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** One process. A crash silences its timers, its links and its commits, wherever they have got to. */
class Party {
  /** What a crash leaves: the dialog, and the application's table, which commits with it. */
  disk = { protocol: "", state: undefined, messages: new Map(), table: [], aside: [], gone: false };
  /** Every start of a handler, which is an effect outside any transaction. */
  runs = [];
  /** The numbers whose send has resolved. */
  sent = [];
  replies = new Map();
  crashes = 0;
  life;

  constructor(world, side, terms) {
    Object.assign(this, { world, side, terms });
    this.disk.protocol = JSON.stringify(begin(terms));
  }

  get outcome() {
    return this.life.session.outcome;
  }

  start() {
    const { world, disk } = this;
    const { plan } = world;
    const life = { dead: false };
    const guard = (run) => () => life.dead || run();
    const clock = {
      now: () => world.now,
      after: (delayMs, fire) => world.after(delayMs, guard(fire)),
      soon: (run) => void world.after(0, guard(run)),
    };
    const lease = plan.durable ? this.lease(life, clock) : undefined;
    const messages = [...disk.messages.values()].sort((a, b) => a.number - b.number);
    const origin = this.life
      ? restore({ lease, record: disk, messages }, messageVersion())
      : { saved: begin(this.terms), lease };
    const settings = { ...settingsOf(plan.options), store: lease };
    life.clock = clock;
    if (!plan.overRequests) life.session = new DuplexSession(settings, clock, origin);
    else if (this.side === "service") life.session = new ReplySession(settings, clock, origin);
    else
      life.session = new RequestSession(settings, clock, origin, (packet) =>
        life.dead ? never : world.request(packet, life),
      );
    life.dialog = new LiveDialog(life.session, origin, { ...DEFAULT_TIMEOUTS, sendTimeoutMs: Infinity }, () => {});
    this.life = life;
    life.session.start?.();
    life.session.step();
    this.run(life).catch((error) => life.session.outcome ?? world.errors.push(error));
  }

  crash() {
    if (this.life.dead || this.disk.gone) return;
    this.life.dead = true;
    this.crashes++;
    this.world.disconnect();
    this.world.after(this.world.random() * 3000, () => this.start());
  }

  lease(life, clock) {
    const { disk, world } = this;
    const name = ({ box, number }) => `${box} ${number}`;
    let due = 0;
    const write = (change, rows = []) =>
      new Promise((resolve) => {
        due = Math.max(due, world.now + world.random() * 40);
        world.at(due, () => {
          if (life.dead) return;
          Object.assign(disk, {
            protocol: change.protocol,
            state: change.state ?? disk.state,
            gone: disk.gone || !!change.end,
          });
          for (const message of change.put) disk.messages.set(name(message), { ...message });
          for (const { number, attempts } of change.attempts) disk.messages.get(`in ${number}`).attempts = attempts;
          for (const key of [...change.remove, ...change.setAside]) disk.messages.delete(name(key));
          disk.aside.push(...change.setAside);
          disk.table.push(...rows);
          // A crash can fall between the commit and the news of it.
          clock.soon(resolve);
        });
      });
    const begin = async () => {
      const rows = [];
      return {
        connection: rows,
        prepare: async () => {},
        rollback: async () => {},
        commit: (change) => write(change, rows),
      };
    };
    return { write, begin, release: async () => {} };
  }

  async run(life) {
    const { session, dialog } = life;
    const sends = this.side === "client" || this.terms.shape === "duplex-session";
    await Promise.all([
      sends && this.send(life),
      this.terms.inId && !(session instanceof RequestSession) && this.receive(life),
    ]);
    await session.until(() => session.complete && dialog.inbox.busy === 0);
    if (!life.dead) session.end("finished");
  }

  async send(life) {
    const { dialog, clock, session } = life;
    const { plan, random } = this.world;
    for (let n = (dialog.state ?? 0) + 1; n <= plan.count; n++) {
      if (random() < 0.3) await new Promise((resolve) => clock.after(random() * 400, resolve));
      const onReply = (reply) => life.dead || this.replies.set(n, reply && numberOf(reply));
      await dialog.transact(async () => {
        dialog.outbox.send(
          { message: note(n, plan.shape === "request-reply-session"), onReply },
          false,
          undefined,
          Infinity,
        );
        await dialog.setState(n);
      });
      if (life.dead) return never;
      this.sent.push(n);
    }
    if (!session.outcome) dialog.outbox.finish();
  }

  async receive(life) {
    const { dialog, clock, session } = life;
    const { plan, random } = this.world;
    const transacted = plan.durable && plan.options.assurance === "exactly-once";
    const next = () => dialog.inbox.receive((arrival) => arrival);
    for (let arrival = await next(); arrival; arrival = await next()) {
      const { item, number } = arrival;
      const n = numberOf(item);
      const handled = dialog.handle(item, async () => {
        if (life.dead) return never;
        this.runs.push(n);
        if (transacted) (await Unit.current.join()).push(n);
        if (random() < 0.3) await new Promise((resolve) => clock.after(random() * 200, resolve));
        if (plan.durable && plan.options.assurance !== "at-most-once" && random() < 0.05)
          throw new Error("A passing failure");
        if (this.terms.shape !== "request-reply-session") return;
        const commit = () => session.answer(number, { message: note(-n) });
        if (transacted) Unit.current.effects.push({ commit });
        else commit();
      });
      if (random() < 0.5) await handled;
    }
  }
}

export class World {
  now = 0;
  errors = [];
  faults = { lost: 0, doubled: 0, cut: 0 };
  #events = [];
  #connection;

  constructor(seed, fixed = {}) {
    const random = generator(seed);
    const pick = (...values) => values[Math.floor(random() * values.length)];
    const overRequests = pick(true, false);
    const hopeless = random() < 0.1;
    this.random = random;
    this.plan = {
      overRequests,
      shape: pick("one-way-session", overRequests ? "request-reply-session" : "duplex-session"),
      durable: pick(true, true, false),
      count: pick(0, 1, 7, 20),
      loss: hopeless ? 0.6 : pick(0, 0.1, 0.3),
      crash: pick(0, 0.005, 0.02),
      /** Whether the retries may well run out. */
      hopeless,
      options: {
        version: pick("2005/02", "1.1"),
        ordered: pick(true, false),
        flowControl: pick(true, true, false),
        maxTransferWindowSize: pick(1, 3, 8, 256),
        maxPendingMessages: pick(2, 64),
        maxRetryCount: hopeless ? 2 : Infinity,
        inactivityTimeoutMs: hopeless ? 600_000 : 7_200_000,
        maxDeliveryCount: 1000,
        ...fixed,
      },
    };
    const { shape, options } = this.plan;
    const back = shape === "one-way-session" ? undefined : "back";
    this.client = new Party(this, "client", { version: options.version, shape, outId: "forth", inId: back });
    this.service = new Party(this, "service", {
      version: options.version,
      shape,
      inId: "forth",
      outId: back,
      local: "here",
    });
  }

  at(time, run) {
    const event = { time, run };
    if (time < Infinity) this.#events.splice(this.#events.findLastIndex((other) => other.time <= time) + 1, 0, event);
    return () => {
      event.run = undefined;
    };
  }

  after(delayMs, run) {
    return this.at(this.now + Math.max(0, delayMs), run);
  }

  /** Loses, doubles and delays, and so reorders. */
  carry(deliver) {
    const { random } = this;
    if (random() < this.plan.loss) return void this.faults.lost++;
    const copies = random() < 0.1 ? 2 : 1;
    this.faults.doubled += copies - 1;
    for (let copy = 0; copy < copies; copy++) this.after(random() < 0.05 ? random() * 5000 : random() * 50, deliver);
  }

  /** Hands a packet to the service, and answers for its listener when the dialog is over. */
  toService(packet, respond, receive) {
    const { life, disk } = this.service;
    if (life.dead && !disk.gone) return respond("drop");
    if (!life.session.outcome && !disk.gone) return receive(life.session);
    if (this.plan.durable && !disk.gone) return respond("drop");
    const asks = packet.sequence || packet.ackRequested || ["close", "terminate"].includes(packet.control?.kind);
    respond(asks ? { control: { kind: "fault", code: "UnknownSequence", id: "forth", reason: "" } } : undefined);
  }

  request(packet, life) {
    return new Promise((resolve, reject) => {
      const fail = () => life.dead || reject(new Error("The connection was lost."));
      const respond = (answer) => this.carry(() => (answer === "drop" ? fail() : life.dead || resolve(answer)));
      this.after(this.random() < 0.1 ? this.random() * 50 : 60_000, fail);
      // A copy that the network made has a connection of its own, which leads nowhere.
      let first = true;
      this.carry(() => {
        const answer = first ? respond : () => {};
        first = false;
        this.toService(packet, answer, (session) => session.receive(packet, answer));
      });
    });
  }

  connect() {
    const { life } = this.client;
    if (life.dead) return void this.after(500, () => this.connect());
    if (life.session.outcome) return;
    const connection = {};
    const send = (deliver) =>
      this.#connection === connection && this.carry(() => this.#connection === connection && deliver());
    const back = { send: (packet) => void send(() => life.session.receive(packet)) };
    const respond = (packet) => (packet === "drop" ? this.disconnect() : packet && back.send(packet));
    const arrive = (packet) =>
      this.toService(packet, respond, (session) =>
        session.link === back ? session.receive(packet) : session.attach(back, packet),
      );
    const forth = {
      send: (packet) => void send(() => arrive(packet)),
      reset: () => this.after(0, () => this.disconnect()),
    };
    this.#connection = Object.assign(connection, { forth, back });
    life.session.attach(forth);
  }

  disconnect() {
    const connection = this.#connection;
    if (connection === undefined) return;
    this.#connection = undefined;
    this.faults.cut++;
    for (const [{ life }, link] of [
      [this.client, connection.forth],
      [this.service, connection.back],
    ])
      if (!life.dead) life.session.detach(link, undefined);
    this.after(this.random() * 500, () => this.connect());
  }

  /** Runs until both sides are over. Returns false if that never comes. */
  async run() {
    const { client, service, plan, random } = this;
    const over = (party) => (plan.durable ? party.disk.gone : party.outcome);
    service.start();
    client.start();
    if (!plan.overRequests) this.connect();
    for (let step = 0; step < 200_000; step++) {
      // A tick comes only once every promise that can go on has done so.
      await new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
      if (over(client) && over(service)) return true;
      const event = this.#events.shift();
      if (event === undefined) return false;
      if (event.run === undefined) continue;
      this.now = event.time;
      event.run();
      const victim = random() < 0.5 ? client : service;
      if (plan.durable && victim.crashes < 6 && random() < plan.crash) victim.crash();
      if (random() < plan.loss / 20) this.disconnect();
    }
    return false;
  }
}
