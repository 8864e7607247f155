// What the stores in ../fixtures hold. They were written in format 1 and never change: every version must open them.

import {
  customBinding,
  implement,
  listDialogs,
  memoryTransport,
  operation,
  serviceContract,
  t,
  textEncoder,
  transactionManager,
} from "indigojs";
import { expect, onTestFinished } from "vitest";
import { SealedRecords } from "../../security/src/service/sealed-records.ts";
import { bindingOf, eventually, startClient, startHost } from "./reliable.fixture.ts";

const Put = operation({ input: { n: t.int }, oneWay: true });
const Sink = serviceContract({ name: "ISink", operations: { Put } });
const Relay = serviceContract({ name: "IRelay", session: true, operations: { Put }, callback: Sink });

/**
 * Checks a store of format 1: finishes a dialog in progress and a decided transaction, and queries the inbox. Unless
 * `hasShared` is set, the tables that replicas share are created.
 */
export async function checkFormat1(store, hasShared) {
  const [handled, back] = [[], []];
  const binding = bindingOf("netTcp", { store });
  const [unfinished] = await listDialogs(binding);
  const host = await startHost(implement(Relay, { Put: ({ n }) => void handled.push(n) }), binding);
  expect([unfinished.state, host.dialogs[0].state]).toEqual([{ sent: 4 }, { handled: 1 }]);
  const client = await startClient(Relay, host, binding, {
    resume: unfinished.id,
    callbacks: { Put: ({ n }) => back.push(n) },
  });
  await client.Put({ n: 5 });
  await client.$close();
  await eventually(async () => expect(await store.list()).toEqual([]));
  expect([handled, back, host.errors]).toEqual([[3, 4, 5], [-1], []]);
  expect(await store.listSetAside()).toMatchObject([{ number: 2, reason: expect.stringContaining("No stock") }]);

  const committed = [];
  const manager = transactionManager({
    address: "memory://bank/transactions",
    binding: customBinding(textEncoder(), memoryTransport()),
    log: store.transactionLog,
    resources: [{ name: "ledger", commit: async (id) => void committed.push(id), recover: async () => [] }],
  });
  onTestFinished(() => manager.abort());
  await manager.open();
  await eventually(async () => expect(await store.transactionLog.list()).toEqual([]));
  expect(committed).toEqual(["indigo:1f48ae5c60b5b06c:c3cd07c6-a62e-45c3-960a-2404bdc97f34"]);

  const ran = [];
  for (const id of ["seen", "new"]) await store.inbox.once("orders", id, async () => void ran.push(id));
  expect(ran).toEqual(["new"]);

  const { shared } = store;
  const isNew = (byte) => shared.firstSight([{ value: Buffer.alloc(16, byte), until: Date.now() + 60_000 }]);
  expect([await isNew(1), await isNew(2), await isNew(2)]).toEqual([!hasShared, true, false]);
  const context = {
    negotiated: false,
    identity: { kind: "username", name: "ann" },
    keys: [{ expires: 4e15, key: "AQID" }],
  };
  expect(await SealedRecords.of(shared.records, "scope", { storeSecret: "secret" }).get("urn:context")).toEqual(
    hasShared ? context : undefined,
  );
}
