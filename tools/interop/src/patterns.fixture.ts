// The contracts of peers/duplex-contract, and services that behave as those of peers/mono-duplex do.
import { dataContract, FaultError, implement, operation, ServiceHost, serviceContract, t } from "indigojs";
import { expect, onTestFinished, vi } from "vitest";

const namespace = "urn:patterns";
const Refusal = dataContract({ name: "Refusal", namespace, members: { Limit: t.int } });

export const Tab = serviceContract({
  name: "ITab",
  namespace,
  session: true,
  operations: {
    Add: operation({ input: { price: t.int }, oneWay: true }),
    Total: operation({ output: t.int }),
    Pay: operation({ output: t.int }),
  },
  callback: serviceContract({
    name: "ITabEvents",
    operations: {
      Changed: operation({ input: { total: t.int }, oneWay: true }),
      Confirm: operation({ input: { total: t.int }, output: t.boolean }),
    },
  }),
});

export const Till = serviceContract({
  name: "ITill",
  namespace,
  operations: {
    Charge: operation({ input: { price: t.int }, output: t.int, faults: [Refusal] }),
    Note: operation({ input: { text: t.string }, oneWay: true }),
    LastNote: operation({ output: t.string }),
  },
});

/** `disposed` gets the total of each instance that is disposed of. */
export function tabService(disposed = []) {
  return implement(Tab, () => {
    let total = 0;
    return {
      Add({ price }, { callback }) {
        total += price;
        return callback.Changed({ total });
      },
      Total: () => total,
      Pay: async (_, { callback }) => ((await callback.Confirm({ total })) ? total : 0),
      [Symbol.dispose]: () => disposed.push(total),
    };
  });
}

export function tillService() {
  let lastNote = "";
  return implement(Till, {
    Charge({ price }) {
      if (price < 0) throw new Error("secret");
      if (price > 100) throw new FaultError("Too dear", { type: Refusal, detail: { Limit: 100 } });
      return price + 1;
    },
    Note({ text }) {
      lastNote = text;
    },
    LastNote: () => lastNote,
  });
}

export async function opened(object) {
  onTestFinished(() => object.abort());
  await object.open();
  return object;
}

export const anyPort = (binding) => `${binding.transport.schemes[0]}://127.0.0.1:0/patterns`;

export async function serve(service, binding, options) {
  const errors = [];
  const host = new ServiceHost(service, { onError: (error) => errors.push(error), ...options });
  const endpoint = host.addEndpoint({ address: anyPort(binding), binding });
  await opened(host);
  return { host, errors, address: endpoint.address };
}

/** Puts two sessions with a host of ITab through one-way and two-way callbacks, and closes them. */
export async function expectTabs(createTab) {
  const connect = async () => {
    const totals = [];
    const client = createTab({ Changed: ({ total }) => totals.push(total), Confirm: ({ total }) => total < 50 });
    onTestFinished(() => client.$abort());
    // Mono now and then overlooks a new net.tcp connection.
    await vi.waitFor(() => client.$open({ timeoutMs: 1500 }), { timeout: 30_000 });
    const add = async (price) => {
      const before = totals.length;
      await client.Add({ price });
      await expect.poll(() => totals.length, { timeout: 20_000 }).toBe(before + 1);
    };
    return { client, totals, add };
  };
  const [ann, bo] = [await connect(), await connect()];
  await ann.add(5);
  await bo.add(70);
  await ann.add(7);
  expect([ann.totals, bo.totals]).toEqual([[5, 12], [70]]);
  expect([await ann.client.Total(), await bo.client.Total()]).toEqual([12, 70]);
  expect([await ann.client.Pay(), await bo.client.Pay()]).toEqual([12, 0]);
  await Promise.all([ann.client.$close(), bo.client.$close()]);
  expect([await ann.client.$ended, await bo.client.$ended]).toEqual([undefined, undefined]);
}
