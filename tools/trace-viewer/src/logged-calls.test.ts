// The viewer on the logs of real calls.
import { copyFileSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate, setTimeout } from "node:timers/promises";
import { ca, service } from "@indigojs/testing/rsa-certificates";
import * as indigo from "indigojs";
import { describe, expect, it } from "vitest";
import { folder } from "./logs.fixture.ts";
import { losing, open, shifted, view } from "./viewing.fixture.ts";

const { basicHttp, netTcp, operation, t, withLogging } = indigo;

const Refusal = indigo.dataContract({ name: "Refusal", members: { Why: t.string } });
const Shop = indigo.serviceContract({
  name: "IShop",
  operations: {
    Order: operation({ input: { text: t.string }, output: t.string, faults: [Refusal] }),
    Note: operation({ oneWay: true }),
  },
});
const shop = indigo.implement(Shop, {
  Note() {},
  async Order({ text }) {
    if (text.includes("slow")) await setTimeout(30);
    if (text.includes("bad")) throw new indigo.FaultError("No", { type: Refusal, detail: { Why: "stock" } });
    return "ok";
  },
});
const CALL = ["client>service Order", "service>client OrderResponse"];
const repeated = (lines, count) => Array(count).fill(lines).flat();
const sequence =
  (count, textOf = (n) => `item ${n}`) =>
  async (order) => {
    for (let n = 0; n < count; n++) await order(textOf(n));
  };

/** Makes calls, and returns both logs. `logged` gets a binding and the options that put its log in the right file. */
async function logsOf(binding, work, logged = withLogging, root = folder()) {
  const path = (name) => join(root, `${name}.svclog`);
  const [forClient, forService] = ["client", "service"].map((name) => logged(binding, { name, file: path(name) }));
  {
    await using host = new indigo.ServiceHost(shop, { credentials: service });
    const endpoint = host.addEndpoint({
      address: `${binding.transport.schemes[0]}://127.0.0.1:0/shop`,
      binding: forService,
    });
    await host.open();
    const credentials = { ca, serviceCert: service.cert };
    await using client = indigo.createClient(Shop, { address: endpoint.address, binding: forClient, credentials });
    await work(
      (text) => client.Order({ text }).catch((error) => expect(error).toBeInstanceOf(indigo.FaultError)),
      client,
    );
  }
  await setImmediate();
  return { client: readFileSync(path("client"), "utf8"), service: readFileSync(path("service"), "utf8") };
}

it.each([64, 5000])(
  "shows a fault's own request, when a parallel call has the same first %i characters",
  async (length) => {
    const texts = ["slow bad", "slow good", "fine"].map((end) => "x".repeat(length) + end);
    const { ask } = await view(await logsOf(basicHttp(), (order) => Promise.all(texts.map(order))));
    const [fault] = (await ask("list?only=faults")).rows;
    const { rows } = await ask(`diagram?scope=call&id=${fault.id}`);
    expect(rows.map(({ name, unsure }) => [name, unsure])).toEqual([
      ["Order", false],
      ["Fault", false],
    ]);
    const { copies } = await ask(`detail?id=${rows[0].id}`);
    expect(copies.map(({ title, xml }) => [title, /x(slow \w+|fine)</.exec(xml)[1]])).toEqual([
      ["Sent by client", "slow bad"],
      ["Received by service", "slow bad"],
    ]);
  },
);

describe("with the service's clock off", () => {
  const OFFSETS = [-200, 200, -90_000, 90_000, -7_200_000];

  it("marks the first copy of a resent message as lost", async () => {
    const reliable = netTcp({ security: "none", reliable: indigo.reliableSession({ retryIntervalMs: 600 }) });
    const { client, service } = await logsOf(reliable, sequence(2), (binding, options) => {
      const elements = withLogging(binding, options).elements;
      return indigo.customBinding(
        ...(options.name === "client" ? elements.toSpliced(-2, 0, losing("Order")) : elements),
      );
    });
    for (const ms of OFFSETS) {
      const { lines, ask } = await view({ client, service: shifted(service, ms) });
      expect(await lines("list?protocol=hide")).toEqual([
        "client>service Order #1 lost",
        "client>service Order #1 resent",
        "service>client OrderResponse #1",
        "client>service Order #2",
        "service>client OrderResponse #2",
      ]);
      const { offsets, counts } = await ask("status");
      expect(counts.lost).toBe(1);
      expect(Math.abs(offsets[1] - ms)).toBeLessThan(50);
    }
  });

  it("joins calls that have no ids, and puts each reply after its request", async () => {
    const { client, service } = await logsOf(basicHttp(), sequence(4));
    for (const ms of OFFSETS)
      expect(await (await view({ client, service: shifted(service, ms) })).lines()).toEqual(repeated(CALL, 4));
  });

  it("says that it is unsure of a single call, which may be two", async () => {
    const { client, service } = await logsOf(basicHttp(), sequence(1));
    const { lines, ask } = await view({ client, service: shifted(service, 90_000) });
    expect(await lines()).toEqual(CALL.map((line) => `${line} unsure`));
    expect(await ask("detail?id=0")).toMatchObject({
      copies: [{ title: "Sent by client" }],
      possible: [{ title: "Possibly received by service" }],
    });
  });
});

describe.each([
  ["basicHttp", basicHttp()],
  ["netTcp", netTcp({ security: "none" })],
])("on %s", (_, binding) => {
  it.each([
    ["only headers", { mode: "headers" }],
    ["with a mask", { mask: ["text"] }],
    ["cut messages", { maxMessageSize: 700 }],
  ])("shows each message once when the service logs %s", async (_, more) => {
    const logged = (binding, options) => withLogging(binding, { ...options, ...(options.name === "service" && more) });
    const { lines } = await view(
      await logsOf(
        binding,
        sequence(5, (n) => `${n}`.repeat(900)),
        logged,
      ),
    );
    expect(await lines()).toEqual(repeated(CALL, 5));
  });

  it("marks nothing when a log ends early, begins late or lacks its middle", async () => {
    const { client, service } = await logsOf(binding, sequence(6));
    const records = service.split(/(?<=\n)/);
    for (const kept of [records.slice(0, 5), records.slice(6), records.toSpliced(4, 4)])
      expect(await (await view({ client, service: kept.join("") })).lines()).toEqual(repeated(CALL, 6));
  });

  it("shows no change when a log is copied, or copied and truncated", async () => {
    const root = folder();
    const file = join(root, "service.svclog");
    let opened = null;
    await logsOf(
      binding,
      async (order) => {
        await sequence(2)(order);
        await setImmediate();
        copyFileSync(join(root, "client.svclog"), join(root, "client - Copy.svclog"));
        opened = await open([root]);
        expect(await opened.lines()).toEqual(repeated(CALL, 2));
        await order("just before");
        await setImmediate();
        copyFileSync(file, `${file}.1`);
        truncateSync(file);
        // The file outgrows its old size before the viewer looks again.
        await order("x".repeat(20_000));
      },
      withLogging,
      root,
    );
    await expect.poll(() => opened.lines()).toEqual(repeated(CALL, 4));
    const copies = async () => (await opened.ask(`detail?id=${(await opened.ask("list")).rows[6].id}`)).copies.length;
    await expect.poll(copies).toBe(2);
    expect(opened.viewer.notices).toEqual([]);
  });
});

it.each([
  [1000, 0],
  [2, 1],
])("accounts for every record when small files rotate quickly and %i are kept", async (maxFiles, notices) => {
  const root = folder();
  writeFileSync(join(root, "service.svclog"), "");
  const { viewer } = await open([join(root, "service.svclog")]);
  const logged = (binding, { file, name }) =>
    withLogging(binding, { name, file: { path: file, maxSize: 2000, maxFiles } });
  await logsOf(netTcp({ security: "none" }), sequence(60), logged, root);
  const missing = () => viewer.notices.join().match(/[\d,]+(?= records?\b)|(?<=first )record/g) ?? [];
  await expect.poll(() => missing().reduce((sum, count) => sum + (Number(count) || 1), viewer.messages)).toBe(120);
  expect(Math.min(1, missing().length)).toBe(notices);
});

describe.each([
  ["wsHttp", indigo.wsHttp({ security: indigo.messageSecurity("none") })],
  ["netTcp", netTcp({ security: indigo.messageSecurity("none") })],
])("a declared fault under message security on %s", (_, binding) => {
  it.each([[["transport"]], [["service"]], [["transport", "service"]]])(
    "is one fault at the levels %j",
    async (levels) => {
      const logged = (binding, options) =>
        levels.reduce((stack, level) => withLogging(stack, { ...options, level }), binding);
      const logs = await logsOf(
        binding,
        sequence(2, (n) => ["good", "bad"][n]),
        logged,
      );
      const fault = `service>client Fault${levels.includes("service") ? " No" : ""}`;
      const { lines } = await view(logs);
      expect(await lines("list?protocol=hide")).toEqual([...CALL, CALL[0], fault]);
      expect(await lines("list?only=faults")).toEqual([fault]);
      expect((await (await view({ client: logs.client })).ask("status")).counts.faults).toBe(1);
    },
  );
});

it("is sure of a burst of one-way calls on a connection, by their order", async () => {
  const logged = (binding, options) => withLogging(binding, { ...options, mode: "headers" });
  const work = async (order, client) => {
    await Promise.all(Array.from({ length: 30 }, () => client.Note({})));
    await order("last");
  };
  const { lines } = await view(await logsOf(netTcp({ security: "none" }), work, logged));
  expect(await lines()).toEqual([...repeated("client>service Note", 30), ...CALL]);
});

it("shows a process that calls itself, and logs at two levels with no protocol between them", async () => {
  const logged = (binding, { file }) =>
    withLogging(withLogging(binding, { file, name: "app" }), { file, name: "app", level: "service" });
  for (const binding of [basicHttp(), netTcp({ security: "none" })]) {
    const { client, service } = await logsOf(binding, sequence(3), logged);
    const { lines } = await view({ client, service: shifted(service, -200) });
    expect(await lines()).toEqual(repeated(["app>app Order", "app>app OrderResponse"], 3));
  }
});
