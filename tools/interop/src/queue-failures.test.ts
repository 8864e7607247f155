import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { postgresStore } from "@indigojs/store-postgres";
import amqp from "amqplib";
import { binaryEncoder } from "indigojs";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { describeWith, run } from "./peers.fixture.ts";
import { newSchema, POSTGRES, POSTGRES_URL } from "./postgres.fixture.ts";
import { startBroker } from "./queues/broker.mjs";
import { queue as queueAt, RABBITMQ } from "./queues/rabbitmq.fixture.ts";
import { switchboard } from "./switchboard.mjs";

const VERSIONS = [["3.10", ""], ...(process.env.INDIGO_RABBITMQ4 ? [["4", process.env.INDIGO_RABBITMQ4]] : [])];
const CLI = fileURLToPath(new URL("../../../packages/indigojs/dist/cli.js", import.meta.url));
const QUORUM = { "x-queue-type": "quorum" };
const range = (length) => Array.from({ length }, (_, index) => index);
const soon = (holds) => vi.waitUntil(holds, { timeout: 60_000 });

describeWith([RABBITMQ, POSTGRES], "queues that fail", () => {
  describe.each(VERSIONS)("on RabbitMQ %s", (_version, prefix) => {
    let [broker, connection, raw] = [];
    beforeAll(async () => {
      const settings =
        "[{rabbit, [{consumer_timeout, 3000}, {channel_tick_interval, 500}, {max_message_size, 16777216}]}].";
      broker = await startBroker(() => ({ "advanced.config": settings }), prefix);
      connection = await amqp.connect(`amqp://127.0.0.1:${broker.port}`);
      raw = await connection.createConfirmChannel();
    });
    afterAll(() => connection.close().finally(broker.stop));
    const url = () => `net.amqp://127.0.0.1:${broker.port}`;
    const queue = (options) => queueAt(options, { broker: url() });
    const waiting = async (name) => (await raw.checkQueue(name)).messageCount;
    const fill = async ({ client }, count) => {
      const sender = client();
      await Promise.all(range(count).map((id) => sender.Place({ id })));
      await sender.$close();
    };

    it.each([[QUORUM], [{ ...QUORUM, "x-delivery-limit": 2 }]])(
      "loses nothing on an operator's queue with %j while hosts keep dying",
      async (settings) => {
        const made = queue({ maxDeliveries: 100 });
        await raw.assertQueue(made.name, { arguments: settings });
        await fill(made, 200);
        for (let life = 0; life < 25; life++) {
          let begun = 0;
          const doomed = await made.host(() => new Promise(() => begun++));
          await soon(() => begun > 0);
          doomed.abort();
          await soon(async () => (await raw.checkQueue(made.name)).consumerCount === 0);
        }
        await made.host();
        await expect.poll(() => new Set(made.got).size).toBe(200);
      },
    );

    it.each([[QUORUM], [{}]])("dead-letters a killer on an operator's queue with %j", async (settings) => {
      const made = queue({ maxDeliveries: 4 });
      await raw.assertQueue(made.name, { arguments: settings });
      await fill(made, 1);
      for (let life = 0; life < 4; life++) {
        let begun = 0;
        const doomed = await made.host(() => new Promise(() => begun++));
        await soon(() => begun > 0);
        doomed.abort();
      }
      await made.host();
      await expect.poll(() => waiting(`${made.name}.dead`)).toBe(1);
      expect(made.got).toEqual([]);
    });

    it.each([
      [{ arguments: { ...QUORUM, "x-message-ttl": 60_000 } }, "x-message-ttl and no dead-letter exchange"],
      [{ arguments: { "x-message-ttl": 60_000 } }, "x-message-ttl and no dead-letter exchange"],
      [{ arguments: { ...QUORUM, "x-max-length": 10 } }, "x-overflow: reject-publish"],
      [{ arguments: { ...QUORUM, "x-expires": 600_000 } }, "without x-expires"],
      [{ autoDelete: true }, "without auto-delete"],
    ])("refuses to consume a queue with %j", async (options, advice) => {
      const { name, host } = queue();
      await raw.assertQueue(name, options);
      await expect(host()).rejects.toThrow(advice);
    });

    it("consumes a queue whose expired messages go somewhere", async () => {
      const { name, host } = queue();
      await raw.assertQueue(name, {
        arguments: { ...QUORUM, "x-message-ttl": 60_000, "x-dead-letter-exchange": "amq.direct" },
      });
      expect((await host()).state).toBe("opened");
    });

    it("dead-letters what expires in a queue with no dead-letter exchange", async () => {
      const made = queue({ timeToLiveMs: 100 });
      await raw.assertQueue(made.name, { arguments: QUORUM });
      await fill(made, 3);
      await sleep(500);
      await made.host();
      await expect.poll(() => waiting(`${made.name}.dead`)).toBe(3);
    });

    it("runs an operation once that outlasts consumer_timeout", async () => {
      const made = queue({ maxDeliveries: 2 });
      await fill(made, 1);
      let runs = 0;
      const host = await made.host(async ({ id }) => {
        runs++;
        made.got.push(await sleep(12_000, id));
      });
      await soon(() => made.got.length > 0);
      await sleep(1000);
      await host.close();
      expect([runs, await waiting(made.name), await waiting(`${made.name}.dead`)]).toEqual([1, 0, 0]);
    });

    it("fails only the send that is over the broker's limit", async () => {
      const { client, host, got } = queue();
      const sender = client();
      const sizes = [0, 100_000, 17 * 2 ** 20, 0, 0, 200_000, 0, 0];
      const outcomes = await Promise.allSettled(sizes.map((size, id) => sender.Place({ id, text: "x".repeat(size) })));
      expect(outcomes.map(({ reason }) => reason?.option)).toEqual(
        sizes.map((size) => (size > 2 ** 24 ? "max_message_size" : undefined)),
      );
      await host();
      await expect.poll(() => got.toSorted()).toEqual([0, 1, 3, 4, 5, 6, 7]);
    });

    it("pauses while its inbox's store is down", async () => {
      const line = await switchboard(POSTGRES_URL);
      const store = postgresStore(line.url, { schema: newSchema() });
      onTestFinished(() => store.close().finally(line.close));
      const made = queue({ inbox: store.inbox, retryDelaysMs: [], prefetch: 8 });
      await fill(made, 40);
      const host = await made.host(async ({ id }) => {
        if (id === 10 && made.errors.length === 0) line.refuse();
        await (await store.transaction()).query("SELECT 1");
        made.got.push(id);
      });
      await sleep(6000);
      expect(made.errors.length).toBeGreaterThan(0);
      line.resume();
      await expect.poll(() => new Set(made.got).size).toBe(40);
      line.refuse();
      await fill(made, 5);
      await sleep(500);
      await host.close({ timeoutMs: 5000 });
      await expect.poll(() => waiting(made.name)).toBeGreaterThanOrEqual(5);
      expect(await waiting(`${made.name}.dead`)).toBe(0);
    });

    it.each([[false], [true]])(
      "has its dead letters listed, shown and resent (an operator's queue: %s)",
      async (foreign) => {
        const made = queue({ retryDelaysMs: [], encoder: binaryEncoder() });
        if (foreign) await raw.assertQueue(`${made.name}.dead`, { arguments: { ...QUORUM, "x-delivery-limit": 1 } });
        await fill(made, 3);
        let works = false;
        await made.host(({ id }) => (works ? made.got.push(id) : Promise.reject(new RangeError("no stock"))));
        await expect.poll(() => waiting(`${made.name}.dead`)).toBe(3);
        const indigo = (...args) => run([process.execPath, CLI, "queues", `${url()}/${made.name}`, ...args]);
        const letters = JSON.parse(await indigo("--json"));
        expect(letters).toMatchObject(Array(3).fill({ queue: made.name, attempts: 1, reason: "RangeError: no stock" }));
        expect(await indigo()).toContain(letters[2].id);
        const [, id] = /<id>(\d)<\/id>/.exec(await indigo("--show", letters[1].id));
        works = true;
        expect(await indigo("--resend", letters[1].id)).toBe("Resent: 1.\n");
        await expect.poll(() => made.got).toEqual([Number(id)]);
        expect(await indigo("--resend-all")).toBe("Resent: 2.\n");
        await expect.poll(() => made.got.toSorted()).toEqual([0, 1, 2]);
        await expect(indigo("--show", "none")).rejects.toThrow("No dead letter");
      },
    );

    it("keeps draining under a memory alarm, and reports it", async () => {
      const made = queue({ retryDelaysMs: [100] });
      await fill(made, 1000);
      await (await made.host(() => new Promise(() => {}))).abort();
      await broker.control("set_vm_memory_high_watermark", "0.000001");
      const failed = new Set();
      try {
        await made.host(({ id }) =>
          id % 5 === 0 && failed.size < failed.add(id).size ? Promise.reject(new Error("not yet")) : made.got.push(id),
        );
        await soon(() => new Set(made.got).size >= 800);
        expect(made.errors.map(({ message }) => message)).toContainEqual(expect.stringContaining("has an alarm"));
      } finally {
        await broker.control("set_vm_memory_high_watermark", "0.6");
      }
      await expect.poll(() => new Set(made.got).size).toBe(1000);
    });
  });
});
