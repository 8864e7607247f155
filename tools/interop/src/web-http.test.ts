// webHttp() against .NET's JSON serializer, and against Mono's web client and web host.
import { buffer } from "node:stream/consumers";
import { hosted } from "@indigojs/testing/hosting";
import fc from "fast-check";
import {
  createClient,
  dataContract,
  exactDateTime,
  implement,
  MessageBody,
  operation,
  serviceContract,
  t,
  toJson,
  webHttp,
} from "indigojs";
import { beforeAll, expect, it } from "vitest";
import { parseWcfJson, readJson } from "../../../packages/web/src/json/reader.ts";
import { HINTING, PLAIN } from "../../../packages/web/src/json/writer.ts";
import { freePort } from "./free-ports.mjs";
import { buildDotnet, buildMono, DOTNET, describeWith, MONO, run, startForTest } from "./peers.fixture.ts";

describeWith(DOTNET, "DataContractJsonSerializer", () => {
  const namespace = "http://schemas.datacontract.org/2004/07/Shop";
  const Shape = dataContract({
    name: "Shape",
    namespace,
    members: { Name: t.string.nullable().named("a_x0020_name") },
  });
  const Circle = dataContract({
    name: "Circle",
    namespace: "#urn:round",
    extends: Shape,
    members: { Radius: t.double },
  });
  const time = fc.integer({ min: -6e13, max: 2.5e14 });
  const text = fc.oneof(fc.string(), fc.string({ unit: "grapheme" }), fc.constantFrom("/Date(1)/", "NaN", "a\n\u2028"));
  const circle = fc.record({ $type: fc.constant("Circle"), Name: text, Radius: fc.double() });
  const zoned = (ms, zone) => exactDateTime(`${new Date(ms).toISOString().replace(/\.?0*Z$/, "")}${zone}`);
  const members = {
    Flag: [t.boolean.order(1), fc.boolean()],
    Count: [t.int.nullable(), fc.option(fc.integer())],
    Id: [t.long, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
    Big: [t.unsignedLong, fc.bigInt(0n, 2n ** 64n - 1n)],
    Ratio: [t.float, fc.float().map((value) => t.float.parse(value))],
    Points: [t.list(t.double), fc.array(fc.double())],
    Price: [
      t.decimal,
      fc.tuple(fc.bigInt(1n, 10n ** 20n), fc.stringMatching(/^\d{1,6}$/)).map((parts) => parts.join(".")),
    ],
    Text: [t.string.nullable(), fc.option(text)],
    Letter: [t.char, fc.constantFrom("a", '"', "é", "7")],
    Key: [t.guid, fc.uuid()],
    Span: [t.duration, fc.constantFrom("PT0S", "-P3DT4H5M6.007S")],
    Bytes: [t.bytes, fc.uint8Array()],
    When: [t.dateTime, time.map((ms) => new Date(ms))],
    Where: [
      t.dateTimeOffset,
      fc.tuple(time, fc.constantFrom("+00:00", "-05:30", "+14:00")).map((parts) => zoned(...parts)),
    ],
    Size: [
      t.enum({ name: "Size", namespace, values: { Small: -1, Large: 1n << 60n } }),
      fc.constantFrom("Small", "Large"),
    ],
    Rights: [
      t.flags({ name: "Rights", namespace, values: { None: 0, Read: 1, Write: 2, Run: 8 } }),
      fc.subarray(["Read", "Write", "Run"]),
    ],
    Shapes: [
      t.list(Shape.nullable()),
      fc.array(fc.option(fc.oneof(circle, fc.record({ Name: text }))), { maxLength: 3 }),
    ],
    Stock: [t.map(t.string, t.int), fc.dictionary(text, fc.integer()).map((all) => new Map(Object.entries(all)))],
    Any: [
      t.known(t.anyType, Circle),
      fc.oneof(
        circle,
        fc.integer().map((value) => ({ $type: "int", value })),
        text.map((value) => ({ $type: "string", value })),
        // JSON has no type for a number, so each side chooses one by its size.
        fc.constantFrom(
          ...[-(2 ** 31), 2 ** 31 - 1].map((value) => ({ $type: "int", value })),
          ...[-(2n ** 63n), -(2n ** 31n) - 1n, 2n ** 31n, 2n ** 63n - 1n].map((value) => ({ $type: "long", value })),
          ...[1n - 2n ** 96n, 2n ** 63n, 2n ** 96n - 1n].map((value) => ({ $type: "decimal", value: `${value}` })),
        ),
      ),
    ],
  };
  const column = (index) => Object.fromEntries(Object.entries(members).map(([key, each]) => [key, each[index]]));
  const All = dataContract({ name: "All", namespace, members: column(0) });

  it("reads what Indigo writes, and writes what Indigo reads", async () => {
    const peer = startForTest(await buildDotnet("json"));
    // The two spell a double's exponent and some escapes differently, so their texts are compared as JSON.
    const tree = (json) =>
      JSON.stringify(parseWcfJson(json), (key, each) => (/Radius|Ratio|Points/.test(key) ? undefined : each));
    for (const value of fc.sample(fc.record(column(1)), 500)) {
      const [own, hinted] = [PLAIN, HINTING].map((writer) => writer.of(All)(value, 0));
      const [json, script, xml] = (await peer.ask(Buffer.from(own).toString("base64")))
        .split(" ")
        .map((each) => Buffer.from(each, "base64").toString());
      const read = [
        readJson(All, parseWcfJson(json)),
        readJson(All, parseWcfJson(script)),
        MessageBody.xml(xml).read(All),
      ];
      for (const each of read) expect(toJson(All, each)).toEqual(toJson(All, value));
      expect([tree(own), tree(hinted)]).toEqual([tree(json), tree(script)]);
    }
  }, 280_000);
});

describeWith(MONO, "Mono's web stack", () => {
  const Order = dataContract({
    name: "Order",
    namespace: "urn:s",
    members: { Id: t.long, Note: t.string, When: t.dateTime },
  });
  const json = { requestFormat: "json", responseFormat: "json" };
  const numbers = { input: { a: t.int, b: t.int }, output: t.int };
  const Shop = serviceContract({
    name: "IShop",
    namespace: "urn:s",
    operations: {
      Get: operation({
        input: { note: t.string, id: t.long },
        output: Order,
        web: { method: "GET", uriTemplate: "orders/{note}?id={id}", ...json },
      }),
      Put: operation({
        input: { order: Order },
        output: Order,
        web: { method: "PUT", uriTemplate: "orders", ...json },
      }),
      Echo: operation({ input: { order: Order }, output: Order }),
      Sum: operation({ ...numbers, web: { method: "GET" } }),

      File: operation({ output: t.stream, web: { method: "GET", uriTemplate: "file" } }),
    },
  });
  const order = { Id: 9007199254740993n, Note: "a b", When: new Date("2024-05-31T13:45:00Z") };
  let mono = null;
  beforeAll(async () => {
    mono = await buildMono("mono-web");
  });

  // Mono's client fails by itself to write a body or to read a stream, and its host to read wrapped JSON.
  it("WebChannelFactory calls a host", async () => {
    const [same, add] = [(input) => input.order, ({ a, b }) => a + b];
    const Get = ({ note, id }) => ({ ...order, Id: id, Note: note });
    const service = implement(Shop, { Get, Put: same, Echo: same, Sum: add, File: () => Buffer.from("ab") });
    const { endpoint } = await hosted(service, webHttp());
    const shown = "9007199254740993 a b 2024-05-31T13:45:00.0000000Z";
    expect((await run([...mono, "call", endpoint.address])).trim().split("\n")).toEqual([shown, "3"]);
  });

  it("a client calls WebServiceHost", async () => {
    const address = `http://127.0.0.1:${await freePort()}/shop`;
    await startForTest([...mono, "host", address]).waitFor("ready");
    await using client = createClient(Shop, { address, binding: webHttp({ keepAlive: false }) });
    const results = [];
    for (const [key, input] of Object.entries({
      Get: { note: order.Note, id: order.Id },
      Put: { order },
      Echo: { order },
      Sum: { a: 1, b: 2 },
    }))
      results.push(await client[key](input));
    expect([...results, `${await buffer(await client.File())}`]).toEqual([order, order, order, 3, "ab"]);
  });
});
