import { PassThrough } from "node:stream";
import { postgresResource } from "@indigojs/store-postgres";
import { gate } from "@indigojs/testing/hosting";
import { Bank, bank, node } from "@indigojs/testing/transactions";
import {
  createClient,
  currentTransaction,
  EndpointAddress,
  implement,
  Message,
  netTcp,
  operation,
  ServiceHost,
  serviceContract,
  t,
  transaction,
  transactionManager,
  withLogging,
  wsHttp,
  XmlElement,
} from "indigojs";
import { describe, expect, it, onTestFinished } from "vitest";

const WSAT = "http://docs.oasis-open.org/ws-tx/wsat/2006/06";
const WSCOOR = "http://docs.oasis-open.org/ws-tx/wscoor/2006/06";
const ABORTED = { code: "TRANSACTION_ABORTED" };
const leftIn = (...nodes) =>
  nodes.reduce((sum, { records, resource }) => sum + records.size + resource.prepared.size, 0);
const namesIn = (sent) =>
  sent
    .map(({ headers }) => headers.action)
    .filter((action) => action.includes("/ws-tx/"))
    .map((action) => action.split("/").at(-1));

it("commits on a client and two services, and registers each service once", async () => {
  const [teller, north, south] = await Promise.all([
    node({ retryIntervalMs: 60_000 }),
    bank({ retryIntervalMs: 60_000 }),
    bank(),
  ]);
  const result = await teller.manager.transaction(async (tx) => {
    (await tx.enlist(teller.resource)).push("own");
    await Promise.all(["a", "b"].map((text) => north.client.Book({ text })));
    await transaction(() => south.client.Book({ text: "c" }));
    expect([await north.client.Look(), await north.client.Plain()]).toEqual([tx.id, "none"]);
    expect(north.resource.committed).toEqual([]);
    return 7;
  });
  expect([result, ...[teller, north, south].map(({ resource }) => resource.committed)]).toEqual([
    7,
    ["own"],
    ["a", "b"],
    ["c"],
  ]);
  expect(namesIn(north.sent)).toEqual(["Register", "Prepared", "Committed"]);
  expect([leftIn(teller, north, south), await north.client.Look()]).toEqual([0, "none"]);
});

it("flows on through a service to the next, whose veto reaches the root", async () => {
  const last = await bank();
  const [teller, middle] = await Promise.all([node(), bank({ next: last })]);
  await teller.manager.transaction(() => middle.client.Book({ text: "a" }));
  await expect(teller.manager.transaction(() => middle.client.Book({ text: "then veto" }))).rejects.toMatchObject(
    ABORTED,
  );
  await expect.poll(() => leftIn(teller, middle, last)).toBe(0);
  expect([middle.resource.committed, last.resource.committed]).toEqual([["a"], ["a"]]);
});

it("runs no callback in the transaction within which its client happened to connect", async () => {
  const teller = await node();
  const Ask = operation({ output: t.string });
  const callback = serviceContract({ name: "IBack", operations: { Back: Ask } });
  const Duplex = serviceContract({ name: "IDuplex", operations: { Ask }, callback });
  await using host = new ServiceHost(implement(Duplex, { Ask: (_, context) => context.callback.Back() }));
  const endpoint = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/", binding: netTcp({ security: "none" }) });
  await host.open();
  const callbacks = { Back: () => currentTransaction({ optional: true })?.id ?? "none" };
  await using client = createClient(Duplex, { address: endpoint.address, binding: endpoint.binding, callbacks });
  expect([await teller.manager.transaction(() => client.Ask()), await client.Ask()]).toEqual(["none", "none"]);
});

it("logs nothing for a transaction that only reads", async () => {
  const [teller, north] = await Promise.all([node(), bank()]);
  teller.log.write = north.log.write = () => Promise.reject(new Error("written"));
  await teller.manager.transaction(() => north.client.Look());
  expect(namesIn(north.sent)).toContain("ReadOnly");
});

it.each([
  ["the work throws", () => Promise.reject(new RangeError("Mine")), /^Mine$/],
  ["an operation fails", ({ client }) => client.Book({ text: "fail" }), /^No funds$/],
  ["a failure is caught", ({ client }) => client.Book({ text: "fail" }).catch(() => undefined), /rolled back/],
  ["a participant votes no", ({ client }) => client.Book({ text: "veto" }), /participant http.* aborted/],
  ["a call is not awaited", ({ client }) => void client.Book({ text: "b" }).catch(() => undefined), /Await every call/],
  [
    "a participant cannot log its vote",
    (south) => {
      south.log.write = () => Promise.reject(new Error("full"));
      return south.client.Book({ text: "b" });
    },
    /aborted/,
  ],
  ["a participant forgets it", (south) => south.client.Book({ text: "b" }).then(() => south.restart()), /aborted/],
])("rolls all back when %s", async (_, then, reason) => {
  const [teller, north, south] = await Promise.all([node(), bank(), bank()]);
  await expect(
    teller.manager.transaction(() => north.client.Book({ text: "a" }).then(() => then(south))),
  ).rejects.toThrow(reason);
  await expect.poll(() => namesIn(north.sent)).toContain("Aborted");
  await expect.poll(() => leftIn(teller, north, south)).toBe(0);
  expect([north.resource.committed, south.resource.committed]).toEqual([[], []]);
});

it("ends work that hangs at its timeout or its signal", async () => {
  const { manager } = await node();
  const hang = () => new Promise(() => undefined);
  await expect(manager.transaction(hang, { timeoutMs: 20 })).rejects.toThrow(/timeoutMs of 20/);
  await expect(transaction(hang, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject(ABORTED);
});

it("is rolled back by the timeout or the signal of a transaction that has joined it", async () => {
  const { resource } = await node();
  const slow = async (tx) => {
    (await tx.enlist(resource)).push("a");
    await new Promise((resolve) => setTimeout(resolve, 200));
  };
  await expect(transaction(() => transaction(slow, { timeoutMs: 20 }))).rejects.toThrow(/timeoutMs of 20/);
  await expect(transaction(() => transaction(slow, { signal: AbortSignal.timeout(20) }))).rejects.toThrow(/signal/);
  await expect(transaction(() => transaction(slow, { timeout: 20 }))).rejects.toThrow(/timeout/);
  expect(resource.committed).toEqual([]);
  await transaction(() => transaction(() => 1, { timeoutMs: 20 }).then(() => transaction(slow)));
  expect(resource.committed).toEqual(["a"]);
});

it("keeps the secrets that let one vote out of message logs", async () => {
  let logged = "";
  const stream = new PassThrough().on("data", (chunk) => {
    logged += chunk;
  });
  const binding = withLogging(wsHttp({ security: "none" }), { console: stream });
  const [teller, north] = await Promise.all([node({ binding }), bank({ binding })]);
  await teller.manager.transaction(() => north.client.Book({ text: "a" }));
  const shown = [...logged.matchAll(/<\w+:Enlistment\b[^>]*>([^<]*)/g)].map(([, text]) => text);
  expect([...new Set(shown)]).toEqual(["***"]);
});

it("has a participant give up by itself when its coordinator is gone before the vote", async () => {
  const [teller, north] = await Promise.all([node(), bank({ maxTimeoutMs: 1500 })]);
  await expect(
    teller.manager.transaction(() => north.client.Book({ text: "a" }).then(() => teller.manager.abort())),
  ).rejects.toMatchObject(ABORTED);
  await expect.poll(() => namesIn(north.sent)).toContain("Aborted");
});

it.each(["Prepare", "Prepared", "Commit", "Committed"])("commits although %s is lost twice", async (name) => {
  let lost = 0;
  const drops = (each) => each === name && lost++ < 2;
  const [teller, north] = await Promise.all([node({ drops }), bank({ drops })]);
  await teller.manager.transaction(() => north.client.Book({ text: "a" }));
  await expect.poll(() => leftIn(teller, north)).toBe(0);
  expect([north.resource.committed, lost > 2]).toEqual([["a"], true]);
});

describe("recovery", () => {
  it("finishes a commit after both sides restart, and needs the same resources", async () => {
    let cut = true;
    const [teller, north] = await Promise.all([node({ drops: (name) => cut && name === "Commit" }), bank()]);
    const done = teller.manager.transaction(() => north.client.Book({ text: "a" }));
    await expect
      .poll(() => [...teller.records.values(), ...north.records.values()].map(({ state }) => state))
      .toEqual(["committing", "prepared"]);
    await expect(north.restart({ resources: [] })).rejects.toThrow(/unfinished work in the resource list/);
    await Promise.all([teller.restart(), north.restart(), done]);
    cut = false;
    await expect.poll(() => leftIn(teller, north)).toBe(0);
    expect(north.resource.committed).toEqual(["a"]);
  });

  it("presumes abort when the coordinator never logged its decision", async () => {
    const [teller, north] = await Promise.all([node(), bank()]);
    const logging = gate();
    teller.log.write = () => new Promise(logging.open);
    const done = teller.manager.transaction(() => north.client.Book({ text: "a" })).catch((error) => error.code);
    await logging.opened;
    await teller.restart();
    await expect.poll(() => leftIn(north)).toBe(0);
    expect([await done, north.resource.committed]).toEqual(["TRANSACTION_IN_DOUBT", []]);
  });

  it("never aborts after a write of its decision that failed, since it may have been made", async () => {
    const teller = await node();
    const { write } = teller.log;
    let tries = 0;
    teller.log.write = (record) =>
      write(record).then(() => (tries++ < 2 ? Promise.reject(new Error("cut")) : undefined));
    await transaction(async (tx) => (await tx.enlist(teller.resource)).push("a"));
    expect(teller.resource.committed).toEqual(["a"]);
  });
});

describe("only a transaction's own participants can vote", () => {
  async function post(to, action, body, from = undefined) {
    const factory = wsHttp({ security: "none" }).buildChannelFactory("request-reply");
    onTestFinished(() => factory.abort());
    await factory.open();
    const channel = factory.createChannel(to);
    await channel.open();
    const message = new Message({ action, body });
    message.headers.from = from;
    return channel.request(message);
  }
  const tell = (to, name, from = undefined) => post(to, `${WSAT}/${name}`, `<${name} xmlns="${WSAT}"/>`, from);
  const showing = ({ manager }, secret) =>
    new EndpointAddress(manager.address, {
      referenceParameters: [new XmlElement("Enlistment", "urn:indigo:transactions", { children: [secret] })],
    });
  const registrationIn = ({ sent }) =>
    EndpointAddress.read(
      sent
        .flatMap(({ headers }) => headers.findAll("CoordinationContext", WSCOOR))[0]
        .element.element("RegistrationService")
        .reader(),
    );
  const register = (to, protocol, address) =>
    post(
      to,
      `${WSCOOR}/Register`,
      `<Register xmlns="${WSCOOR}"><ProtocolIdentifier>${WSAT}/${protocol}</ProtocolIdentifier><ParticipantProtocolService><Address xmlns="http://www.w3.org/2005/08/addressing">${address}</Address></ParticipantProtocolService></Register>`,
    );

  it("takes no vote or order from one who knows its identifier or its context", async () => {
    let cut = true;
    const [teller, north] = await Promise.all([node(), bank({ drops: (name) => cut && name === "Prepared" })]);
    let id = "";
    const done = teller.manager.transaction(async (tx) => {
      id = tx.id;
      await north.client.Book({ text: "a" });
    });
    await expect.poll(() => north.records.size).toBe(1);
    for (const name of ["Prepared", "ReadOnly", "Aborted"]) {
      for (const to of [teller.manager.address, showing(teller, id)]) await tell(to, name);
      expect((await tell(registrationIn(north), name)).fault.reason).toMatch(/own participants/);
    }
    for (const name of ["Commit", "Rollback"]) await tell(showing(north, id), name);
    expect([teller.records.size, north.resource.prepared.size, north.resource.committed]).toEqual([0, 1, []]);
    cut = false;
    await done;
    expect(north.resource.committed).toEqual(["a"]);
  });

  it("refuses to register a stranger, another protocol, or one too many", async () => {
    const [teller, north] = await Promise.all([node({ maxParticipants: 1 }), bank()]);
    await teller.manager.transaction(async ({ id }) => {
      await north.client.Look();
      const reasonOf = async (to, protocol) => (await register(to, protocol, north.manager.address)).fault.reason;
      expect(await reasonOf(showing(teller, id), "Durable2PC")).toMatch(/unknown/);
      expect(await reasonOf(registrationIn(north), "Completion")).toMatch(/takes Durable2PC/);
      expect(await reasonOf(registrationIn(north), "Durable2PC")).toMatch(/maxParticipants/);
    });
  });

  it("asks a volatile participant before any durable one", async () => {
    const [teller, north, stranger] = await Promise.all([node(), bank(), node()]);
    const work = async () => {
      await north.client.Book({ text: "a" });
      await register(registrationIn(north), "Volatile2PC", stranger.manager.address);
    };
    await expect(teller.manager.transaction(work)).rejects.toThrow(`${stranger.manager.address} aborted`);
    expect(namesIn(north.sent)).not.toContain("Prepared");
  });

  it("tells a volatile participant that has missed the commit nothing else", async () => {
    const [teller, north] = await Promise.all([node(), bank()]);
    const listener = wsHttp({ security: "none" }).buildChannelListener("request-reply", "http://127.0.0.1:0/cache");
    onTestFinished(() => listener.abort());
    await listener.open();
    const heard = [];
    let coordinator = null;
    void (async () => {
      const channel = await listener.accept();
      await channel.open();
      for await (const request of channel) {
        heard.push(request.message.body.firstElement.localName);
        await request.reply();
        if (heard.length === 1) await tell(coordinator, "Prepared");
      }
    })().catch(() => undefined);
    await teller.manager.transaction(async () => {
      await north.client.Book({ text: "a" });
      const { body } = await register(registrationIn(north), "Volatile2PC", listener.uri.href);
      coordinator = EndpointAddress.read(body.elements()[0].element("CoordinatorProtocolService").reader());
    });
    const again = await tell(coordinator, "Prepared", new EndpointAddress(listener.uri.href));
    expect(again?.fault.subcodes).toMatchObject([{ localName: "UnknownTransaction", namespace: WSAT }]);
    await expect.poll(() => heard).toEqual(["Prepare", "Commit"]);
  });

  it("connects to no coordinator that its address policy forbids", async () => {
    const [teller, north] = await Promise.all([node(), bank({ addressPolicy: () => false })]);
    await expect(teller.manager.transaction(() => north.client.Look())).rejects.toThrow(/not allowed.*addressPolicy/);
    expect(namesIn(north.sent)).toEqual(["fault"]);
  });
});

describe("errors", () => {
  const other = (operations) => serviceContract({ name: "IBank", operations });

  it("names an operation that refuses a transaction, or that needs one", async () => {
    const north = await bank();
    const eager = north.connect({}, other({ Plain: operation({ output: t.string, transactionFlow: "allowed" }) }));
    await expect(transaction(() => eager.Plain())).rejects.toThrow(/Plain was sent a transaction, and refuses it/);
    await expect(north.client.Book({ text: "a" })).rejects.toMatchObject({ code: "TRANSACTION_REQUIRED" });
    const lax = north.connect({}, other({ Book: operation({ input: { text: t.string } }) }));
    await expect(lax.Book({ text: "a" })).rejects.toThrow(/Book needs a transaction/);
  });

  it("says what is missing", async () => {
    const address = "net.tcp://127.0.0.1:0/";
    expect(() => createClient(Bank, { address, binding: netTcp({ security: "none" }) })).toThrow(
      /pass the option transactions/,
    );
    expect(() => other({ Go: operation({ oneWay: true, transactionFlow: "allowed" }) })).toThrow(/is one-way/);
    expect(() => currentTransaction()).toThrow(/runs in no transaction/);
    expect(() => transactionManager({ address, binding: netTcp({ security: "none" }) })).toThrow(/needs a log/);
    await expect(transaction(() => 1)).rejects.toThrow(/No transaction manager is open/);
    const { resource } = await node({ maxTransactions: 1 });
    await expect(transaction((tx) => tx.enlist({ ...resource }))).rejects.toThrow(/could not recover list/);
    await expect(Promise.all([transaction(() => 1), transaction(() => 2)])).rejects.toThrow(/maxTransactions/);
  });

  it("does not open without its database", async () => {
    const { manager } = await node();
    await manager.close();
    const resource = postgresResource(`postgres://ann:secret@${new URL(manager.address).host}/bank`);
    onTestFinished(() => resource.close());
    await expect(node({ resources: [resource] })).rejects.toThrow(
      /^The database at 127.0.0.1:\d+\/bank cannot be used.*that it is running/,
    );
  });
});
