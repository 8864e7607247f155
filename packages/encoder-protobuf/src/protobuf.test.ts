import { hosted } from "@indigojs/testing/hosting";
import { bindingOf, eventually, newStore, startClient, startHost } from "@indigojs/testing/reliable";
import {
  basicHttp,
  dataContract,
  FaultError,
  implement,
  netTcp,
  operation,
  protobufEncoder,
  Router,
  serviceContract,
  t,
} from "indigojs";
import { expect, it, onTestFinished, vi } from "vitest";

const Order = dataContract({ name: "Order", members: { Id: t.long, Sizes: t.list(t.int), Note: t.string.nullable() } });
const Events = serviceContract({
  name: "IEvents",
  operations: { Seen: operation({ input: { order: Order }, oneWay: true }) },
});
const operations = { Place: operation({ input: { order: Order }, output: Order, faults: [t.string] }) };
const Orders = serviceContract({ name: "IOrders", operations });
const ORDER = { Id: 2n ** 62n, Sizes: [1, 2], Note: null };
const encoder = protobufEncoder();

function Place({ order }) {
  if (order.Note) throw new FaultError("No notes", { type: t.string, detail: order.Note });
  return order;
}

it.each(["netTcp", "netHttp", "wsDualHttp"])(
  "carries callbacks and faults in a reliable session over %s",
  async (preset) => {
    const Duplex = serviceContract({ name: "IOrders", operations, session: true, callback: Events });
    const binding = bindingOf(preset, {}, { encoder });
    const service = implement(Duplex, {
      Place: ({ order }, { callback }) => callback.Seen({ order }).then(() => Place({ order })),
    });
    const callbacks = { Seen: vi.fn() };
    const client = await startClient(Duplex, await startHost(service, binding), binding, { callbacks });
    expect(await client.Place({ order: ORDER })).toEqual(ORDER);
    await eventually(() => expect(callbacks.Seen.mock.calls[0][0]).toEqual({ order: ORDER }));
    await expect(client.Place({ order: { ...ORDER, Note: "n" } })).rejects.toHaveProperty("detail", "n");
    await client.$close();
  },
);

it("stays protobuf in a reliable session, and sends the value as it was at the call", async () => {
  const binding = bindingOf("netTcp", { maxTransferWindowSize: 1 }, { encoder });
  const seen = [];
  const Seen = ({ order }, { message }) => void seen.push([order.Sizes[0], "description" in message.body]);
  const client = await startClient(Events, await startHost(implement(Events, { Seen }), binding), binding);
  const order = { ...ORDER, Sizes: [0] };
  for (; order.Sizes[0] < 3; order.Sizes[0]++) await client.Seen({ order });
  await eventually(() => expect(seen).toEqual([0, 1, 2].map((size) => [size, true])));
});

it("delivers from a durable store after the host has been replaced", async () => {
  const [near, far] = [await newStore(), await newStore()];
  const stack = (store) => bindingOf("netTcp", { store }, { encoder });
  const stuck = vi.fn(() => new Promise(() => undefined));
  const first = await startHost(implement(Events, { Seen: stuck }), stack(far));
  const client = await startClient(Events, first, stack(near));
  await client.Seen({ order: ORDER });
  await eventually(() => expect(stuck).toHaveBeenCalled());
  first.abort();
  const Seen = vi.fn();
  await eventually(() => startHost(implement(Events, { Seen }), stack(far), { address: first.address }));
  await eventually(() => expect(Seen.mock.calls[0][0]).toEqual({ order: ORDER }));
});

it.each([
  ["from XML to protobuf", basicHttp(), netTcp({ security: "none", encoder })],
  ["from protobuf to XML", netTcp({ security: "none", encoder }), basicHttp()],
])("passes a router %s", async (_name, front, back) => {
  const { endpoint, connect } = await hosted(implement(Orders, { Place }), back);
  const router = new Router({ routes: [{ to: { address: endpoint.address, binding: back } }] });
  const entry = router.addEndpoint({ address: `${front.transport.schemes[0]}://127.0.0.1:0/shop`, binding: front });
  onTestFinished(() => router.abort());
  await router.open();
  expect(await connect({ address: entry.address, binding: front }).Place({ order: ORDER })).toEqual(ORDER);
});
