import { messageSecurity, wsHttp } from "indigojs";
import { expect, it } from "vitest";
import { balancer, replay } from "./replicas.fixture.ts";
import { bank, clientCredentials } from "./security.fixture.ts";

/** A client behind a balancer, whose `targets` may change. */
export async function balanced({ connect }, targets, more) {
  const front = await balancer(targets);
  return { ...front, client: connect({}, { address: front.address, ...more }) };
}

/**
 * The tests of a store's state for message security. `storeOf` returns a way to reopen one store, and to read its
 * records.
 */
export function sharedStoreSuite(storeOf) {
  const over = (options) => wsHttp({ security: messageSecurity("username", options) });

  async function restarted(binding, credentials) {
    const { open, records } = storeOf();
    const store = open();
    const first = await bank(binding, { store });
    const targets = [first.endpoint.address];
    const front = await balanced(first, targets);
    expect(await front.client.Who()).toBe("username alice");
    first.host.abort();
    await store.close();
    const second = await bank(binding, { store: open(), credentials });
    targets[0] = second.endpoint.address;
    return { ...front, ...second, records };
  }

  it.each([{}, { negotiate: false, secureConversation: false }])(
    "a replay is refused after a restart, with %j",
    async (options) => {
      const { endpoint, captured, calls, errors } = await restarted(over(options));
      expect(await replay(endpoint.address, captured.at(-1))).toBe(500);
      expect([calls, errors.map(({ error }) => error.message)]).toEqual([[], [expect.stringContaining("seen before")]]);
    },
  );

  it.each([{}, { secureConversation: false }])(
    "a client goes on after a restart with no new handshake, with %j",
    async (options) => {
      const { client, captured } = await restarted(over(options));
      const before = captured.length;
      expect(await client.Who()).toBe("username alice");
      expect(captured.length).toBe(before + 1);
    },
  );

  it("an endpoint takes up no context that was issued for other credentials at the same path", async () => {
    const { open } = storeOf();
    const store = open();
    const [lax, strict] = [
      await bank(wsHttp({ security: messageSecurity("none") }), { store }),
      await bank(over({}), { store }),
    ];
    const targets = [lax.endpoint.address];
    const { client } = await balanced(lax, targets);
    expect(await client.Who()).toBe("nobody");
    targets[0] = strict.endpoint.address;
    await expect(client.Who()).rejects.toMatchObject({ code: "CONNECTION_LOST" });
    expect(strict.calls).toEqual([]);
  });

  it("a context that has been cancelled is not taken up again", async () => {
    const { open } = storeOf();
    const host = await bank(over({}), { store: open() });
    const { client, captured, hold } = await balanced(host, [host.endpoint.address]);
    await client.Who();
    hold(true);
    await expect(client.Who()).rejects.toThrow();
    const unsent = captured.at(-1);
    hold(false);
    await client.$close();
    expect([await replay(host.endpoint.address, unsent), host.calls.length]).toEqual([500, 1]);
  });

  it("a conversation is encrypted at rest, and of no use to a host with another secret", async () => {
    const { client, records } = await restarted(over({}), { storeSecret: "another" });
    const values = await records();
    expect(values.length).toBeGreaterThan(0);
    for (const value of values)
      expect(value.toString("latin1")).not.toMatch(new RegExp(`${clientCredentials.username}|"key"`));
    await expect(client.Who()).rejects.toMatchObject({ code: "CONNECTION_LOST" });
  });
}
