import { fileURLToPath } from "node:url";
import { postgresStore } from "@indigojs/store-postgres";
import { replay } from "@indigojs/testing/replicas";
import { bank } from "@indigojs/testing/security";
import { balanced, sharedStoreSuite } from "@indigojs/testing/shared-store";
import { messageSecurity, reliableSession, ws2007Http, wsHttp } from "indigojs";
import { expect, it, onTestFinished } from "vitest";
import { describeWith, run } from "./peers.fixture.ts";
import { newSchema, POSTGRES, POSTGRES_URL, query } from "./postgres.fixture.ts";

const NGINX = { name: "nginx", probe: ["/usr/sbin/nginx", "-v"], install: "apt-get install nginx-light" };

function storeOf() {
  const schema = newSchema();
  const open = () => {
    const store = postgresStore(POSTGRES_URL, { schema });
    onTestFinished(() => store.close());
    return store;
  };
  return { open, records: async () => (await query(`SELECT value FROM ${schema}.records`)).map(({ value }) => value) };
}

describeWith(POSTGRES, "replicas that share PostgreSQL", () => {
  sharedStoreSuite(storeOf);

  const secured = (options) => messageSecurity("username", options);
  it.each([
    ["a secure conversation", () => wsHttp({ security: secured() })],
    ["a conversation whose key is renewed", () => wsHttp({ security: secured({ keyLifetimeMs: 3000 }) })],
    ["a negotiated key", () => ws2007Http({ security: secured({ secureConversation: false }) })],
    ["a reliable session", () => wsHttp({ security: "none", reliable: reliableSession() })],
    ["a durable dialog", (store) => ws2007Http({ security: "none", reliable: reliableSession({ store }) })],
    ["both", (store) => ws2007Http({ security: secured(), reliable: reliableSession({ store }) })],
  ])("serve %s behind a balancer with no affinity", async (what, bindingOf) => {
    const { open } = storeOf();
    const hosts = await Promise.all([open(), open(), open()].map((store) => bank(bindingOf(store), { store })));
    const targets = hosts.map(({ endpoint }) => endpoint.address);
    const { client, captured } = await balanced(hosts[0], targets, { binding: bindingOf(undefined) });
    // Some are longer than a notification, and not ASCII.
    const texts = Array.from({ length: 12 }, (_, n) => `${n} ${"ü€😀".repeat(n % 2 ? 5000 : 1)}`);
    for (const text of texts) {
      expect(await client.Echo({ text })).toBe(text);
      if (what.includes("renewed")) await new Promise((resolve) => setTimeout(resolve, 400));
    }
    for (const target of targets) await replay(target, captured.at(-1));
    await client.$close();
    expect(hosts.flatMap(({ calls }) => calls.map(({ text }) => text)).sort()).toEqual(texts.sort());
  });
});

describeWith([POSTGRES, NGINX], "three replicas behind nginx", () => {
  it("run each call once through restarts, kills and a failover, and refuse a captured request", {
    timeout: 300_000,
  }, async () => {
    const script = fileURLToPath(new URL("replicas/soak.mjs", import.meta.url));
    const result = JSON.parse(
      await run([process.execPath, script, "1500", "2"], { killSignal: "SIGTERM", timeout: 290_000 }),
    );
    expect(result).toMatchObject({ rows: result.answered, calls: result.answered, kills: 2, failovers: 1, replays: 6 });
  });
});
