// What a web endpoint and the gateway read: addresses and JSON.
import { deepStrictEqual } from "node:assert";
import { dataContract, fromJson, IndigoError, operation, sampleOf, serviceContract, t, toJson } from "indigojs";
import { Field, parseJson } from "../../../../packages/contract/src/index.ts";
import { parseWcfJson, readJson } from "../../../../packages/web/src/json/reader.ts";
import { HINTING, PLAIN } from "../../../../packages/web/src/json/writer.ts";
import { parseTarget, UriTemplate } from "../../../../packages/web/src/uri/template.ts";
import { textOfValue, valueOfText } from "../../../../packages/web/src/uri/values.ts";
import { joinParts, splitParts, type Target } from "../target.ts";
import { FORMATS } from "./messages.ts";

const partsOf = (...texts: string[]): Buffer => joinParts(texts.map((text) => Buffer.from(text)));
const textsOf = (input: Buffer): string[] => splitParts(input).map(String);

/** A request's target, and the templates that compete for it. What was matched must bind to a target that means the same. */
export const template: Target = {
  seeds: [
    partsOf("/orders/7/a%20b.json?view=full&top=3", "orders/{id}/{name}.{type}?view=full&top={top}", "orders/*"),
    partsOf("/files/a/b%2Fc", "files/{*path}", "files/a/{x}/", "{a}/{b}/v{c}"),
    partsOf("/list/", "list/{page=1}/{size=null}", "list/?q={q}#top", ""),
  ],
  textual: 5,
  run(input) {
    const [target = "", ...texts] = textsOf(input);
    const all = texts.map((text) => ({ template: new UriTemplate(text) }));
    all.sort((a, b) => UriTemplate.compare(a.template, b.template));
    const [chosen, bound] = UriTemplate.choose(all, parseTarget(target)) ?? [];
    if (chosen && bound)
      deepStrictEqual(UriTemplate.choose([chosen], parseTarget(chosen.template.bind(bound)))?.[1], bound);
  },
};

const Color = t.enum({ name: "Color", values: { red: 1, "dark green": 5 }, dotnetNames: { red: "Red" } });
const Access = t.flags({ name: "Access", values: { None: 0, Read: 1, Write: 8 }, open: true });
const Shape = dataContract({ name: "Shape", members: { Name: t.string.nullable() }, extensible: true });
const Circle = dataContract({ name: "Circle", extends: Shape, members: { Radius: t.float }, extensible: true });
const SCALARS = {
  Flag: t.boolean,
  Count: t.int,
  Id: t.long,
  Price: t.decimal,
  Ratio: t.double,
  When: t.dateTime,
  Plain: t.plainDateTime,
  Offset: t.dateTimeOffset,
  Span: t.duration,
  Key: t.guid,
  Letter: t.char,
  Data: t.bytes,
  Color,
  Access,
};
const members = {
  ...SCALARS,
  Shapes: t.list(t.known(Shape, Circle)),
  Stock: t.map(t.string, t.int.nullable()),
  Any: t.anyType,
};
const All = dataContract({
  name: "All",
  members: Object.fromEntries(Object.entries(members).map(([key, type]) => [key, type.optional()])),
});

/** Reading may refuse an input. Once it has given a value, any error is a finding. */
function mustSucceed(check: () => void): void {
  try {
    check();
  } catch (cause) {
    throw new Error(`A value that was read does not survive a round trip: ${(cause as Error).stack}`, { cause });
  }
}

/** The JSON of DataContractJsonSerializer, and parameters in an address. */
export const webJson: Target = {
  seeds: [
    '{"Flag":true,"Count":"1","Id":9007199254740993,"Price":1.50,"Ratio":-INF,"Data":[1,2],"Color":5,"Access":9}',
    '{"When":"\\/Date(1717163100000+0200)\\/","Plain":"\\/Date(-1)\\/","Offset":{"DateTime":"/Date(0)/","OffsetMinutes":60}}',
    '{"Span":"P1DT2.5S","Key":"8eac4d32-865f-4ad0-b699-a61f18db5ceb","Letter":"\\u00e9","Stock":[{"Key":"a","Value":null}]}',
    '{"Shapes":[{"__type":"Circle:#","Name":"a","Radius":1e2,"__proto__":{"b":[NaN]}}],"Any":[{"a":1.0},"b",1e30,null]}',
    "5/31/2024 1:00:00 PM",
    "2024-05-31T13:45:00.1234567 02:00",
    "1.02:03:04.5",
    "read, WRITE",
    "-12",
  ].map((text) => Buffer.from(text)),
  textual: 5,
  run(input) {
    const text = input.toString();
    for (const [key, type] of text.startsWith('{"') ? [] : Object.entries(SCALARS)) {
      const field = new Field(key, type, "");
      try {
        textOfValue(field, valueOfText(field, text, input.length % 2 === 0, 32), false);
      } catch (thrown) {
        if (!(thrown instanceof IndigoError)) throw thrown;
      }
    }
    const value = readJson(All, parseWcfJson(text, 32));
    mustSucceed(() => {
      for (const writer of [PLAIN, HINTING]) readJson(All, parseWcfJson(writer.of(All)(value, 0), 64));
    });
  },
};

/** The JSON form, which the gateway, the explorer and the command read. An input is an operation's key and its JSON. */
export function json(): Target {
  const { operations } = serviceContract({ name: "I", operations: { All: operation({ input: { all: All } }) } });
  const formats = new Map([...FORMATS, ...operations.map(({ key, request }) => [key, request] as const)]);
  formats.delete("Post");
  const samples = Array.from(formats, ([key = "", format]) => [key, JSON.stringify(toJson(format, sampleOf(format)))]);
  const shapes =
    '{"shapes":[{"$id":"1","$type":"Circle","Name":null,"Radius":1.50},{"$ref":"1"}],"anything":{"$type":"long","value":9007199254740993}}';
  return {
    seeds: [...samples, ["Shapes", shapes]].map((texts) => partsOf(...texts)),
    textual: 5,
    run(input) {
      const [key, text = ""] = textsOf(input);
      const format = formats.get(key);
      if (format === undefined) return;
      const value = fromJson(format, parseJson(text, 32));
      mustSucceed(() => fromJson(format, parseJson(JSON.stringify(toJson(format, value)))));
    },
  };
}
