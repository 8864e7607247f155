// A long table runs generated code. Its last row must fare as it does in a short table.
import { TextXmlReader, TextXmlWriter } from "@indigojs/xml";
import { expect, it, vi } from "vitest";
import { t } from "../index.ts";
import { Code } from "../types/code.ts";
import { LONG_TABLE } from "./unrolled.ts";

const ODD = '"]; throw 1; //';
const columns = [
  { name: "Id", type: "int", required: true },
  { name: ODD, type: "string" },
  { name: "Total", type: "decimal" },
];
const USUAL = { Id: 1, [ODD]: "a", Total: "1.50" };

function written(count, last) {
  const writer = new TextXmlWriter();
  t.dataSet.write(writer, { name: "S", tables: { T: { columns, rows: [...Array(count).fill(USUAL), last] } } });
  return `${writer}`;
}

function outcomes(work) {
  return [LONG_TABLE + 1, 1].map((count) => {
    try {
      return work(count);
    } catch (error) {
      return error.message.replace(`[${count}]`, "[last]");
    }
  });
}

it.each([
  USUAL,
  { Id: 2 },
  { Id: 2, [ODD]: " ", Total: null },
  { Id: 2, [ODD]: "", $state: "added" },
  { id: 2 },
  { Id: null },
  { Id: "2" },
  { Id: 2, Other: 1 },
])("writes %j", (row) => {
  const [long, short] = outcomes((count) => written(count, row).replace(/.*rowOrder="\d+"/, ""));
  expect(long).toBe(short);
});

it.each([
  "",
  "<Total>2</Total><Id>3</Id>",
  "<Id>x</Id>",
  '<Id>3</Id><Total i:nil="true"/>',
  "<Id>3</Id><New>n</New><Total>2</Total>",
  " <Id>3</Id> <Id>4</Id>",
])("reads %j", (cells) => {
  const [long, short] = outcomes((count) => {
    const declared = cells.replace("i:nil", 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" $&');
    const xml = written(count, { Id: 77 }).replace("<Id>77</Id>", declared);
    return t.dataSet.read(new TextXmlReader(xml)).tables.T.rows.slice(-2);
  });
  expect(long).toStrictEqual(short);
});

it("makes a bounded amount of code for tables that have ever new columns", () => {
  const compile = vi.spyOn(Code.prototype, "compile");
  const roundTrip = (name) => {
    const rows = [{ [name]: 1 }, ...Array(LONG_TABLE).fill({}), { [name]: 2 }];
    const writer = new TextXmlWriter();
    t.dataSet.write(writer, { name: "S", tables: { T: { columns: [{ name, type: "int" }], rows } } });
    expect(t.dataSet.read(new TextXmlReader(writer.toBytes())).tables.T.rows.at(-1)).toEqual({ [name]: 2 });
  };
  const nameOf = (number) => `c${number}${"x".repeat(50_000)}`;
  for (let number = 0; number < 20; number++) roundTrip(nameOf(number));
  expect(compile.mock.calls.reduce((total, [source]) => total + source.length, 0)).toBeLessThan(2 ** 21);
  compile.mockClear();
  roundTrip(nameOf(0));
  expect(compile).toHaveBeenCalledTimes(2);
});
