import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { sqliteStore } from "@indigojs/store-sqlite";
import { gate, hosted } from "@indigojs/testing/hosting";
import { implement, memoryStore, netTcp, operation, reliableSession, serviceContract, t, wsHttp } from "indigojs";
import { describe, expect, it, onTestFinished } from "vitest";

const Counter = serviceContract({ name: "ICounter", operations: { Next: operation({ output: t.int }) } });
const methods = {
  async Next(_input, { dialog }) {
    await dialog.setState((dialog.state ?? 0) + 1);
    return dialog.state;
  },
};

function fileStore() {
  const folder = mkdtempSync(join(tmpdir(), "indigo-rest-"));
  const store = sqliteStore(join(folder, "dialogs.db"), { synchronous: "normal" });
  onTestFinished(() => store.close().then(() => rmSync(folder, { recursive: true })));
  return store;
}

describe.each([netTcp, wsHttp])("over %o", (preset) => {
  const over = (options) => preset({ security: "none", reliable: reliableSession(options) });

  /** Begins dialogs whose clients then go away without a word, and gives a way to come back to each. */
  async function abandon({ connect }, count, binding = over({ store: memoryStore() })) {
    const ids = [];
    while (ids.length < count) {
      const client = connect({ binding });
      expect(await client.Next()).toBe(1);
      ids.push(client.$dialog.id);
      await client.$dialog.suspend();
    }
    return ids.map((resume) => () => connect({ binding, resume }));
  }

  it("dialogs whose clients have gone make room for new ones, and go on when they are back", async () => {
    const served = await hosted(implement(Counter, methods), over({ store: fileStore(), maxSessions: 3 }));
    const [first] = await abandon(served, 8);
    expect(served.host.dialogs.length).toBeLessThanOrEqual(3);
    expect(await first().Next()).toBe(2);
    expect(served.errors).toEqual([]);
  });

  it("a dialog that is at work keeps its place", async () => {
    const { open, opened } = gate();
    let begun = false;
    const Next = () => {
      begun = true;
      return opened;
    };
    const { connect } = await hosted(implement(Counter, { Next }), over({ store: memoryStore(), maxSessions: 1 }));
    const busy = connect({ binding: over({}) }).Next();
    await expect.poll(() => begun).toBe(true);
    await expect(connect({ binding: over({}) }).Next()).rejects.toMatchObject({ code: "SERVER_TOO_BUSY" });
    open(7);
    expect(await busy).toBe(7);
  });

  it("a host holds quiet dialogs only for a service that keeps something for them", async () => {
    const services = [
      implement(Counter, methods),
      implement(Counter, () => methods),
      implement(Counter, methods, { onSession() {} }),
    ];
    const all = await Promise.all(services.map((service) => hosted(service, over({ store: memoryStore() }))));
    const [[back]] = await Promise.all(all.map((served) => abandon(served, 1)));
    await expect.poll(() => all[0].host.dialogs.length, { timeout: 25_000 }).toBe(0);
    await sleep(500);
    expect(all.map(({ host }) => host.dialogs.length)).toEqual([0, 1, 1]);
    expect(await back().Next()).toBe(2);
  }, 60_000);
});

it("opens with few of a store's many dialogs at rest, unless onSession wants them", async () => {
  const store = fileStore();
  const binding = netTcp({ security: "none", reliable: reliableSession({ store }) });
  const first = await hosted(implement(Counter, methods), binding);
  await Promise.all(
    Array.from({ length: 100 }, async () => {
      for (let round = 0; round < 3; round++)
        await first.connect({ binding: netTcp({ security: "none", reliable: reliableSession() }) }).Next();
    }),
  );
  await first.host.close();
  const plain = await hosted(implement(Counter, methods), binding);
  await expect.poll(() => plain.host.dialogs.length).toBe(256);
  await plain.host.close();
  let greeted = 0;
  await hosted(implement(Counter, methods, { onSession: () => greeted++ }), binding);
  await expect.poll(() => greeted).toBe(300);
});
