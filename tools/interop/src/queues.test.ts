import { randomUUID } from "node:crypto";
import { existsSync, mkdtempSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { postgresStore } from "@indigojs/store-postgres";
import { queuedMessageId } from "@indigojs/transport-rabbitmq";
import amqp from "amqplib";
import {
  binaryEncoder,
  ManagedHost,
  mtomEncoder,
  Properties,
  protobufEncoder,
  receiveContext,
  textEncoder,
  tls,
} from "indigojs";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { freePort } from "./free-ports.mjs";
import { describeWith, run } from "./peers.fixture.ts";
import { newSchema, POSTGRES, POSTGRES_URL } from "./postgres.fixture.ts";
import { startBroker } from "./queues/broker.mjs";
import { BROKER, queue, RABBITMQ } from "./queues/rabbitmq.fixture.ts";
import { alice, ca, service } from "./secure-transport.fixture.ts";
import { switchboard } from "./switchboard.mjs";

const ENVELOPE = (action, body) =>
  `<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope" xmlns:a="http://www.w3.org/2005/08/addressing"><s:Header><a:Action s:mustUnderstand="1">${action}</a:Action></s:Header><s:Body>${body}</s:Body></s:Envelope>`;
const PLACE = "http://tempuri.org/IOrders/Place";

describeWith(RABBITMQ, "on RabbitMQ", () => {
  let connection = null;
  let raw = null;
  beforeAll(async () => {
    connection = await amqp.connect(BROKER.replace("net.", ""));
    raw = await connection.createConfirmChannel();
  });
  afterAll(() => connection.close());
  const take = (name) => vi.waitUntil(() => raw.get(name, { noAck: true }), { timeout: 30_000 });
  const waiting = async (name) => (await raw.checkQueue(name)).messageCount;

  it.each([textEncoder(), binaryEncoder(), mtomEncoder(), protobufEncoder()])(
    "keeps messages for a service that is down: $name",
    async (encoder) => {
      const { name, client, host, got } = queue({ encoder });
      const sender = client();
      await Promise.all([1, 2, 3].map((id) => sender.Place({ id })));
      await sender.$close();
      const running = await host();
      await expect.poll(() => got).toEqual([1, 2, 3]);
      await running.close();
      expect(await raw.get(name)).toBe(false);
    },
  );

  it("binds through an exchange, and takes a bare envelope as CoreWCF sends it", async () => {
    const { name, client, host, got } = queue({}, { path: (each) => `x-${each}/${each}#key` });
    await host();
    await client().Place({ id: 1 });
    raw.publish(
      `x-${name}`,
      "key",
      Buffer.from(ENVELOPE(PLACE, '<Place xmlns="http://tempuri.org/"><id>2</id></Place>')),
    );
    await expect.poll(() => got).toEqual([1, 2]);
  });

  it("holds no more than the prefetch, and acknowledges nothing before its operation has finished", async () => {
    const { name, client, host, got } = queue({ prefetch: 2 });
    const sender = client();
    for (const id of [1, 2, 3, 4, 5]) await sender.Place({ id });
    const begun = [];
    const first = await host(({ id }) => new Promise(() => begun.push(id)));
    await expect.poll(() => begun).toEqual([1, 2]);
    await expect.poll(() => waiting(name)).toBe(3);
    first.abort();
    await host();
    await expect.poll(() => got.toSorted()).toEqual([1, 2, 3, 4, 5]);
  });

  it("finishes what it has when it closes under load, and loses and repeats nothing", async () => {
    const { client, host, got } = queue();
    const sender = client();
    await Promise.all(Array.from({ length: 1000 }, (_, id) => sender.Place({ id })));
    const first = await host(({ id }) => new Promise((resolve) => setTimeout(() => resolve(got.push(id)), 50)));
    await vi.waitUntil(() => got.length > 0, { timeout: 30_000 });
    await first.close();
    const second = await host();
    await expect.poll(() => new Set(got).size).toBe(1000);
    await second.close();
    expect(got).toHaveLength(1000);
  });

  it("retries after each delay while others pass, and then dead-letters with the reason", async () => {
    const { name, client, host, errors } = queue({ retryDelaysMs: [300, 600] });
    const calls = [];
    await host(({ id }, { message }) => {
      calls.push({ id, attempt: message.properties.get(receiveContext).attempt, at: performance.now() });
      if (id === 1) throw new RangeError("no stock");
    });
    const sender = client();
    await Promise.all([sender.Place({ id: 1 }), sender.Place({ id: 2 })]);
    const { properties, content } = await take(`${name}.dead`);
    expect(properties.headers).toMatchObject({
      "indigo-reason": "RangeError: no stock",
      "indigo-attempts": 3,
      "indigo-queue": name,
    });
    expect(`${content}`).toContain("<id>1</id>");
    expect(calls.map(({ id, attempt }) => `${id}:${attempt}`)).toEqual(["1:1", "2:1", "1:2", "1:3"]);
    expect(calls[3].at - calls[2].at).toBeGreaterThan(550);
    await expect.poll(() => errors.at(-1).code).toBe("MESSAGE_DEAD_LETTERED");
  });

  it.each([
    ["rubbish", {}, /Xml|InvalidMessage/],
    ["{}", { contentType: "application/json" }, /same encoder/],
    [ENVELOPE("urn:other", ""), {}, /No operation here/],
    [ENVELOPE(PLACE, '<Place xmlns="http://tempuri.org/"><id>x</id></Place>'), {}, /id/],
    [ENVELOPE(PLACE, "<s:Fault><s:Reason><s:Text>Oh</s:Text></s:Reason></s:Fault>"), {}, /Oh/],
    ["x".repeat(2000), {}, /maxMessageSize/],
  ])("dead-letters at once what can never be handled (%#)", async (text, properties, reason) => {
    const { name, client, host, got } = queue({ maxMessageSize: 1000, prefetch: 1 });
    await host();
    raw.sendToQueue(name, Buffer.from(text), properties);
    const dead = await take(`${name}.dead`);
    expect([`${dead.content}`, dead.properties.headers["indigo-reason"]]).toEqual([
      text,
      expect.stringMatching(reason),
    ]);
    await client().Place({ id: 1 });
    await expect.poll(() => got).toEqual([1]);
  });

  it("dead-letters a message that keeps killing its host, and not its neighbours", async () => {
    const { name, client, host, got } = queue({ maxDeliveries: 5 });
    const sender = client();
    for (const id of [1, 2, 3]) await sender.Place({ id });
    for (let life = 0; life < 5; life++) {
      let reached = false;
      const doomed = await host(({ id }) => new Promise(() => (reached ||= id === 1)));
      await vi.waitUntil(() => reached, { timeout: 30_000 });
      doomed.abort();
      await expect.poll(() => waiting(name)).toBe(3);
    }
    await host();
    expect((await take(`${name}.dead`)).properties.headers["indigo-reason"]).toMatch(/maxDeliveries/);
    await expect.poll(() => got).toEqual([2, 3]);
  });

  it("dead-letters several messages that each kill a host as soon as it has them", async () => {
    const { name, client, host, got } = queue({ maxDeliveries: 4 });
    const sender = client();
    for (const id of [1, 2, 3]) await sender.Place({ id });
    for (let life = 0; got.length === 0; life++) {
      expect(life).toBeLessThan(10);
      let died = false;
      const opening = host(async ({ id }) => {
        if (id === 3 && life >= 4) return got.push(id);
        (await opening).abort();
        died = true;
      });
      await opening;
      await vi.waitUntil(() => died || got.length > 0, { timeout: 30_000 });
      await vi.waitUntil(async () => !died || (await raw.checkQueue(name)).consumerCount === 0, { timeout: 30_000 });
    }
    await expect.poll(() => waiting(`${name}.dead`)).toBe(2);
  });

  it("dead-letters a message whose time to live ends, in its queue or between attempts", async () => {
    const idle = queue({ timeToLiveMs: 100 });
    await idle.client().Place({ id: 1 });
    expect((await take(`${idle.name}.dead`)).properties.headers["x-death"][0].reason).toBe("expired");
    const failing = queue({ timeToLiveMs: 2000, retryDelaysMs: [2100] });
    await failing.host(() => Promise.reject(new Error("not yet")));
    await failing.client().Place({ id: 1 });
    expect((await take(`${failing.name}.dead`)).properties.headers["indigo-reason"]).toMatch(/timeToLiveMs/);
  });

  it("connects again on both sides, and says why a send timed out meanwhile", async () => {
    const line = await switchboard(BROKER);
    onTestFinished(line.close);
    const { client, host, got, errors } = queue({ maxPendingSends: 1 }, { broker: line.url });
    const sender = client();
    await Promise.all([host(), sender.$open()]);
    line.refuse();
    await expect(sender.Place({ id: 1 }, { timeoutMs: 500 })).rejects.toThrow(/may still have been stored.*net\.amqp/);
    const sent = sender.Place({ id: 2 });
    await expect(sender.Place({ id: 3 })).rejects.toThrow(/maxPendingSends/);
    line.resume();
    await sent;
    await expect.poll(() => got).toEqual([2]);
    expect(errors[0].code).toBe("CONNECTION_LOST");

    // A refusal after a reconnection stands for a queue that has no leader yet.
    const full = queue({}, { broker: line.url });
    await raw.assertQueue(full.name, { maxLength: 1, overflow: "reject-publish" });
    const patient = full.client();
    await patient.Place({ id: 1 });
    line.cut();
    await expect(patient.Place({ id: 2 }, { timeoutMs: 2000 })).rejects.toThrow(/may still have been stored/);
    await Promise.all([patient.Place({ id: 3 }), full.host()]);
    await expect.poll(() => full.got).toEqual([1, 3]);
  });

  it("says when no queue takes a message, when a queue is full, and when the broker refuses a user", async () => {
    await expect(queue({ declare: false }).client().Place({ id: 1 })).rejects.toThrow(/No queue takes messages/);
    await expect(queue({ declare: false }).host()).rejects.toThrow(/no queue/);
    const full = queue();
    await raw.assertQueue(full.name, { maxLength: 0, overflow: "reject-publish" });
    await expect(full.client().Place({ id: 1 })).rejects.toMatchObject({ code: "SERVER_TOO_BUSY" });
    await expect(
      queue()
        .client({ credentials: { username: "guest", password: "wrong" } })
        .$open(),
    ).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    await expect(queue({ virtualHost: "none" }).host()).rejects.toThrow(/virtualHost "none"/);
  });

  it("speaks TLS, checks the broker's certificate, and logs in with its own", async () => {
    const port = await freePort();
    const broker = await startBroker((folder) => ({
      "ca.pem": ca,
      "cert.pem": service.cert,
      "key.pem": service.key,
      plugins: "[rabbitmq_auth_mechanism_ssl].",
      "rabbitmq.conf": `listeners.ssl.1 = 127.0.0.1:${port}
ssl_options.cacertfile = ${folder}/ca.pem
ssl_options.certfile = ${folder}/cert.pem
ssl_options.keyfile = ${folder}/key.pem
ssl_options.verify = verify_peer
auth_mechanisms.1 = EXTERNAL
ssl_cert_login_from = common_name
default_user = alice
`,
    }));
    onTestFinished(broker.stop);
    const at = { broker: `net.amqps://127.0.0.1:${port}`, credentials: { ca, ...alice } };
    const { client, host, got } = queue({ security: tls({ client: "certificate" }) }, at);
    await client().Place({ id: 1 });
    await host();
    await expect.poll(() => got).toEqual([1]);
    await expect(client({ credentials: alice }).$open()).rejects.toThrow(/credentials: \{ ca \}/);
    await expect(client({ identity: { dns: "other.test" } }).$open()).rejects.toThrow(/other\.test/);
  });

  it("stops a managed host at once, however many messages wait, and finishes those that it has", async () => {
    const { name, client } = queue();
    const folder = mkdtempSync(join(tmpdir(), "indigo-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    symlinkSync(new URL("../node_modules", import.meta.url), join(folder, "node_modules"));
    const endpoint = [{ address: `${BROKER}/${name}`, binding: "netQueueBinding", contract: "IOrders" }];
    const bindings = { netQueueBinding: [{ prefetch: 2 }] };
    writeFileSync(join(folder, "indigo.json"), JSON.stringify({ services: [{ name: "Orders", endpoint }], bindings }));
    writeFileSync(
      join(folder, "orders.mjs"),
      `import { appendFileSync } from "node:fs";
      import { implement, operation, serviceContract, t } from "indigojs";
      const operations = { Place: operation({ input: { id: t.int }, oneWay: true }) };
      export default implement(serviceContract({ name: "IOrders", operations }), {
        async Place({ id }) {
          await new Promise((resolve) => setTimeout(resolve, 300 + 100 * (id % 2)));
          appendFileSync("done", ".");
        },
      });`,
    );
    const sender = client();
    await Promise.all(Array.from({ length: 60 }, (_, id) => sender.Place({ id })));
    const managed = new ManagedHost(folder, { log: () => undefined });
    onTestFinished(() => managed.abort());
    await managed.open();
    await vi.waitUntil(() => existsSync(join(folder, "done")), { timeout: 30_000 });
    await managed.close();
    const done = statSync(join(folder, "done")).size;
    expect(done).toBeLessThan(30);
    await expect.poll(() => waiting(name)).toBe(60 - done);
  });

  it("runs the example", async () => {
    const script = fileURLToPath(new URL("../../../docs/examples/dist/queued-orders.js", import.meta.url));
    expect(await run([process.execPath, script, `${BROKER}/q-${randomUUID()}`])).toMatch(/Sent.*\n.*tea, milk, bread/);
  });

  describeWith(POSTGRES, "with an inbox in PostgreSQL", () => {
    it("lets a message take effect once, and retries one whose SQL failed unnoticed", async () => {
      const schema = newSchema();
      const store = postgresStore(POSTGRES_URL, { schema });
      onTestFinished(() => store.close());
      const { name, client, host, got } = queue({ inbox: store.inbox, retryDelaysMs: [] });
      await host(async ({ id }) => {
        if (id === 3) await (await store.transaction()).query("SELECT 1 / 0").catch(() => undefined);
        else got.push(id);
      });
      const sender = client();
      for (const id of [1, 1, 2, 1, 3])
        await sender.Place({ id }, { properties: new Properties().set(queuedMessageId, `o${id}`) });
      expect((await take(`${name}.dead`)).properties.headers["indigo-reason"]).toMatch(/rolled back/);
      await expect.poll(() => got.toSorted()).toEqual([1, 2]);
    });

    it("lets no statement through once its operation has failed", async () => {
      const schema = newSchema();
      const store = postgresStore(POSTGRES_URL, { schema });
      onTestFinished(() => store.close());
      let late = null;
      const failing = store.inbox.once("q", "1", async () => {
        const db = await store.transaction();
        late = db.query("SELECT 1").then(() => db.query(`CREATE TABLE ${schema}.orders ()`));
        await Promise.all([late, Promise.reject(new Error("no stock"))]);
      });
      await expect(failing).rejects.toThrow("no stock");
      await expect(late).rejects.toThrow(/transaction has ended/);
    });

    it("loses and repeats nothing while hosts and the broker are killed", async () => {
      const script = fileURLToPath(new URL("queues/soak.mjs", import.meta.url));
      const result = JSON.parse(
        await run([process.execPath, script, "4000", "2"], { killSignal: "SIGTERM", timeout: 290_000 }),
      );
      expect(result).toMatchObject({ confirmed: 4000, rows: 4000, orders: 4000 });
    }, 300_000);
  });
});
