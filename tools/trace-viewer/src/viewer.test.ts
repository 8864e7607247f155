import { appendFileSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { openTraceViewer } from "./index.ts";
import { call, envelope, folder, MONO_CALLS, record, wcfEvent, wcfMessage } from "./logs.fixture.ts";
import { scan } from "./read/records.ts";
import { open, view } from "./viewing.fixture.ts";

const both = (...calls) => ({
  client: calls.map(({ client }) => client).join(""),
  service: calls.map(({ service }) => service).join(""),
});
const CALL = ["client>service Order", "service>client OrderResponse"];

it("joins what two processes logged of a message, and draws only its own conversation", async () => {
  const { lines, ask } = await view(both(call(1), call(2)));
  expect(await lines()).toEqual([...CALL, ...CALL]);
  expect((await ask("diagram?id=3")).rows.map(({ id }) => id)).toEqual([2, 3]);
  // The id of the service's record finds the same message.
  expect(await ask("list?id=7")).toMatchObject({ chosenAt: 3 });
  expect((await ask("detail?id=0")).copies.map(({ title }) => title)).toEqual([
    "Sent by client",
    "Received by service",
  ]);
});

it("shows a record whose side is a name that objects have", async () => {
  const { lines } = await view({ client: call(1).client.replaceAll('Side="client"', 'Side="constructor"') });
  expect(await lines()).toHaveLength(2);
});

it("joins logs whose clocks disagree", async () => {
  const { client, service } = call(1);
  const { lines } = await view({ client, service: service.replaceAll("T09:", "T08:") });
  expect(await lines()).toEqual(CALL);
});

it("marks the message that was lost, its retransmission and a fault", async () => {
  const numbered = (n) =>
    envelope(
      {
        Action: "urn:shop/Note",
        Sequence: `<a:Identifier>urn:seq</a:Identifier><a:MessageNumber>${n}</a:MessageNumber>`,
      },
      "",
    );
  const fault = envelope(
    { SequenceAcknowledgement: "<a:Identifier>urn:seq</a:Identifier>" },
    "<s:Fault><s:Reason><s:Text>No &lt;room&gt;\x1b</s:Text></s:Reason></s:Fault>",
  );
  const { lines, ask } = await view({
    client: [
      [0, 1],
      [10, 2],
      [1010, 2],
    ]
      .map(([ms, n]) => record("client", "TransportSend", ms, numbered(n)))
      .join(""),
    service:
      [
        [1, 1],
        [1011, 2],
      ]
        .map(([ms, n]) => record("service", "TransportReceive", ms, numbered(n)))
        .join("") + record("service", "TransportSend", 1012, fault),
  });
  const all = ["Note #1", "Note #2 lost", "Note #2 resent"].map((line) => `client>service ${line}`);
  expect(await lines("diagram?id=0")).toEqual([...all, "service>client Fault No <room>&#x1B;"]);
  expect(await lines("diagram?id=1&scope=call")).toEqual(all.slice(1));
  expect(await lines("list?only=retries")).toEqual([all[2]]);
  expect((await ask("status")).counts).toEqual({ all: 4, faults: 1, retries: 1, lost: 1, unsure: 0 });
});

it.each([
  ["as it was written", (text) => text],
  ["indented, with other quotes", (text) => text.replaceAll("><", ">\r\n  <").replace(/="([^"]*)"/g, "='$1'")],
  ["as UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
])("joins WCF's log of a call with no addressing, %s", async (_how, save) => {
  const [add, sum] = ['<Add xmlns="urn:c"><n>é</n></Add>', '<AddResponse xmlns="urn:c">3</AddResponse>'].map((body) =>
    envelope({}, body),
  );
  const http = '<HttpRequest><WebHeaders><SOAPAction>"urn:c/Add"</SOAPAction></WebHeaders></HttpRequest>';
  const { lines } = await view({
    wcf: save(
      wcfEvent(0, "<TraceRecord/>") +
        wcfMessage("TransportReceive", 1, http + add) +
        wcfMessage("ServiceLevelReceiveRequest", 2, http + add) +
        wcfMessage("TransportSend", 3, `<Addressing><Action>urn:c/AddResponse</Action></Addressing>${sum}`),
    ),
    client:
      record("client", "TransportSend", 0, add, ' Exchange="1" Action="urn:c/Add"') +
      record("client", "TransportReceive", 4, sum, ' Exchange="1"'),
  });
  expect(await lines("diagram?id=0")).toEqual(["client>w3wp Add", "w3wp>client AddResponse"]);
});

it("shows WCF's requests for documents, and a message that is passed on, as what they are", async () => {
  const get = "<HttpRequest><Method>GET</Method><QueryString>wsdl</QueryString></HttpRequest>";
  const same = envelope({ Action: "urn:Note" }, "<a/>");
  const { lines } = await view({
    wcf:
      wcfMessage("TransportReceive", 1, get) +
      wcfMessage("TransportSend", 2, "<HttpResponse><StatusCode>OK</StatusCode></HttpResponse><definitions/>"),
    relay: record("port", "ServiceReceive", 3, same) + record("port", "ServiceSend", 4, same),
  });
  expect(await lines()).toEqual(["client>w3wp GET ?wsdl", "w3wp>client OK", "peer>port Note", "port>peer Note"]);
});

it("finds words in any case and any script, and markup as it reads", async () => {
  const { ask } = await view(both(call(1, "Ærø &lt;b&gt; (1+1"), call(2)));
  const total = async (search) => (await ask(`list?${new URLSearchParams({ search })}`)).total;
  expect(await Promise.all(["ærØ", "<b> (1+1", '"item 2"', "item ærø", "orderresponse"].map(total))).toEqual([
    1, 1, 1, 0, 2,
  ]);
});

it.each([
  ["a value", "<id>2004</id>", 1],
  ["a part of a value", "<id>ORD-2004</id>", 1],
  ["an attribute", '<order id="2004"/>', 1],
  ["the path of a link", "<link>https://shop.example/orders/2004</link>", 1],
  ["a namespace", '<a xmlns="http://schemas.datacontract.org/2004/07/Shop"/>', 0],
  ["a namespace as text", "<a>http://schemas.xmlsoap.org/ws/2004/08/addressing</a>", 0],
  ["a time", "<at>2004-05-06T07:08:09.2004Z</at>", 0],
  ["a port", "<link>http://shop.example:2004/</link>", 0],
  ["a GUID", "<id>7e6caf5a-2004-4000-8000-abcd2004abcd</id>", 0],
  ["base64", "<data>QUJDREVGR0hJSktMTU5PUFFSU1RV2004VldYWVo=</data>", 0],
  ["another number", "<a>12004</a><b>20045</b><c>2004.5</c><d>1.2004</d>", 0],
])("searching for a number, and meeting it in %s", async (_, xml, hits) => {
  const sequence = "<a:Identifier>urn:2004</a:Identifier><a:MessageNumber>2004</a:MessageNumber>";
  const headers = { Action: "urn:shop:2004:Order", To: "net.tcp://shop:2004/", Sequence: sequence };
  const { ask } = await view({ client: record("client", "TransportSend", 0, envelope(headers, xml)) });
  expect((await ask("list?search=2004")).total).toBe(hits);
  const [{ xml: shown, hits: found }] = (await ask("detail?id=0&search=2004")).copies;
  expect(found.map((range) => shown.slice(...range))).toEqual(Array(hits).fill("2004"));
});

it("finds an id from eight characters on, and no word within an escape", async () => {
  const { ask } = await view(both(call(1, "a &amp; b"), call(2)));
  const total = async (search) => (await ask(`list?${new URLSearchParams({ search })}`)).total;
  const searches = ["urn:uuid:00000000-0000-4000-8000-000000000002", "8000-000000000001", "4000", "amp", "&"];
  expect(await Promise.all(searches.map(total))).toEqual([2, 2, 0, 0, 1]);
});

it("reads a folder's logs whatever their names, also compressed ones, and nothing else", async () => {
  const root = folder();
  const files = {
    messages: call(1).client,
    "a.xml": call(2).client,
    "a.log.2.gz": gzipSync(call(3).client),
    "notes.txt": "<a/>",
  };
  for (const [name, content] of Object.entries({ ...files, "late.log": "" })) writeFileSync(join(root, name), content);
  const { viewer } = await open([root]);
  expect([viewer.messages, viewer.notices]).toEqual([6, []]);
  writeFileSync(join(root, "late.log"), call(4).client);
  await expect.poll(() => viewer.messages).toBe(8);
});

it("keeps two equal records of WCF's, and drops those of a copy of its log", async () => {
  const twice = wcfMessage("TransportReceive", 1, envelope({ Action: "urn:Note" }, "<a/>")).repeat(2);
  expect(await (await view({ wcf: twice, copy: twice })).lines()).toEqual(Array(2).fill("client>w3wp Note"));
});

it("does not take a second reply, or a reused MessageID, for a retransmission", async () => {
  const sent = (ms, headers, body) =>
    record("client", "TransportSend", ms, envelope({ Action: "urn:Note", ...headers }, body));
  const client = [{ RelatesTo: "urn:1" }, { MessageID: "urn:2" }].map(
    (id) => sent(1, id, "<a/>") + sent(2, id, "<b/>"),
  );
  expect(await (await view({ client: client.join("") })).lines()).toEqual(Array(4).fill("client>127.0.0.1:808 Note"));
});

it("joins the log that Mono's WCF wrote to its client's", async () => {
  const read = (name) => readFileSync(new URL(`../fixtures/${name}.svclog`, import.meta.url));
  const { lines } = await view({ client: read("client"), mono: read("mono-host") });
  expect(await lines()).toEqual(MONO_CALLS);
});

it("gives the same records wherever the text is split", () => {
  const text = call(1).client + wcfMessage("TransportSend", 3, envelope({}, "<a/>"));
  const source = { name: "" };
  const whole = scan(text, source).records;
  expect(whole).toHaveLength(3);
  for (let at = 0; at < text.length; at++) {
    const first = scan(text.slice(0, at), source);
    expect([...first.records, ...scan(first.rest + text.slice(at), source).records]).toEqual(whole);
  }
});

it("takes no part of a message for a record", async () => {
  const forged = `<MessageTraceRecord></MessageTraceRecord>${record("forged", "TransportSend", 0, "").trim()}`;
  expect(await (await view(both(call(1, forged)))).lines()).toEqual(CALL);
});

it("follows a file through half a record, a rotation and a truncation", async () => {
  const { viewer, paths } = await view({ client: call(1).client + call(2).client.slice(0, 300) });
  expect(viewer.messages).toBe(2);
  appendFileSync(paths[0], call(2).client.slice(300));
  renameSync(paths[0], `${paths[0]}.1`);
  writeFileSync(paths[0], call(3).client + call(4).client);
  await expect.poll(() => viewer.messages).toBe(8);
  writeFileSync(paths[0], call(5).client);
  await expect.poll(() => viewer.messages).toBe(10);
});

it("says what it could not use", async () => {
  const torn = `${call(1).client.slice(0, 300)}\n${call(2).client}`;
  const { viewer } = await view(
    { torn, traces: wcfEvent(0, "<TraceRecord/>"), big: call(3).client.repeat(9) },
    { maxSize: 5000 },
  );
  expect(viewer.notices).toEqual([
    expect.stringMatching(/torn.svclog has damaged records/),
    expect.stringMatching(/traces.svclog holds no messages.*MessageLogging/),
    expect.stringMatching(/stopped at 5000 bytes.*maxSize/),
  ]);
  await expect(openTraceViewer([join(folder(), "absent")])).rejects.toThrow(/absent cannot be read/);
});

it("answers only under its secret path, and serves no other file", async () => {
  const { viewer } = await view(both(call(1)));
  const status = async (url) => (await fetch(url)).status;
  const urls = [
    viewer.url,
    new URL("/status", viewer.url),
    `${viewer.url}..%2fpackage.json`,
    `${viewer.url}detail?id=99`,
  ];
  expect(await Promise.all(urls.map(status))).toEqual([200, 404, 404, 404]);
});
