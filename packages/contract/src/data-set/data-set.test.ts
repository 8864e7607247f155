import { TextXmlReader } from "@indigojs/xml";
import { expect, it } from "vitest";
import { t } from "../index.ts";
import { read, roundTrip, write } from "../xml.fixture.ts";

const PREFIXES =
  'xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:msdata="urn:schemas-microsoft-com:xml-msdata" xmlns:diffgr="urn:schemas-microsoft-com:xml-diffgram-v1"';
const schemaOf = (tables) =>
  `<xs:schema><xs:element name="Shop" msdata:IsDataSet="true"><xs:complexType><xs:choice maxOccurs="unbounded">${tables}</xs:choice></xs:complexType></xs:element></xs:schema>`;
const table = (columns) =>
  `<xs:element name="T"><xs:complexType><xs:sequence>${columns}</xs:sequence></xs:complexType></xs:element>`;
const sent = (schema, rows, root = "DataSet") =>
  `<${root} ${PREFIXES}>${schema}<diffgr:diffgram><Shop>${rows}</Shop></diffgr:diffgram></${root}>`;
const columns = [
  { name: "Id", type: "int", required: true },
  { name: "Order Date", type: "dateTime" },
];
const shop = (more) => ({ name: "Shop", tables: { T: { columns, rows: [], ...more } } });

it("rows and cells that the schema lacks are kept as text", () => {
  const text = sent(
    schemaOf(table('<xs:element name="Id" type="xs:int"/>')),
    "<T><Id>1</Id></T><T><Id>2</Id><__proto__>x</__proto__></T><U><A>3</A></U>",
  );
  const { T, U } = read(t.dataSet, text).tables;
  expect(T.rows.map(Object.entries)).toEqual([
    [
      ["Id", 1],
      ["__proto__", null],
    ],
    [
      ["Id", 2],
      ["__proto__", "x"],
    ],
  ]);
  expect(U).toEqual({ columns: [{ name: "A", type: "string" }], rows: [{ A: "3" }] });
});

it("a typed DataSet knows its tables when the message leaves them out", () => {
  const Shop = t.typedDataSet({ name: "Shop", tables: { T: { columns } } });
  for (const schema of ["", schemaOf("")])
    expect(read(Shop, sent(schema, "<T><Id>1</Id></T>", "Shop")).tables.T.rows).toEqual([
      { Id: 1, "Order Date": null },
    ]);
  expect(roundTrip(Shop, { tables: {} })).toEqual(shop());
});

it("row states, earlier values and errors come back", () => {
  const rows = [
    {
      Id: 1,
      "Order Date": null,
      $state: "modified",
      $original: { Id: 0, "Order Date": new Date(0) },
      $columnErrors: { "Order Date": "late" },
    },
    { Id: 2, "Order Date": null, $state: "added" },
  ];
  const value = shop({ rows, deletedRows: [{ Id: 3, "Order Date": null, $error: "gone" }], primaryKey: ["Id"] });
  expect(roundTrip(t.dataSet, value)).toEqual(value);
});

it.each([
  [{ rows: [{ Id: 1 }, { Id: "2" }] }, /tables.T.rows\[1\].Id must be an integer/],
  [{ rows: [{ Id: 1, "order date": null }] }, /rows\[0\].order date is not in the contract. Did you mean Order Date/],
  [{ rows: [{ Id: null }] }, /rows\[0\].Id has no value/],
  [{ rows: [{ Id: 1, $state: "deleted" }] }, /deletedRows/],
  [{ rows: [{ Id: 1, $state: "modified" }] }, /\$original is missing/],
  [{ rows: undefined }, /tables.T.rows must be an array/],
  [{ primaryKey: ["Key"] }, /column Key, which T lacks/],
  [{ columns: [{ name: "A", type: "varchar" }] }, /columns\[0\] must be one of boolean/],
  [{ columns: [...columns, ...columns] }, /two columns named Id/],
  [{ Rows: [] }, /Did you mean rows/],
])("a table with %j is refused with its path", (more, error) => {
  expect(() => write(t.dataSet, shop(more))).toThrow(error);
});

it("a wide table of empty rows counts against the reader's limit", () => {
  const wide = Array.from({ length: 200 }, (_, n) => `<xs:element name="c${n}" minOccurs="0"/>`).join("");
  const reader = new TextXmlReader(sent(schemaOf(table(wide)), "<T/>".repeat(1000)), { maxTreeNodes: 20_000 });
  expect(() => t.dataSet.read(reader)).toThrow(/maxTreeNodes/);
});
