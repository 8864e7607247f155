// Microsoft's client is the oracle: for replies that depart from their contract, and for the values that only .NET has.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { decodeXmlName, encodeXmlName } from "@indigojs/xml";
import {
  basicHttp,
  dataContract,
  exactDateTime,
  FaultError,
  implement,
  importMetadata,
  netTcp,
  operation,
  ServiceHost,
  serializable,
  serviceContract,
  t,
} from "indigojs";
import { beforeAll, expect, it, onTestFinished } from "vitest";
import { buildDotnet, DOTNET, describeWith, run } from "./peers.fixture.ts";
import { compile, saveWsdl, scratch, writeCode } from "./wsdl-check.fixture.ts";

const namespace = "urn:depot";
const MEMBERS = {
  Active: [t.boolean, "true"],
  Color: [t.enum({ name: "Color", namespace, values: ["Red", "Green"] }), "Green"],
  Key: [t.guid, "6f9619ff-8b86-d011-b42d-00c04fc964ff"],
  Maker: [dataContract({ name: "Maker", namespace, members: { Name: t.string } }), "<Name>Acme</Name>"],
  Name: [t.string, "bolt"],
  Price: [t.decimal, "1.5"],
  Qty: [t.int, "7"],
  Seen: [t.dateTime, "2021-03-04T05:06:07Z"],
  Tags: [t.list(t.string), "<a:string>x</a:string><a:string>y</a:string>"],
};
const members = Object.fromEntries(Object.entries(MEMBERS).map(([key, [type]]) => [key, type]));
const Get = operation({ input: { n: t.int }, output: dataContract({ name: "Item", namespace, members }) });
const Depot = serviceContract({ name: "IDepot", namespace, operations: { Get } });

const SOAP = "http://schemas.xmlsoap.org/soap/envelope/";
const envelope = (body) =>
  `<s:Envelope xmlns:s="${SOAP}" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:a="http://schemas.microsoft.com/2003/10/Serialization/Arrays"><s:Body>${body}</s:Body></s:Envelope>`;
const element = (key, content = MEMBERS[key][1], attributes = "") => `<${key}${attributes}>${content}</${key}>`;
const reply = (changes = {}) =>
  envelope(
    `<GetResponse xmlns="${namespace}"><GetResult>${Object.keys(MEMBERS)
      .map((key) => changes[key] ?? element(key))
      .join("")}</GetResult></GetResponse>`,
  );
const multipart = (type, root) => ({
  type: `multipart/related; type="${type}"; boundary=cut; start-info="text/xml"`,
  body: `--cut\r\nContent-Type: ${root}\r\n\r\n${reply()}\r\n--cut--\r\n`,
});
const fault = `<s:Fault><faultcode>s:Server</faultcode><faultstring>No such bin</faultstring></s:Fault>`;

const SPELLINGS = {
  Active: ["1", " true ", "True"],
  Color: ["Blue", " Green "],
  Key: ["{6F9619FF-8B86-D011-B42D-00C04FC964FF}", "6f9619ff8b86d011b42d00c04fc964ff"],
  Name: ["a\x01b", "a&#x1;b", "<![CDATA[a\x1fb]]>"],
  Price: ["+1.50", ".5", "1.5E2"],
  Qty: ["+7", "007", " 7 ", "7.0"],
  Seen: [
    "2021-03-04",
    "2021-03-04Z",
    "2021-03-04+02:00",
    "2021-03",
    "2021",
    "2021-03-04T05:06",
    "2021-03-04 05:06:07",
    "2021-03-04T05:06:07+0200",
    "2021-03-04T05:06:07+02",
    "2021-03-04T05:06:07z",
    "2021-03-04T05:06:07.123456789Z",
    "20210304",
    "0000-00-00T00:00:00",
  ],
};
const OTHERS = {
  Active: "false",
  Color: "Red",
  Key: "00000000-0000-0000-0000-000000000001",
  Maker: "<Name>Other</Name>",
  Name: "nut",
  Price: "2",
  Qty: "8",
  Seen: "2000-01-01T00:00:00Z",
  Tags: "<a:string>z</a:string>",
};
const REPLIES = Object.entries({
  unaltered: { body: reply() },
  ...Object.fromEntries(
    Object.keys(MEMBERS).flatMap((key) =>
      [
        ["missing", ""],
        ["nil", element(key, "", ' i:nil="true"')],
        ["empty", element(key, "")],
        ["twice", element(key) + element(key, OTHERS[key])],
        ["in no namespace", element(key, undefined, ' xmlns=""')],
        ["behind a namesake", element(key, "<x>?</x>", ' xmlns="urn:other"') + element(key)],
        ["behind a stranger", `<Stranger>1</Stranger>${element(key)}`],
        ...(SPELLINGS[key] ?? []).map((spelt) => [`as ${JSON.stringify(spelt)}`, element(key, spelt)]),
      ].map(([how, changed]) => [`${key} ${how}`, { body: reply({ [key]: changed }) }]),
    ),
  ),
  "a nil item": { body: reply({ Tags: element("Tags", '<a:string i:nil="true"/><a:string>y</a:string>') }) },
  "an empty body": { body: envelope("") },
  "an empty wrapper": { body: envelope(`<GetResponse xmlns="${namespace}"/>`) },
  "all in another namespace": { body: reply().replace(namespace, "urn:depot:v2") },
  MTOM: multipart("application/xop+xml", 'application/xop+xml; type="text/xml"'),
  "SOAP with Attachments": multipart("text/xml", "text/xml"),
  ...Object.fromEntries(
    [
      "Set-Cookie: a=b\x01c",
      "X-Spaced : 1",
      "X-Folded: 1\r\n 2",
      "X Bad: 1",
      "no colon",
      "X-Bare: 1\nX-Next: 2",
      "X-Name: Jos\xe9",
    ].map((header) => [`the header ${JSON.stringify(header)}`, { body: reply(), header }]),
  ),
  "a fault": { status: 500, body: envelope(fault) },
  "a SOAP 1.2 fault": {
    status: 500,
    type: "application/soap+xml",
    body: envelope(
      "<s:Fault><s:Code><s:Value>s:Receiver</s:Value></s:Code><s:Reason><s:Text>No such bin</s:Text></s:Reason></s:Fault>",
    ).replace(SOAP, "http://www.w3.org/2003/05/soap-envelope"),
  },
});

async function serveReplies() {
  const server = createServer(async (request) => {
    const [, { status = 200, type = "text/xml; charset=utf-8", header = "X-Plain: 1", body }] =
      REPLIES[/>(\d+)</.exec(await text(request))[1]];
    const head = [
      `HTTP/1.1 ${status} X`,
      `Content-Type: ${type}`,
      header,
      `Content-Length: ${body.length}`,
      "Connection: close",
    ];
    request.socket.end(`${head.join("\r\n")}\r\n\r\n${body}`, "latin1");
  }).listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}/`;
}

const Stock = t.typedDataSet({
  name: "Stock",
  namespace: "http://tempuri.org/Stock.xsd",
  tables: {
    Bins: {
      columns: [
        { name: "Id", type: "int", required: true },
        { name: "Bin Name", type: "string" },
      ],
      primaryKey: ["Id"],
    },
  },
});
const SYSTEM = "http://schemas.datacontract.org/2004/07/System";
const Exception = serializable({ name: "Exception", namespace: SYSTEM });
const ArgumentException = serializable({ name: "ArgumentException", namespace: SYSTEM, extends: Exception });
const echo = (key, type) => operation({ input: { [key]: type }, output: type });
const Values = serviceContract({
  name: "IValues",
  namespace: "urn:values",
  operations: {
    Echo: echo("set", t.dataSet),
    Edit: echo("set", t.dataSet),
    Build: operation({ output: t.dataSet }),
    EchoTable: echo("table", t.dataTable),
    Restock: echo("stock", Stock),
    EchoTime: echo("time", t.dateTime),
    Unzone: echo("time", t.plainDateTime),
    EchoObject: echo("value", t.anyType),
    Count: operation({
      input: { rights: t.flags({ name: "Rights", namespace: "urn:values", values: { None: 0, Read: 1 } }) },
      output: t.int,
    }),
    EchoError: echo("error", ArgumentException),
    Fail: operation({ input: { custom: t.boolean }, faults: [ArgumentException] }),
  },
});
const service = (seen) =>
  implement(Values, {
    Echo: ({ set }) => seen.push(set) && set,
    Edit({ set }) {
      const table = set.tables["Order Lines"];
      const [first, second, ...rest] = table.rows;
      table.rows = [
        { ...first, "Order Date": null, $original: { "Order Date": first["Order Date"] } },
        ...rest,
        { Team: 2, String: "Équipe", $state: "added" },
      ];
      table.deletedRows = [second];
      return set;
    },
    Build: () => ({
      name: "Built",
      tables: {
        Équipe: {
          columns: [
            { name: "Id", type: "int" },
            { name: "Order Date", type: "dateTime" },
          ],
          rows: [
            { Id: 1, "Order Date": exactDateTime("2024-05-31T00:00:00") },
            { Id: 2, "Order Date": null, $state: "added" },
          ],
        },
      },
    }),
    EchoTable: ({ table }) => table,
    Restock: ({ stock }) => ({ tables: { Bins: { rows: [...stock.tables.Bins.rows, { Id: 2, $state: "added" }] } } }),
    EchoTime: ({ time }) => time,
    Unzone: ({ time }) => time,
    EchoObject: ({ value }) => value,
    Count: ({ rights }) => rights.length,
    EchoError: ({ error }) => ({ ...error, Message: `${error.Message}!` }),
    Fail({ custom }) {
      if (custom) throw new FaultError("Gone", { faultCode: { localName: "Gone", namespace: "urn:values" } });
      throw new FaultError("Bad", { type: ArgumentException, detail: { Message: "Bad", ParamName: "id" } });
    },
  });

const USE = `import { createClient, type DataSet } from "indigojs";
import { endpoints, IValues } from "./client.js";

const options = Object.values(endpoints)[0]!;
const client = createClient(IValues, options);
const stock = await client.Restock({ stock: { tables: { Bins: { rows: [{ Id: 1 }] } } } });
export const names: (string | null | undefined)[] = stock?.tables?.Bins?.rows?.map((row) => row?.["Bin Name"]) ?? [];
// @ts-expect-error A lenient result may be absent.
stock.tables;
// @ts-expect-error A required column is missing.
await client.Restock({ stock: { tables: { Bins: { rows: [{}] } } } });
const set: DataSet = { name: "Shop", tables: { Orders: { columns: [{ name: "Id", type: "int" }], rows: [{ Id: 1 }] } } };
await client.Echo({ set });
export const message: string | null | undefined = (await client.EchoError({ error: { Message: "a", ParamName: "b" } }))?.Message;
// @ts-expect-error A request stays checked.
await client.Count({});
await createClient(IValues, { ...options, unchecked: true }).Count({});
`;

it("lenient code for DataSets and exceptions compiles under strict", async () => {
  const folder = scratch("values-code");
  writeCode(await importMetadata(saveWsdl("values", Values)), folder, { lenient: true });
  writeFileSync(join(folder, "use.ts"), USE);
  expect(await compile([join(folder, "use.ts")])).toBe("");
}, 240_000);

describeWith(DOTNET, "beside Microsoft's client", () => {
  let peer = [];
  beforeAll(async () => {
    peer = await buildDotnet("departures");
  }, 300_000);
  const inBerlin = async (...args) => (await run(["env", "TZ=Europe/Berlin", ...peer, ...args])).trimEnd().split("\n");

  it("Indigo reads every value that either of .NET's serializers reads from an altered reply", async () => {
    const address = await serveReplies();
    const lines = await inBerlin("replies", address, `${REPLIES.length}`);
    const client = (await importMetadata(saveWsdl("depot", Depot))).createClient({ address, onDeviation() {} });
    onTestFinished(() => client.$abort());
    let compared = 0;
    for (const [n, [name]] of REPLIES.entries()) {
      const ours = await client.Get({ n }).then(
        (item) => ({
          values: {
            ...item,
            Maker: item?.Maker?.Name,
            Price: item?.Price && Number(item.Price),
            Seen: item?.Seen?.toISOString(),
          },
        }),
        (error) => (error instanceof FaultError ? { fault: error.message } : { error }),
      );
      expect.soft(ours.error, name).toBeUndefined();
      for (const theirs of JSON.parse(lines[n])) {
        if (theirs.fault) expect.soft(ours.fault, name).toBe(theirs.fault);
        const read = Object.entries(theirs.values ?? {}).filter(([, value]) => value !== null);
        const expected = Object.fromEntries(read);
        // Of a list that comes twice, one serializer keeps the first part and the other the second.
        if (name === "Tags twice") expected.Tags = expect.arrayContaining(expected.Tags);
        expect.soft(ours.values ?? {}, name).toMatchObject(expected);
        compared += read.length;
      }
    }
    expect(compared).toBeGreaterThan(8 * REPLIES.length);
  });

  it.each([
    ["basicHttp", basicHttp()],
    ["netTcp", netTcp({ security: "none" })],
  ])("DataSets, times, names and exceptions pass both ways on %s", async (_, binding) => {
    const seen = [];
    const host = new ServiceHost(service(seen), { includeExceptionDetail: true });
    const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/values`, binding });
    onTestFinished(() => host.abort());
    await host.open();
    const lines = await inBerlin("values", `${endpoint.address}`);
    expect(lines.filter((line) => !line.startsWith("ok "))).toEqual([]);
    expect(lines).toHaveLength(18);
    const { Équipe: teams, "Order Lines": orders } = seen[0].tables;
    expect(teams).toMatchObject({
      primaryKey: ["Id"],
      uniqueKeys: [["Name"]],
      deletedRows: [{ Id: 3, Name: "Équipe" }],
    });
    expect(teams.rows).toMatchObject([
      { Id: 1, Name: "b", At: "t", "Hidden €": 5, $state: "modified", $original: { Name: "a" }, $error: "bad" },
      { Id: 2, Name: " ", At: null },
      { Id: 5, Name: null },
      { Id: 4, $state: "added" },
    ]);
    expect(orders.rows[0]).toMatchObject({
      "Order Date": new Date("2024-01-01T23:00:00Z"),
      Int64: 2n ** 63n - 1n,
      Decimal: "1.50",
      Char: "é",
    });
    expect(seen[0].relations).toContainEqual(
      expect.objectContaining({ name: "Team Orders", parentTable: "Équipe", childColumns: ["Team"] }),
    );
  });

  it("every character of a name is escaped as .NET escapes it", async () => {
    const names = JSON.parse((await inBerlin("names"))[0]);
    expect(names.length).toBeGreaterThan(63_000);
    expect(
      names.filter(([name, encoded]) => encodeXmlName(name) !== encoded || decodeXmlName(encoded) !== name),
    ).toEqual([]);
  });
});
