// inference.test.ts compiles this file. A line that should fail and does not is an error too.

import type { DuplexSessionChannel } from "@indigojs/core";
import {
  authorize,
  type Behavior,
  basicHttp,
  createClient,
  type DataContract,
  dataContract,
  FaultError,
  type Infer,
  implement,
  Message,
  messageContract,
  netTcp,
  operation,
  ServiceHost,
  serviceContract,
  serviceMetadata,
  t,
  telemetry,
} from "indigojs";
import { expectTypeOf } from "vitest";

const Color = t.enum({ name: "Color", values: ["Red", "Green"] });
const Shape = dataContract({ name: "Shape", members: { Name: t.string } });
const Circle = dataContract({ name: "Circle", extends: Shape, members: { Radius: t.double } });
const Order = dataContract({
  name: "Order",
  members: {
    Id: t.long,
    Note: t.string.nullable(),
    Due: t.dateTime.optional(),
    Colors: t.list(Color),
    Rights: t.flags({ name: "R", values: { Read: 1 } }),
    Stock: t.map(t.string, t.int),
  },
});
expectTypeOf<Infer<typeof Order>>().toEqualTypeOf<{
  Id: bigint;
  Note: string | null;
  Due?: Date | undefined;
  Colors: ("Red" | "Green")[];
  Rights: "Read"[];
  Stock: Map<string, number>;
}>();

interface Tree {
  Children: Tree[];
}
export const Tree: DataContract<Tree> = dataContract({
  name: "Tree",
  members: { Children: t.list(t.lazy(() => Tree)) },
});

const Base = serviceContract({ name: "IBase", operations: { Ping: operation() } });
const Events = serviceContract({
  name: "IEvents",
  operations: { Changed: operation({ input: { total: t.int }, oneWay: true }) },
});
const Letter = messageContract({ name: "Letter", headers: { Stamp: t.int }, body: { Text: t.string } });
const Shop = serviceContract({
  name: "IShop",
  extends: [Base],
  callback: Events,
  operations: {
    Find: operation({ input: { id: t.long }, output: t.known(Shape, Circle), faults: [Shape] }),
    Split: operation({ input: { n: t.int }, output: t.int, out: { rest: t.int } }),
    Maybe: operation({ output: t.int.optional() }),
    Post: operation({ input: Letter, output: Letter }),
    Any: operation({ input: Message, output: Message, action: "*" }),
  },
});

const where = { address: "net.tcp://127.0.0.1/", binding: netTcp({ security: "none" }) };
const client = createClient(Shop, {
  ...where,
  callbacks: { Changed: ({ total }) => expectTypeOf(total).toBeNumber() },
});
const found = await client.Find({ id: 5 });
if (found.$type === "Circle") expectTypeOf(found.Radius).toBeNumber();
expectTypeOf(await client.Split({ n: 1 })).toEqualTypeOf<{ result: number; rest: number }>();
expectTypeOf(await client.Post({ Stamp: 1, Text: "" })).toEqualTypeOf<{ Stamp: number; Text: string }>();
expectTypeOf(await client.Any(new Message())).toEqualTypeOf<Message>();
expectTypeOf(await client.Ping()).toBeVoid();
expectTypeOf(
  where.binding.buildChannelFactory("duplex-session").createChannel(""),
).toEqualTypeOf<DuplexSessionChannel>();
await client.Ping().catch((error: unknown) => {
  if (error instanceof FaultError && error.is(Shape)) expectTypeOf(error.detail).toEqualTypeOf<{ Name: string }>();
});

// @ts-expect-error: a wrong type
client.Find({ id: "5" });
// @ts-expect-error: a missing parameter
client.Find();
// @ts-expect-error: a parameter that the contract lacks
client.Find({ id: 5, more: 1 });
// @ts-expect-error: a parameter for an operation that has none
client.Ping({ more: 1 });
// @ts-expect-error: an operation that the contract lacks
client.Lose();
// @ts-expect-error: a member of a derived contract, before $type is checked
found.Radius;
// @ts-expect-error: no callbacks
createClient(Shop, where);
// @ts-expect-error: callbacks for a contract that has none
createClient(Base, { ...where, callbacks: { Changed() {} } });
// @ts-expect-error: no security
netTcp({});
// @ts-expect-error: a misspelt option
basicHttp({ maxMesageSize: 1 });
// @ts-expect-error: a wrong detail
new FaultError("", { type: Shape, detail: { Name: 1 } });

const methods = {
  Ping() {},
  Split: () => ({ result: 1, rest: 1 }),
  Maybe: () => undefined,
  Post: () => ({ Stamp: 1, Text: "" }),
  Any: () => new Message(),
  Find: () => ({ Name: "" }),
};
implement(Shop, {
  ...methods,
  async Find({ id }, { callback }) {
    expectTypeOf(id).toEqualTypeOf<bigint>();
    await callback.Changed({ total: 1 });
    return { $type: "Circle", Name: "", Radius: 1 };
  },
});
implement(Shop, () => ({ ...methods, Split: ({ n }) => ({ result: n, rest: n }) }), { instancing: "per-call" });
implement([Base, Events], { Ping() {}, Changed: ({ total }) => expectTypeOf(total).toBeNumber() });
// @ts-expect-error: a wrong result
implement(Shop, { ...methods, Split: () => 1 });
// @ts-expect-error: a wrong result where it is optional
implement(Shop, { ...methods, Maybe: () => "1" });
// @ts-expect-error: a missing operation
implement([Base, Events], { Ping() {} });

const Till = serviceContract({
  name: "ITill",
  operations: {
    Add: operation({ input: { n1: t.int, n2: t.int }, output: t.int }),
    Name: operation({ input: { id: t.long }, output: t.string }),
  },
});
const till = implement(Till, { Add: ({ n1, n2 }) => n1 + n2, Name: ({ id }) => `${id}` });
const place = { address: "http://127.0.0.1/", binding: basicHttp() };
const everywhere: Behavior = { operations: ["Add"], intercept: (_call, next) => next() };
const doubling: Behavior<typeof Till> = {
  operations: ["Add"],
  async intercept(call, next) {
    if (call.key === "Add") call.input = { ...call.input, n1: call.input.n1 * 2 };
    // @ts-expect-error: Name has no such parameter.
    if (call.key === "Name") call.input.n1;
    const result: number | string = await next();
    return result;
  },
};
export const tillClient = createClient(Till, { ...place, behaviors: [everywhere, doubling, telemetry()] });
// @ts-expect-error: there is no such operation.
createClient(Till, { ...place, behaviors: [{ operations: ["Ad"], inspectOutgoing() {} }] });
// @ts-expect-error: no operation gives a boolean.
createClient(Till, { ...place, behaviors: [{ intercept: async () => true }] });
const tillHost = new ServiceHost(till, {
  behaviors: [
    everywhere,
    doubling,
    serviceMetadata(),
    authorize((_identity, call) => call.key !== "Name" || call.input.id > 0n, { operations: ["Name"] }),
  ],
});
// @ts-expect-error: there is no such operation.
new ServiceHost(till, { behaviors: [authorize("authenticated", { operations: ["Refund"] })] });
// @ts-expect-error: there is no such operation.
tillHost.addEndpoint({ ...place, behaviors: [{ operations: ["Refund"], inspectIncoming() {} }] });
export const anyHost: ServiceHost = tillHost;
export const anyBehaviors: Behavior[] = [everywhere, authorize("authenticated", { operations: ["Whichever"] })];
