import { BinaryXmlReader, BinaryXmlWriter, ReaderSession, WriterSession } from "@indigojs/encoder-binary";
import { formatDouble, shortestFloat, valueToText, XmlName } from "@indigojs/xml";
import fc from "fast-check";
import { afterAll, beforeAll, expect, it } from "vitest";
import { buildDotnet, DOTNET, describeWith, start } from "./peers.fixture.ts";

const pad = (number, width) => `${number}`.padStart(width, "0");
const ticks = fc.oneof(fc.constant(0), fc.nat(9_999_999)).map((count) => `.${pad(count, 7)}`.replace(/\.?0*$/, ""));
const text = fc.oneof(
  { weight: 20, arbitrary: fc.string({ unit: "grapheme", minLength: 1 }) },
  fc.constantFrom("0", "1", "true", "é".repeat(200), "界".repeat(300), "界".repeat(40_000), "x".repeat(70_000)),
);
const values = {
  boolean: fc.boolean().map(String),
  int: fc
    .oneof(fc.integer(), fc.integer({ min: -200, max: 200 }), fc.integer({ min: -40_000, max: 40_000 }))
    .map(String),
  long: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(String),
  float: fc.float().map((value) => formatDouble(shortestFloat(value))),
  double: fc.oneof(fc.double(), fc.float(), fc.integer()).map(formatDouble),
  decimal: fc
    .tuple(fc.bigInt(1n, 2n ** 96n - 1n), fc.nat(28), fc.constantFrom("", "-"))
    .map(([digits, scale, sign]) => {
      const all = pad(digits, scale + 1);
      return sign + (scale === 0 ? all : `${all.slice(0, -scale)}.${all.slice(-scale)}`);
    }),
  dateTime: fc
    .tuple(
      fc.date({ min: new Date("0001-01-01T00:00:00Z"), max: new Date("9999-12-31T23:59:59Z"), noInvalidDate: true }),
      ticks,
      fc.constantFrom("", "Z"),
    )
    .map(([date, fraction, zone]) => date.toISOString().slice(0, 19) + fraction + zone),
  duration: fc
    .tuple(
      fc.constantFrom("", "-"),
      fc.integer({ min: 1, max: 10_000_000 }),
      fc.integer({ min: 1, max: 23 }),
      fc.integer({ min: 1, max: 59 }),
      ticks,
    )
    .map(([sign, days, hours, seconds, fraction]) => `${sign}P${days}DT${hours}H${seconds}${fraction}S`),
  guid: fc.uuid(),
};
const scalars = {
  ...values,
  text,
  ulong: fc.bigInt(2n ** 63n, 2n ** 64n - 1n).map(String),
  symbol: fc.constantFrom("urn:action", "Header", "http://www.w3.org/2005/08/addressing/anonymous"),
  uniqueId: fc.oneof(
    fc.uuid().map((id) => `urn:uuid:${id}`),
    fc.constant("urn:other"),
  ),
  bytes: fc
    .oneof(
      fc.uint8Array({ minLength: 1 }),
      fc.constantFrom(300, 70_000).map((size) => new Uint8Array(size).fill(7)),
    )
    .map(valueToText),
};
const localName = fc.constantFrom("Envelope", "Action", "item", "Größe", "x".repeat(200));
const form = fc.constantFrom("dictionary", "plain");
// Each prefix has one namespace, so that no element binds a prefix twice.
const prefixed = fc.constantFrom(
  ["urn:a", "a"],
  ["urn:z", "z"],
  ["urn:long", "long"],
  ["http://www.w3.org/2003/05/soap-envelope", "s"],
);
const attributes = fc.uniqueArray(
  fc
    .tuple(localName, fc.oneof(fc.constant(["", ""]), prefixed), form, fc.oneof(text, fc.constant("")))
    .map(([name, namespace, how, value]) => ["attribute", name, ...namespace, how, value]),
  { maxLength: 3, selector: (step) => `${step[1]} ${step[2]}` },
);

function sessions(arrayKinds, extras) {
  const scalar = fc.oneof(
    ...Object.entries(scalars).map(([kind, value]) => value.map((one) => [[kind, one]])),
    ...extras,
  );
  const array = fc.oneof(
    ...Object.entries(arrayKinds).map(([kind, value]) =>
      fc.array(value, { minLength: 1 }).map((items) => [["array", kind, "item", "urn:items", ...items]]),
    ),
  );
  const { element } = fc.letrec((tie) => ({
    element: fc
      .tuple(
        localName,
        fc.oneof(fc.constantFrom(["", ""], ["urn:default", ""]), prefixed),
        form,
        attributes,
        tie("content"),
      )
      .map(([name, namespace, how, own, content]) => [["start", name, ...namespace, how], ...own, ...content, ["end"]]),
    content: fc.oneof(
      { maxDepth: 4 },
      scalar,
      fc.array(fc.oneof(tie("element"), tie("element"), array), { maxLength: 5 }).map((parts) => parts.flat()),
    ),
  }));
  return fc.array(element, { minLength: 1, maxLength: 4 });
}

const number = (lexical) => Number(lexical.replace("INF", "Infinity"));
const PARSE = { boolean: (lexical) => lexical === "true", int: Number, long: BigInt, float: number, double: number };

function write(script, session) {
  const writer = new BinaryXmlWriter(session);
  for (const [kind, ...rest] of script) {
    if (kind === "start") writer.startElement(new XmlName(rest[0], rest[1], rest[2]));
    else if (kind === "attribute") writer.attribute(new XmlName(rest[0], rest[1], rest[2]), rest[4]);
    else if (kind === "end") writer.endElement();
    else if (kind === "array") writer.array(new XmlName(rest[1], rest[2]), rest[0], rest.slice(3).map(PARSE[rest[0]]));
    else if (kind === "text") writer.text(rest[0]);
    else if (kind === "bytes") writer.bytes(Buffer.from(rest[0], "base64"));
    else if (kind === "ulong") writer.long(BigInt(rest[0]));
    else if (kind in PARSE) writer[kind](PARSE[kind](rest[0]));
    else writer.lexical(kind, rest[0]);
  }
  return Buffer.from(writer.finish()).toString("base64");
}

function read(base64, session) {
  const reader = new BinaryXmlReader(session.readTable(Buffer.from(base64, "base64")), {}, session);
  const nodes = [];
  for (; reader.kind !== "eof"; reader.next()) {
    if (reader.kind !== "start") nodes.push(reader.kind === "end" ? ["end"] : ["text", valueToText(reader.value)]);
    else
      nodes.push([
        "start",
        reader.localName,
        reader.namespace,
        ...reader.attributes.map((a) => `{${a.namespace}}${a.localName}=${a.value}`),
      ]);
  }
  return nodes;
}

/** The nodes that a script stands for, each text with its kind. */
function expected(script) {
  const nodes = [];
  for (const [kind, ...rest] of script) {
    if (kind === "start") nodes.push(["start", rest[0], rest[1]]);
    else if (kind === "attribute") nodes.at(-1).push(`{${rest[1]}}${rest[0]}=${rest[4]}`);
    else if (kind === "array")
      for (const item of rest.slice(3)) nodes.push(["start", rest[1], rest[2]], ["text", item, rest[0]], ["end"]);
    else if (kind === "qname") nodes.push(["text", `q:${rest[0]}`]);
    else if (kind !== "comment") nodes.push(kind === "end" ? ["end"] : ["text", rest.join(" "), kind]);
  }
  return nodes;
}

/** Joins runs of text, and compares numbers by value, since the two sides spell exponents differently. */
function expectNodes(actual, script) {
  const joined = [];
  for (const node of actual) {
    if (node[0] === "text" && joined.at(-1)[0] === "text") joined.at(-1)[1] += node[1];
    else joined.push([...node]);
  }
  const wanted = expected(script);
  const settle = (nodes) =>
    nodes.map((node, index) => {
      const kind = wanted[index]?.[2];
      if (node[0] !== "text") return node;
      return kind === "float" ? Math.fround(number(node[1])) : kind === "double" ? number(node[1]) : node[1];
    });
  expect(settle(joined)).toEqual(settle(wanted));
}

describeWith(DOTNET, "binary XML, against .NET's XmlDictionaryReader and XmlDictionaryWriter", () => {
  let oracle = null;
  const ask = async (request) => {
    const answer = JSON.parse(await oracle.ask(JSON.stringify(request)));
    if (answer.error) throw new Error(answer.error);
    return answer;
  };
  beforeAll(async () => {
    oracle = start(await buildDotnet("binary-xml"));
  });
  afterAll(() => oracle?.stop());

  it("has the same static dictionary", async () => {
    const strings = await ask({ dictionary: true });
    const reference = (id) => Buffer.from([0x40, 1, 0x61, 0xab, (id & 0x7f) | 0x80, id >> 7]);
    expect(strings).toHaveLength(487);
    expect(strings.map((_, index) => new BinaryXmlReader(reference(index * 2)).readText())).toEqual(strings);
  });

  it("writes what .NET reads as the same document", async () => {
    const { boolean, int, long, float, double } = values;
    const property = fc.asyncProperty(sessions({ boolean, int, long, float, double }, []), async (scripts) => {
      const session = new WriterSession();
      const documents = await ask({ read: scripts.map((script) => write(script, session)) });
      for (const [index, script] of scripts.entries()) expectNodes(documents[index], script);
    });
    await fc.assert(property, { numRuns: 1000 });
  });

  it("reads what .NET writes as the same document", async () => {
    const extras = [
      fc.constant([
        ["comment", "passed over"],
        ["text", "after"],
      ]),
      form.map((how) => [["start", "name", "urn:q", "q", how], ["qname", "Fault", "urn:q"], ["end"]]),
      fc.array(values.int, { minLength: 2 }).map((items) => [["list", ...items]]),
    ];
    const short = fc.integer({ min: -32_768, max: 32_767 }).map(String);
    const property = fc.asyncProperty(sessions({ ...values, short }, extras), async (scripts) => {
      const session = new ReaderSession();
      const { documents } = await ask({ write: scripts });
      // .NET's writer drops the sign of a zero that stands alone.
      const unsigned = (step) =>
        (step[0] === "float" || step[0] === "double") && step[1] === "-0" ? [step[0], "0"] : step;
      for (const [index, script] of scripts.entries())
        expectNodes(read(documents[index], session), script.map(unsigned));
    });
    await fc.assert(property, { numRuns: 1000 });
  });
});
