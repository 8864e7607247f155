import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import {
  ABANDONED,
  type Box,
  type ClaimedDialog,
  type DialogRecord,
  type DialogStore,
  type StoredMessage,
  StoreError,
} from "./store.ts";

/** The options of {@link storeSuite}. */
export interface StoreSuiteOptions<Connection> {
  /**
   * Creates an empty database, and returns a function that opens a store on it. The tests call that function again to
   * reopen the store.
   */
  create(): (() => DialogStore<Connection>) | Promise<() => DialogStore<Connection>>;
  /**
   * For a store with transactions: functions that write and read a table of numbers. `add` creates the table if
   * necessary.
   */
  readonly table?:
    | {
        add(connection: Connection, value: number): unknown;
        read(connection: Connection): number[] | Promise<number[]>;
      }
    | undefined;
}

/** One conformance test for a store. `run` rejects if the test fails. */
export interface StoreCheck {
  readonly name: string;
  run(): Promise<void>;
}

interface Bench<C = unknown> {
  store: DialogStore<C>;
  /** Closes the store and opens it again. */
  restart(): Promise<void>;
  claim(id?: string): Promise<ClaimedDialog<C>>;
}

const dialog = (id = "a", more?: Partial<DialogRecord>): DialogRecord => ({
  side: "service",
  id,
  address: "net.tcp:/orders",
  protocol: "0",
  state: undefined,
  lifetimeMs: Infinity,
  ...more,
});
const message = (box: Box, number: number, text = `${box} ${number}`): StoredMessage => ({
  box,
  number,
  text,
  answers: 0,
  attempts: 0,
});
const texts = (messages: readonly { text: string }[]): string[] => messages.map(({ text }) => text);
const fails = (work: Promise<unknown>): Promise<void> => rejects(work, StoreError);

const CHECKS: Record<string, (bench: Bench) => Promise<void>> = {
  async "keeps a dialog, its state and its messages through a restart"(bench) {
    const odd = `'"\\ $1 $. ; -- é😀 {a,b}\r\n`;
    const lease = await bench.store.create(dialog(odd));
    const put = [
      { ...message("in", 2 ** 40, odd.repeat(50_000)), attempts: 3 },
      { ...message("out", 1), answers: 2 ** 41 },
    ];
    await lease.write({ protocol: odd, state: '"s"', put });
    await bench.restart();
    const { record, messages } = await bench.claim(odd);
    deepEqual({ ...record }, dialog(odd, { protocol: odd, state: '"s"' }));
    deepEqual(
      messages.map((each) => ({ ...each })),
      put,
    );
  },

  async "applies changes in the order of the calls, without being waited for"(bench) {
    const lease = await bench.store.create(dialog());
    const writes = Array.from({ length: 200 }, (_, index) =>
      lease.write({
        protocol: `${index}`,
        state: index === 7 ? "7" : undefined,
        put: [message("in", index + 1)],
        attempts: [{ number: index + 1, attempts: 1 }],
        remove: [{ box: "in", number: index - 1 }],
      }),
    );
    await Promise.all([...writes, lease.release()]);
    const { record, messages } = await bench.claim();
    deepEqual(
      [record.protocol, record.state, texts(messages), messages[0]?.attempts],
      ["199", "7", ["in 199", "in 200"], 1],
    );
  },

  async "gives a dialog to one holder at a time"({ store, claim }) {
    const first = await store.create(dialog());
    equal(await store.claim(dialog()), "in-use");
    await fails(store.create(dialog()));
    await first.release();
    const results = await Promise.all([store.claim(dialog()), store.claim(dialog())]);
    equal(results.filter((result) => result === "in-use").length, 1);
    await fails(first.write({ protocol: "stale" }));
    await first.release();
    equal(await store.claim(dialog()), "in-use");
    await (results.find((result) => result !== "in-use") as ClaimedDialog).lease.release();
    equal((await claim()).record.protocol, "0");
  },

  async "keeps the two sides of a dialog, and other addresses, apart"({ store }) {
    await (await store.create(dialog())).release();
    equal(await store.claim({ side: "client", id: "a" }), undefined);
    equal(await store.claim(dialog(), { address: "net.tcp:/other" }), undefined);
    await store.create(dialog("a", { side: "client" }));
    equal(typeof (await store.claim(dialog(), { address: "net.tcp:/orders" })), "object");
  },

  async "lists dialogs with their backlog, the oldest first"({ store }) {
    const lease = await store.create(dialog("z"));
    await lease.write({ protocol: "1", state: "5", put: [message("in", 1), message("out", 1), message("out", 2)] });
    await (await store.create(dialog("b", { side: "client", address: "http://b/" }))).release();
    const all = await store.list();
    deepEqual(
      all.map(({ id, inUse, incoming, outgoing, state }) => [id, inUse, incoming, outgoing, state]),
      [
        ["z", true, 1, 2, "5"],
        ["b", false, 0, 0, undefined],
      ],
    );
    ok(all.every(({ updatedAt }) => Math.abs(updatedAt.getTime() - Date.now()) < 60_000));
    for (const filter of [{ side: "client" }, { address: "http://b/" }, { inUse: false }] as const)
      deepEqual(
        (await store.list(filter)).map(({ id }) => id),
        ["b"],
      );
  },

  async "sets messages aside until they are discarded"(bench) {
    const lease = await bench.store.create(dialog());
    await lease.write({ protocol: "1", put: [message("in", 1), message("in", 2), message("out", 1)] });
    await lease.write({ protocol: "2", setAside: [{ box: "in", number: 2, reason: "poison\0" }] });
    await lease.write({ protocol: "3", end: { reason: "failed" } });
    await bench.restart();
    const { store } = bench;
    const aside = await store.listSetAside();
    deepEqual(
      aside.map(({ id, box, number, reason, text }) => [id, box, number, reason.slice(0, 6), text]),
      [
        ["a", "in", 2, "poison", "in 2"],
        ["a", "in", 1, "failed", "in 1"],
        ["a", "out", 1, "failed", "out 1"],
      ],
    );
    const key = aside[0]?.key as number;
    deepEqual(texts(await store.listSetAside({ after: key, limit: 1 })), ["in 1"]);
    deepEqual(
      [await store.discard(key), await store.discard(key), (await store.listSetAside()).length],
      [true, false, 2],
    );
    deepEqual([await store.list(), await store.claim(dialog())], [[], undefined]);
  },

  async "leaves nothing of a dialog that ends with no reason"({ store }) {
    const lease = await store.create(dialog());
    await lease.write({ protocol: "1", put: [message("out", 1)], end: { reason: undefined } });
    deepEqual([await store.list(), await store.listSetAside()], [[], []]);
    await fails(lease.write({ protocol: "2" }));
  },

  async "stages messages for another dialog in the same commit, or fails whole"({ store, claim }) {
    const [a, b, c] = [
      await store.create(dialog("a")),
      await store.create(dialog("b")),
      await store.create(dialog("c")),
    ];
    await a.write({ protocol: "1", stage: [{ lease: b, message: message("staged", 1) }] });
    await c.write({ protocol: "1", end: { reason: undefined } });
    await fails(
      a.write({ protocol: "2", put: [message("in", 1)], stage: [{ lease: c, message: message("staged", 1) }] }),
    );
    await fails(a.write({ protocol: "3" }));
    await Promise.all([a.release(), b.release()]);
    const { record, messages } = await claim("a");
    deepEqual([record.protocol, messages.length, texts((await claim("b")).messages)], ["1", 0, ["staged 1"]]);
  },

  async "sweeps only dialogs that are unheld and past their lifetime"({ store }) {
    const old = await store.create(dialog("old", { lifetimeMs: 1 }));
    await old.write({ protocol: "1", put: [message("out", 1)] });
    await old.release();
    await store.create(dialog("held", { lifetimeMs: 1 }));
    await (await store.create(dialog("young", { lifetimeMs: 600_000 }))).release();
    await sleep(20);
    equal(await store.sweep(), 1);
    deepEqual(
      (await store.list()).map(({ id }) => id),
      ["held", "young"],
    );
    deepEqual(
      (await store.listSetAside()).map(({ text, reason }) => [text, reason]),
      [["out 1", ABANDONED]],
    );
  },

  async "refuses to write once it is closed, and finishes what was under way"(bench) {
    const lease = await bench.store.create(dialog());
    const written = lease.write({ protocol: "1" });
    await bench.restart();
    await written;
    await fails(lease.write({ protocol: "2" }));
    equal((await bench.claim()).record.protocol, "1");
  },

  async "has no transaction to give outside a handler"({ store }) {
    await rejects(store.transaction(), { code: "INVALID_STATE" });
  },
};

function transactionChecks<C>({
  add,
  read,
}: NonNullable<StoreSuiteOptions<C>["table"]>): Record<string, (bench: Bench<C>) => Promise<void>> {
  const stored = async (bench: Bench<C>): Promise<unknown[]> => {
    await bench.restart();
    const { lease, record } = await bench.claim();
    const transaction = await lease.begin();
    const values = await read(transaction.connection);
    await transaction.rollback(new Error("done"));
    return [record.protocol, values];
  };
  return {
    async "commits the application's work with a change, and rolls back one transaction alone"(bench) {
      const lease = await bench.store.create(dialog());
      const commits: Promise<void>[] = [];
      for (let value = 1; value <= 150; value++) {
        const transaction = await lease.begin();
        await add(transaction.connection, value);
        if (value % 4 !== 2) await transaction.prepare();
        if (value % 2 === 0) await transaction.rollback(new Error("even"));
        else commits.push(transaction.commit({ protocol: `${value}` }));
      }
      await Promise.all(commits);
      deepEqual(await stored(bench), ["149", Array.from({ length: 75 }, (_, index) => 2 * index + 1)]);
    },

    async "keeps none of the application's work when its change fails"(bench) {
      const [lease, gone] = [await bench.store.create(dialog()), await bench.store.create(dialog("gone"))];
      await gone.write({ protocol: "1", end: { reason: undefined } });
      for (const value of [1, 2]) {
        const transaction = await lease.begin();
        await add(transaction.connection, value);
        await transaction.prepare();
        if (value === 1) await transaction.commit({ protocol: "1" });
        else
          await fails(transaction.commit({ protocol: "2", stage: [{ lease: gone, message: message("staged", 1) }] }));
      }
      await fails(lease.begin());
      deepEqual(await stored(bench), ["1", [1]]);
    },
  };
}

/**
 * Returns the tests that every store must pass.
 *
 * @example
 * ```ts
 * function create() {
 *   const path = join(mkdtempSync(join(tmpdir(), "store-")), "test.db");
 *   return () => sqliteStore(path);
 * }
 * for (const { name, run } of storeSuite({ create })) it(name, run);
 * ```
 */
export function storeSuite<Connection>({ create, table }: StoreSuiteOptions<Connection>): StoreCheck[] {
  return Object.entries({ ...CHECKS, ...(table && transactionChecks(table)) }).map(([name, check]) => ({
    name,
    async run() {
      const open = await create();
      const bench: Bench<Connection> = {
        store: open(),
        async restart() {
          await bench.store.close();
          bench.store = open();
        },
        claim: async (id = "a") => (await bench.store.claim({ side: "service", id })) as ClaimedDialog<Connection>,
      };
      try {
        await check(bench);
      } finally {
        await bench.store.close();
      }
    },
  }));
}
