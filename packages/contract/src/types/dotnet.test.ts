// What lets a contract stand for a C# class exactly. The hashes are those of .NET's XsdDataContractExporter.
import { startClient, startHost } from "@indigojs/testing/reliable";
import { basicHttp, implement } from "indigojs";
import { describe, expect, it } from "vitest";
import { complexType, dataContract, dateTimeText, operation, serviceContract, t } from "../index.ts";
import { read, record, write } from "../xml.fixture.ts";

describe("a generic data contract", () => {
  const Square = dataContract({ name: "Square", namespace: "urn:shapes", members: {} });
  const Brush = dataContract({ name: "RedBrush", namespace: "urn:default", members: {} });
  const nameOf = (name, ...typeArguments) => dataContract({ name, typeArguments, members: {} }).name.localName;

  it("is named after its arguments, with a hash unless all are built in", () => {
    expect(nameOf("Drawing", Square, Brush)).toBe("DrawingOfSquareRedBrush5HWGAU6h");
    expect(nameOf("Page", t.int)).toBe("PageOfint");
    expect(nameOf("Page", t.int.nullable())).toBe("PageOfNullableOfint5F2dSckg");
    expect(nameOf("Page", t.list(t.string))).toBe("PageOfArrayOfstringuHEDJ7Dj");
  });

  it("takes a pattern as C# does", () => {
    expect(nameOf("Drawing_using_{1}_and_{0}", Square, Brush)).toBe("Drawing_using_RedBrush_and_Square");
    expect(() => nameOf("Page{1}", Square)).toThrow("has {1}, but the type has 1 type arguments");
  });
});

describe("orDefault", () => {
  const Size = t.enum({ name: "Size", values: { Large: 1, None: 0 } });
  const members = {
    count: t.int.orDefault(),
    id: t.guid.orDefault(),
    note: t.string.nullable().orDefault(),
    price: t.decimal.orDefault(),
    size: Size.orDefault(),
    total: t.long.orDefault(),
    yes: t.boolean.orDefault(),
  };
  const zero = {
    count: 0,
    id: "00000000-0000-0000-0000-000000000000",
    note: null,
    price: "0",
    size: "None",
    total: 0n,
    yes: false,
  };
  const WithAttribute = complexType({
    name: "R",
    namespace: "",
    members: { ...members, a: t.int.attribute().optional() },
  });

  it.each([record("R", members), WithAttribute])(
    "reads what is absent as C# does, and lets only null be left out",
    (type) => {
      for (let use = 0; use < 150; use++) {
        expect(read(type, "<R><price>2.50</price></R>")).toEqual({ ...zero, price: "2.50" });
        expect(write(type, { ...zero, note: undefined })).not.toContain("note");
      }
      expect(() => write(type, { ...zero, count: undefined })).toThrow("R.count is missing");
    },
  );

  it("gives a date and a struct their defaults, and an enum with no zero none", () => {
    const Point = record("Point", { X: t.int.orDefault() }, { annotations: { isValueType: true } });
    const { at, point } = read(record("R", { at: t.dateTime.orDefault(), point: Point.orDefault() }), "<R/>");
    expect([dateTimeText(at), point]).toEqual(["0001-01-01T00:00:00", { X: 0 }]);
    const Day = t.enum({ name: "Day", values: { Monday: 1 } });
    expect(() => read(record("R", { day: Day.orDefault() }), "<R/>")).toThrow("R.day is missing");
  });
});

describe("a result with more properties than its contract", () => {
  const Item = record("Item", { Id: t.int, Next: t.lazy(() => Item).optional() }, { isReference: true });
  const Book = record("Book", { Isbn: t.string }, { extends: Item });
  const Shop = serviceContract({
    name: "IShop",
    operations: {
      Find: operation({ output: t.map(t.string, t.list(Item)), out: { any: t.known(t.anyType, Book).optional() } }),
    },
  });
  const call = async (result, options) => {
    const errors = [];
    const host = await startHost(implement(Shop, { Find: () => result }, options), basicHttp(), {
      onError: (error) => errors.push(error.message),
    });
    return (await startClient(Shop, host, basicHttp())).Find().catch(() => errors[0]);
  };
  const found = (...items) => ({ result: new Map([["a", items]]) });

  it("fails with an error that names the option", async () => {
    expect(await call(found({ Id: 1, passwordHash: "x" }))).toMatch(
      /passwordHash is not in.*extraProperties: "ignore"/,
    );
  });

  it("sends only the members with that option, at any depth and through cycles", async () => {
    const row = new (class {
      secret = "x";
      get Id() {
        return 1;
      }
    })();
    row.Next = row;
    const book = { $type: "Book", Id: 2, Isbn: "i", secret: "x" };
    const reply = await call({ ...found(row, book), any: book, rowCount: 2 }, { extraProperties: "ignore" });
    const [first, second] = reply.result.get("a");
    expect([Object.keys(first), first.Next === first]).toEqual([["Id", "Next"], true]);
    expect([second, reply.any]).toEqual(Array(2).fill({ $type: "Book", Id: 2, Isbn: "i" }));
    expect(book.secret).toBe("x");
  });

  it.each([{}, { extraProperties: "ignore" }])("says that a derived value lacks $type, with %j", async (options) => {
    expect(await call(found({ Id: 2, Isbn: "i" }), options)).toMatch(/Isbn .* has no \$type\. Add \$type: "Book"/);
  });
});
