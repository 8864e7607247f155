// The TypeScript side of peers/shared/Contract.cs.
import { dataContract, messageContract, operation, serviceContract, t } from "indigojs";

const namespace = "http://schemas.datacontract.org/2004/07/Interop";
const text = t.string.nullable();
const record = (name, members, more = {}) => dataContract({ name, namespace, members, ...more });

const Color = t.enum({ name: "Color", namespace, values: { Red: 0, Green: 33, "dark-blue": 34 } });
const Access = t.flags({ name: "Access", namespace, values: ["Read", "Write", "Delete"] });
const Shape = record("Shape", { Name: text }, { namespace: "urn:interop:base" });
const Circle = record("Circle", { Radius: t.double }, { extends: Shape });
const Square = record("Square", { Side: t.int }, { extends: Shape, namespace: "urn:interop:other" });
const AnyShape = t.known(Shape, Circle, Square).nullable();
const Node = record(
  "Node",
  { Name: text, Next: t.lazy(() => Node).nullable(), Other: t.lazy(() => Node).nullable() },
  { isReference: true },
);
const Versioned = record("Versioned", { Kept: text }, { extensible: true });
export const MathFault = record("MathFault", { Problem: text }, { namespace: "urn:calc" });

const rows = {
  Integers: t.list(
    record("Integers", {
      Boolean: t.boolean,
      SByte: t.byte,
      Byte: t.unsignedByte,
      Short: t.short,
      UShort: t.unsignedShort,
      Int: t.int,
      UInt: t.unsignedInt,
      Long: t.long,
      ULong: t.unsignedLong,
    }),
  ),
  Reals: record("Reals", {
    Floats: t.list(t.float),
    Doubles: t.list(t.double),
    Singly: t.list(t.double.nullable()),
    Decimals: t.list(t.decimal),
  }),
  Texts: record("Texts", {
    Strings: t.list(text),
    Chars: t.list(t.char),
    Guids: t.list(t.guid),
    Uri: t.anyURI,
    Bytes: t.list(t.bytes),
  }),
  Times: record("Times", { Dates: t.list(t.dateTime), Offsets: t.list(t.dateTimeOffset), Spans: t.list(t.duration) }),
  SchemaTypes: record("SchemaTypes", { Date: t.date, Integer: t.integer, Time: t.time }, { namespace: "urn:interop" }),
  Choices: record("Choices", { Colors: t.list(Color), Rights: t.list(Access) }),
  Collections: record("Collections", {
    Lengths: t.list(t.list(t.int)),
    Booleans: t.list(t.boolean),
    Holes: t.list(t.int.nullable()),
    MaybeColors: t.list(Color.nullable()),
    Counts: t.map(t.string, t.int),
    Shapes: t.map(t.int, AnyShape),
    Maybe: t.map(t.guid, t.int.nullable()),
    Groups: t.map(t.string, t.list(t.string)),
    Tags: t.list(t.string, { name: "Tags", namespace: "urn:interop:tags", itemName: "Tag" }),
    Stock: t.map(t.string, t.int, { name: "Stock", namespace, itemName: "Entry", keyName: "Sku", valueName: "Count" }),
  }),
  Blanks: record("Blanks", {
    Nil: text.order(2),
    Empty: text.order(1),
    Absent: text.optional(),
    NilNumber: t.int.nullable(),
    NilShape: AnyShape.named("lower"),
    AbsentShape: AnyShape.optional(),
  }),
  Variants: record("Variants", {
    Shapes: t.list(AnyShape),
    Objects: t.list(t.known(t.anyType, Circle, Color).nullable()),
  }),
  Graph: Node,
  Versioned,
};

export const Interop = serviceContract({
  name: "IInterop",
  namespace: "urn:interop",
  operations: {
    ...Object.fromEntries(
      Object.entries(rows).map(([name, type]) => [name, operation({ input: { value: type }, output: type })]),
    ),
    NewVersion: operation({ output: Versioned }),
    Echo: operation({ input: { text }, output: text }),
    Reverse: operation({ input: { data: t.stream }, output: t.stream }),
    Split: operation({ input: { number: t.int, note: text }, output: t.int, out: { note: text, remainder: t.int } }),
    Store: operation({
      input: messageContract({
        name: "Upload",
        headers: { FileName: text.mustUnderstand(), Stamp: AnyShape.named("Stamp", "urn:interop:headers") },
        body: { Count: t.int.order(2), Text: text.order(1) },
      }),
      output: messageContract({ name: "Receipt", wrapped: false, headers: { Length: t.int }, body: { Summary: text } }),
    }),
    Fail: operation({ input: { how: text }, faults: [MathFault, t.string] }),
    Log: operation({ input: { text }, oneWay: true }),
    LastLog: operation({ output: text }),
  },
});
