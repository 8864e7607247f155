import { appendFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { openTraceViewer } from "./index.ts";
import { call, envelope, folder, record, wcfEvent, wcfMessage } from "./logs.fixture.ts";
import { scan } from "./records.ts";

async function view(logs, options) {
  const root = folder();
  const paths = Object.keys(logs).map((name) => join(root, `${name}.svclog`));
  for (const [index, content] of Object.values(logs).entries()) writeFileSync(paths[index], content);
  const viewer = await openTraceViewer(paths, options);
  onTestFinished(() => viewer.close());
  const ask = async (question) => (await fetch(viewer.url + question)).json();
  const lines = async (question = "list") =>
    (await ask(question)).rows.map(({ from, to, name, note, retry, lost }) =>
      [`${from.name}>${to.name}`, name, note, retry > 0 && "resent", lost && "lost"].filter(Boolean).join(" "),
    );
  return { viewer, paths, ask, lines };
}

const both = (...calls) => ({
  client: calls.map(({ client }) => client).join(""),
  service: calls.map(({ service }) => service).join(""),
});
const CALL = ["client>service Order", "service>client OrderResponse"];

it("joins what two processes logged of a message, and draws only its own conversation", async () => {
  const { lines, ask } = await view(both(call(1), call(2)));
  expect(await lines()).toEqual([...CALL, ...CALL]);
  expect((await ask("diagram?id=3")).rows.map(({ id }) => id)).toEqual([2, 3]);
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
  expect((await ask("status")).counts).toEqual({ all: 4, faults: 1, retries: 1, lost: 1 });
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

it("gives the same records wherever the text is split", () => {
  const text = call(1).client + wcfMessage("TransportSend", 3, envelope({}, "<a/>"));
  const whole = scan(text, "").records;
  expect(whole).toHaveLength(3);
  for (let at = 0; at < text.length; at++) {
    const first = scan(text.slice(0, at), "");
    expect([...first.records, ...scan(first.rest + text.slice(at), "").records]).toEqual(whole);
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
