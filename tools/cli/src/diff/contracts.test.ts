import { basicHttp } from "@indigojs/bindings/basic-http";
import { wsHttp } from "@indigojs/bindings/ws-http";
import {
  complexType,
  dataContract,
  faultContract,
  messageContract,
  operation,
  serviceContract,
  t,
} from "@indigojs/contract";
import { IndigoError, Message } from "@indigojs/core";
import fc from "fast-check";
import { expect, it } from "vitest";
import { diffContracts } from "./contracts.ts";

const contractOf = (definition, more) =>
  serviceContract({ name: "I", operations: { A: operation(definition) }, ...more });
const diff = (old, fresh) =>
  diffContracts(...[old, fresh].map((contract) => ({ contracts: [contract], endpoints: [] })));

// Each simple type, with the values at its edges.
const SIMPLE = {
  short: [t.short, [-32_768, 32_767]],
  unsignedShort: [t.unsignedShort, [0, 65_535]],
  int: [t.int, [-(2 ** 31), 2 ** 31 - 1]],
  long: [t.long, [-(2n ** 63n), 2n ** 63n - 1n]],
  double: [t.double, [1.5, 1e300]],
  decimal: [t.decimal, ["1.50", "79228162514264337593543950335"]],
  boolean: [t.boolean, [true, false]],
  string: [t.string, ["free text"]],
  brief: [t.restrict(t.string, { maxLength: 1 }), ["?"]],
  guid: [t.guid, ["6f9619ff-8b86-d011-b42d-00c04fc964ff"]],
  two: [t.enum({ name: "E", values: ["One", "Two"] }), ["One", "Two"]],
  three: [t.enum({ name: "E", values: ["One", "Two", "Three"] }), ["One", "Two", "Three"]],
};

const { shape } = fc.letrec((tie) => ({
  shape: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(...Object.keys(SIMPLE)).map((simple) => ({ simple })),
    tie("record"),
    fc.record({ list: tie("shape"), itemName: fc.constant("i") }),
  ),
  record: fc.record({
    namespace: fc.constant("urn:a"),
    members: fc.uniqueArray(
      fc.record({
        key: fc.constantFrom(..."abcd"),
        shape: tie("shape"),
        optional: fc.boolean(),
        nullable: fc.boolean(),
        order: fc.constant(1),
      }),
      { selector: ({ key }) => key, minLength: 1, maxLength: 3 },
    ),
    derived: fc.subarray(["X", "Y"]),
  }),
}));

const nodesOf = (node) => [node, ...[node.list, node.shape, ...(node.members ?? [])].filter(Boolean).flatMap(nodesOf)];

/** A copy of a shape with one of the changes that people make. */
function changed(original, [where, how, which]) {
  const copy = structuredClone(original);
  const nodes = nodesOf(copy);
  const node = nodes[where % nodes.length];
  const added = (optional) =>
    node.members.some(({ key }) => key === "bb") ||
    node.members.push({ key: "bb", shape: { simple: "int" }, optional, order: 1 });
  const changes = node.simple
    ? [() => (node.simple = Object.keys(SIMPLE)[which % Object.keys(SIMPLE).length])]
    : node.list
      ? [() => (node.itemName = "j")]
      : node.key
        ? [
            () => (node.optional = !node.optional),
            () => (node.nullable = !node.nullable),
            () => (node.order = which % 3),
            () => (node.key = `${node.key}x`),
          ]
        : [
            () => added(true),
            () => added(false),
            () => node.members.length > 1 && node.members.pop(),
            () => (node.namespace = "urn:b"),
            () => (node.derived = [[], ["X"], ["X", "Y"]][which % 3]),
          ];
  changes[how % changes.length]();
  return copy;
}

/** A shape's type, and samples that between them take each of its freedoms. */
function build(node) {
  if (node.simple) return SIMPLE[node.simple];
  if (node.list) {
    const [item, samples] = build(node.list);
    return [
      t.list(item, { name: "List", namespace: "urn:list", itemName: node.itemName }),
      [[], [...samples, ...samples]],
    ];
  }
  const parts = node.members.map(({ key, shape, optional, nullable, order }) => {
    const [type, samples] = build(shape);
    const spec = [nullable && "nullable", optional && "optional"].reduce(
      (each, trait) => (trait ? each[trait]() : each),
      type.order(order),
    );
    return { key, spec, samples: [...samples, ...(nullable ? [null] : []), ...(optional ? [undefined] : [])] };
  });
  const type = dataContract({
    name: "R",
    namespace: node.namespace,
    members: Object.fromEntries(parts.map(({ key, spec }) => [key, spec])),
  });
  for (const name of node.derived) dataContract({ name, namespace: "urn:derived", extends: type, members: {} });
  const full = Object.fromEntries(parts.map(({ key, samples }) => [key, samples[0]]));
  return [
    type,
    [
      ...parts.flatMap(({ key, samples }) => samples.map((value) => ({ ...full, [key]: value }))),
      ...node.derived.map(($type) => ({ ...full, $type })),
    ],
  ];
}

const infoset = (element) => [
  element.namespace,
  element.localName,
  element.attribute("nil", "http://www.w3.org/2001/XMLSchema-instance"),
  element.elements().length > 0 ? element.elements().map(infoset) : element.text,
];

/** Whether a message fails or changes when the other side reads it. What that side has read is written again to see. */
function failsOrChanges(writer, reader, value) {
  const sent = writer.toMessage(value).body.elements()[0];
  try {
    const again = reader.toMessage(reader.fromMessage(new Message({ body: sent }))).body.elements()[0];
    return JSON.stringify(infoset(again)) !== JSON.stringify(infoset(sent));
  } catch (thrown) {
    if (thrown instanceof IndigoError) return true;
    throw thrown;
  }
}

it("reports a break exactly when a sample of the old contract fails or changes as the new one reads it", () => {
  const outcomes = { true: 0, false: 0 };
  const property = fc.property(
    shape,
    fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat()), { minLength: 1, maxLength: 2 }),
    (before, changes) => {
      const [[oldType, samples], [newType]] = [before, changes.reduce(changed, before)].map(build);
      const [old, fresh] = [oldType, newType].map((value) => contractOf({ input: { value } }));
      const breaks = samples.some((value) =>
        failsOrChanges(old.operations[0].request, fresh.operations[0].request, { value }),
      );
      const differences = diff(old, fresh);
      if (differences.length > 0) outcomes[breaks]++;
      expect(
        differences.some(({ breaking }) => breaking),
        JSON.stringify(differences),
      ).toBe(breaks);
    },
  );
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 1500) });
  expect(Math.min(outcomes.true, outcomes.false)).toBeGreaterThan(100);
}, 600_000);

const record = (members, name = "R") => dataContract({ name, namespace: "urn:a", members });
const schemaType = (members) => complexType({ name: "R", namespace: "urn:a", members });
const enumOf = (...values) => t.enum({ name: "E", values });
const callback = (operations) => ({ callback: serviceContract({ name: "IBack", operations }) });

it.each([
  [
    "a member is added to a reply",
    { output: record({ a: t.int }) },
    { output: record({ a: t.int, b: t.int }) },
    "I.A.reply.result.b",
    false,
  ],
  [
    "a member leaves a reply",
    { output: record({ a: t.int, b: t.int.optional() }) },
    { output: record({ a: t.int }) },
    "I.A.reply.result.b",
    true,
  ],
  [
    "a reply's enum grows",
    { output: t.list(enumOf("a")) },
    { output: t.list(enumOf("a", "b")) },
    "I.A.reply.result[]",
    true,
  ],
  ["a reply's number widens", { output: t.int }, { output: t.long }, "I.A.reply.result", true],
  ["a reply's number narrows", { output: t.long }, { output: t.int }, "I.A.reply.result", false],
  ["a reply may be nil", { output: t.int }, { output: t.int.nullable() }, "I.A.reply.result", true],
  [
    "a generic type loses its hash",
    { output: t.list(record({}, "PageOfA5HWGAU6h")) },
    { output: t.list(record({}, "PageOfA")) },
    "I.A.reply.result[]",
    true,
  ],
  ["a parameter with a default is added", {}, { input: { a: t.int.orDefault() } }, "I.A.request.a", false],
  [
    "a header is required",
    { input: messageContract({ name: "A" }), output: t.int },
    { input: messageContract({ name: "A", headers: { h: t.int } }), output: t.int },
    "I.A.request.h",
    true,
  ],
  [
    "members become a choice",
    { input: { v: schemaType({ a: t.int.optional(), b: t.int.optional() }) } },
    { input: { v: schemaType({ c: t.choice({ a: t.int, b: t.int }).optional() }) } },
    "I.A.request.v.a",
    true,
  ],
  [
    "an element becomes an attribute",
    { input: { v: schemaType({ a: t.int }) } },
    { input: { v: schemaType({ a: t.int.attribute() }) } },
    "I.A.request.v.a",
    true,
  ],
  ["the action changes", {}, { action: "urn:b" }, "I.A", true],
  ["it becomes one-way", {}, { oneWay: true }, "I.A", true],
  ["a fault is added", {}, { faults: [t.int] }, "I.A.fault", false],
  ["a fault is renamed", { faults: [t.int] }, { faults: [faultContract(t.int, { name: "Other" })] }, "I.A.fault", true],
])("gives the path and the verdict when %s", (_, old, fresh, path, breaking) => {
  expect(diff(contractOf(old), contractOf(fresh))[0]).toMatchObject({ path, breaking });
});

it("sees no difference in names that do not travel", () => {
  const old = contractOf({
    input: { value: record({ a: t.int }, "Old") },
    output: t.list(t.int, { name: "A", namespace: "urn:a" }),
  });
  const input = messageContract({ name: "A", body: { other: record({ b: t.int.named("a") }, "New").named("value") } });
  expect(diff(old, contractOf({ input, output: schemaType({ int: t.int.repeated() }) }))).toEqual([]);
});

it("knows that the client reads a callback, and that it must have each", () => {
  const [old, fresh] = [
    { B: operation({ input: { n: t.int } }) },
    { B: operation({ input: { n: t.long } }), C: operation() },
  ].map((each) => contractOf({}, callback(each)));
  expect(diff(old, fresh).map(({ path, breaking }) => [path, breaking])).toEqual([
    ["I.B.request.n", true],
    ["I.C", true],
  ]);
  expect(diff(fresh, old).map(({ breaking }) => breaking)).toEqual([false, false]);
});

it("reports an endpoint whose binding is gone", () => {
  const contract = contractOf({});
  const [old, fresh] = [basicHttp(), wsHttp({ security: "none" })].map((binding) => ({
    contracts: [contract],
    endpoints: [{ name: "Port", binding }],
  }));
  expect([diffContracts(old, old), diffContracts(old, fresh)]).toMatchObject([[], [{ path: "Port", breaking: true }]]);
});
