import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Writable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { customBinding } from "@indigojs/bindings";
import { basicHttp } from "@indigojs/bindings/basic-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { transportSuite } from "@indigojs/conformance";
import { dataContract, operation, serviceContract, t } from "@indigojs/contract";
import { EndpointAddress, FaultError, Message, MessageBody, messageVersion } from "@indigojs/core";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { textEncoder } from "@indigojs/encoder-text";
import { Port } from "@indigojs/ports";
import { reliableSession } from "@indigojs/reliable-session";
import { createClient, implement, ServiceHost } from "@indigojs/service-model";
import { memoryTransport } from "@indigojs/transport-memory";
import { tcpTransport } from "@indigojs/transport-tcp";
import { XmlElement } from "@indigojs/xml";
import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { logging, withLogging } from "./index.ts";
import { maskFor } from "./mask.ts";
import { Renderer } from "./render.ts";

const Card = dataContract({ name: "Card", members: { Holder: t.string, Number: t.string.sensitive() } });
const Shop = serviceContract({
  name: "IShop",
  operations: {
    Echo: operation({ input: { text: t.string }, output: t.string }),
    Pay: operation({ input: { card: Card }, output: t.string.sensitive() }),
  },
});
const shop = implement(Shop, {
  Echo({ text }) {
    if (text === "fail") throw new FaultError("No");
    return text;
  },
  Pay: ({ card }) => `receipt-${card.Number}`,
});

function screen() {
  const stream = new Writable({
    write(chunk, _encoding, done) {
      stream.text += chunk;
      done();
    },
  });
  return Object.assign(stream, { text: "" });
}

function folder() {
  const path = mkdtempSync(join(tmpdir(), "indigo-logging-"));
  onTestFinished(() => rmSync(path, { recursive: true }));
  return path;
}

async function connect(binding, clientBinding = binding) {
  const host = new ServiceHost(shop);
  const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/shop`, binding });
  await host.open();
  const client = createClient(Shop, { address: endpoint.address, binding: clientBinding });
  onTestFinished(async () => {
    client.$abort();
    host.abort();
    await setImmediate();
  });
  return client;
}

async function records(file) {
  await setImmediate();
  return readFileSync(file, "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => XmlElement.parse(line));
}

const render = (init, settings) =>
  new Renderer(messageVersion("1.1", "none"), {
    mask: maskFor(),
    maxMessageSize: 10_000,
    body: true,
    ...settings,
  }).render(new Message(init));

describe("a stack with logging in it is still a good transport", () => {
  const binding = customBinding(logging({ console: screen(), mode: "line" }), textEncoder(), memoryTransport());
  const scheme = binding.transport.schemes[0];
  for (const { name, run } of transportSuite({ binding, address: `${scheme}://logged/test` })) it(name, run);
});

describe("the console", () => {
  it("lists the stack, and shows binary messages as indented XML under their ids", async () => {
    const console = screen();
    const plain = netTcp({ security: "none" });
    const client = await connect(withLogging(plain, { console, details: true }), plain);
    expect(await client.Echo({ text: "hi" })).toBe("hi");
    expect(console.text).toMatch(/^The listener at net.tcp:\S+ is open: logging > binaryEncoder > tcpTransport /);
    const [, id] = /← received {2}http:\/\/tempuri.org\/IShop\/Echo {2}message (urn:uuid:\S+)/.exec(console.text);
    expect(console.text).toContain(`→ sent  http://tempuri.org/IShop/EchoResponse  relates to ${id}`);
    expect(console.text).toMatch(/\n {6}<Echo [^\n]*>\n {8}<text>hi<\/text>\n {6}<\/Echo>\n {4}<\/s:Body>\n/);
    expect(console.text).toMatch(/peer 127.0.0.1:\d+/);
    expect(console.text).not.toContain("\x1b");
  });

  it("shows a protocol's messages below it and not above, and leaves its dialog within reach", async () => {
    const [above, below] = [screen(), screen()];
    const stack = (top, bottom) => customBinding(...top, reliableSession(), ...bottom, binaryEncoder(), tcpTransport());
    const taps = [above, below].map((console) => [logging({ console, mode: "line" })]);
    const client = await connect(stack([], []), stack(...taps));
    await client.Echo({ text: "hi" });
    expect(below.text).toContain("CreateSequence");
    expect(below.text).toContain(`sequence ${client.$dialog.id} #1`);
    expect(above.text.match(/→|←/g)).toEqual(["→", "←"]);
    expect(above.text).not.toContain("<");
  });

  it("shows markup and control characters as text, with colour on", async () => {
    const console = screen();
    const client = await connect(withLogging(basicHttp(), { console, color: true, send: false }), basicHttp());
    const text = "<b>\x1b[2J\x9b\r\n\u202e%s";
    expect(await client.Echo({ text })).toBe(text);
    expect(console.text).toContain("&lt;b&gt;&#x1B;[2J&#x9B;&#xD;&#xA;&#x202E;%s");
    expect(console.text).toContain("\x1b[1;36m← received");
    expect(console.text).not.toContain("sent");
  });

  it("logs a port's messages, with a hostile action as text", async () => {
    const console = screen();
    const binding = netTcp({ security: "none" });
    const echo = new Port({ identity: "net.tcp://127.0.0.1:0/", binding, extensions: [logging({ console })] });
    echo.receiveChannel.handler = (message) => echo.sendChannel.send(message.createReply({ action: "urn:re" }));
    const caller = new Port({ binding });
    await Promise.all([echo.open(), caller.open()]);
    await caller
      .createRequestChannel(echo.identity)
      .request(new Message({ action: "urn:\x1b]0;x\x07", body: "<hi/>" }));
    await Promise.all([caller.close(), echo.close()]);
    expect(console.text).toMatch(/← received {2}urn:&#x1B;\]0;x&#x7;.*<hi[ /].*→ sent {2}urn:re/s);
  });

  it("drops what a stalled console cannot take, and says so", async () => {
    const console = Object.defineProperty(screen(), "writableLength", { value: 1e9, configurable: true });
    const client = await connect(basicHttp(), withLogging(basicHttp(), { console }));
    await client.Echo({ text: "lost" });
    Object.defineProperty(console, "writableLength", { value: 0 });
    await client.Echo({ text: "shown" });
    expect(console.text).toMatch(/2 messages are left out.*shown/s);
    expect(console.text).not.toContain("lost");
  });
});

describe("masks", () => {
  it("hide a contract's sensitive members on both sides, and leave the call whole", async () => {
    const console = screen();
    const client = await connect(withLogging(basicHttp(), { console }));
    expect(await client.Pay({ card: { Holder: "Ann", Number: "4111-x" } })).toBe("receipt-4111-x");
    expect(console.text).not.toContain("4111-x");
    expect(console.text.match(/Holder[^<]*>Ann</g)).toHaveLength(2);
    expect(console.text.match(/>\*\*\*</g)).toHaveLength(4);
  });

  it("cannot be put on what has no name", () => {
    expect(() => t.list(t.string.sensitive())).toThrow(/Mark the member that holds it/);
  });

  it("hide credentials, with all that lies within them", () => {
    const security = XmlElement.parse(
      `<Security xmlns="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd"><UsernameToken>
       <Username>SECRET</Username><Password Type="#PasswordText">SECRET</Password></UsernameToken></Security>`,
    );
    const body =
      '<Login apiKey="SECRET"><newPassword v="SECRET"><a b="SECRET">SECRET</a></newPassword><Pin>12</Pin></Login>';
    const xml = render({ headers: [security], body });
    expect(xml).not.toContain("SECRET");
    expect(xml).toContain('<Password Type="#PasswordText">***</Password>');
    expect(xml).toContain('<newPassword v="***">***</newPassword><Pin>12</Pin>');
    expect(render({ body }, { mask: maskFor(["Pin"]) })).toContain("<Pin>***</Pin>");
    expect(render({ body }, { mask: maskFor(false) })).toContain(body);
  });
});

describe("what is left out", () => {
  it("is well formed wherever a message is cut", () => {
    const body = '<a xmlns:p="urn:p" p:b="1"><p:c>text 😀 &amp; more</p:c><password>SECRET</password><d/></a>';
    for (let maxMessageSize = 100; maxMessageSize < 210; maxMessageSize++) {
      const xml = render({ body }, { maxMessageSize });
      expect(xml).not.toContain("SECRET");
      expect(XmlElement.parse(xml).localName).toBe("Envelope");
    }
    expect(render({ body }, { maxMessageSize: 120 })).toContain("cut at 120 characters (maxMessageSize)");
  });

  it("is a stream, which is not touched, and a body in the mode headers", () => {
    const write = vi.fn();
    const body = Object.defineProperty(MessageBody.from(write), "isStreamed", { value: true });
    expect(render({ body })).toContain("<s:Body><!-- a stream --></s:Body>");
    expect(write).not.toHaveBeenCalled();
    expect(logging().streams).toBe(true);
    expect(render({ body: "<a/>" }, { body: false })).toContain("<s:Body><!-- not logged --></s:Body>");
  });

  it("is a value that does not fit its contract, whose error still reaches the caller", async () => {
    const console = screen();
    const client = await connect(basicHttp(), withLogging(basicHttp(), { console }));
    await client.$open();
    await expect(client.Echo({ text: 7 })).rejects.toThrow(/text/);
    expect(console.text).toContain("the rest cannot be shown as XML");
  });
});

it("writes the same XML from a kept head as it does afresh", () => {
  const maybe = (...values) => fc.constantFrom(undefined, ...values);
  const messages = fc.record({
    action: maybe("urn:a", "urn:<b>", "\0"),
    to: maybe("urn:here", "urn:there&"),
    messageId: maybe("urn:1", 'urn:"2"\n<'),
    relatesTo: maybe("urn:3"),
    replyTo: maybe(EndpointAddress.anonymous, new EndpointAddress("urn:back")),
    body: maybe('<a xmlns="urn:x"><password>SECRET</password></a>', '<a href="#1"/>'),
  });
  const versions = fc.constantFrom(messageVersion(), messageVersion("1.1", "none"), messageVersion("1.1", "2004/08"));
  const masks = fc.subarray(["MessageID", "Header", "Body", "Envelope", "To"], { maxLength: 1 });
  fc.assert(
    fc.property(versions, masks, fc.array(messages, { size: "medium" }), (version, mask, all) => {
      // No head is kept under a small limit.
      const [kept, afresh] = [1e6, 2000].map(
        (maxMessageSize) => new Renderer(version, { mask: maskFor(mask), maxMessageSize, body: true }),
      );
      for (const { body, ...headers } of all) {
        const message = new Message({ body });
        Object.assign(message.headers, headers);
        expect(kept.render(message)).toBe(afresh.render(message));
      }
    }),
  );
});

describe("files", () => {
  it("number their records, and give two elements of one stack different levels", async () => {
    const file = join(folder(), "m.svclog");
    const twice = withLogging(withLogging(basicHttp(), { file }), { file, level: "service" });
    await (await connect(twice, basicHttp())).Echo({ text: "é".repeat(100_000) });
    const all = await records(file);
    expect(all.map((record) => `${record.attribute("Source")} ${record.attribute("Record").split(":")[1]}`)).toEqual([
      "TransportReceive 1",
      "ServiceReceive 2",
      "ServiceSend 3",
      "TransportSend 4",
    ]);
    expect(all[3].text).toBe("é".repeat(100_000));
    expect(Math.abs(Date.parse(all[0].attribute("Time")) - Date.now())).toBeLessThan(30_000);
  });

  it("have a record on each line, which pairs a request with its reply", async () => {
    const file = join(folder(), "new", "messages.svclog");
    const client = await connect(withLogging(basicHttp(), { file, name: 'a "shop"' }), basicHttp());
    await client.Echo({ text: "two\nlines" });
    await expect(client.Echo({ text: "fail" })).rejects.toThrow("No");
    const all = await records(file);
    const column = (name) => all.map((record) => record.attribute(name));
    expect(all[0].localName).toBe("MessageTraceRecord");
    expect(all[0].text).toBe("two\nlines");
    expect(column("Source")).toEqual(["TransportReceive", "TransportSend", "TransportReceive", "TransportSend"]);
    expect(column("ProcessName")[0]).toBe('a "shop"');
    expect(column("Action")[0]).toBe("http://tempuri.org/IShop/Echo");
    expect(column("Exchange").map((n) => n - column("Exchange")[0])).toEqual([0, 0, 1, 1]);
    expect(all[3].element("Envelope").element("Body").element("Fault").element("faultstring", "").text).toBe("No");
  });

  it("rotate, and keep the newest records", async () => {
    const path = join(folder(), "m.svclog");
    const client = await connect(withLogging(basicHttp(), { file: { path, maxSize: 3000, maxFiles: 3 } }), basicHttp());
    for (let n = 0; n < 30; n++) await client.Echo({ text: `${n}` });
    const kept = [];
    for (const name of [`${path}.2`, `${path}.1`, path]) {
      kept.push(...(await records(name)).map(({ text }) => Number(text)));
      expect(statSync(name).size).toBeLessThanOrEqual(3000);
    }
    expect(readdirSync(join(path, ".."))).toHaveLength(3);
    expect(kept).toEqual(kept.map((_, index) => Math.floor((60 - kept.length + index) / 2)));
  });

  it("fail no call when they cannot be written, and warn once", async () => {
    const blocker = join(folder(), "file");
    writeFileSync(blocker, "");
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const client = await connect(withLogging(basicHttp(), { file: join(blocker, "m.svclog") }));
    for (const text of ["a", "b"]) expect(await client.Echo({ text })).toBe(text);
    expect(warn.mock.calls).toEqual([[expect.stringContaining("not being logged")]]);
    expect(readFileSync(blocker, "utf8")).toBe("");
  });
});

it("refuses options that it does not have", () => {
  expect(() => logging({ colour: true })).toThrow(/no option colour/);
  expect(() => logging({ mode: "all" })).toThrow(/"message", "headers" or "line"/);
  expect(() => logging({ file: { path: "a", maxSize: 0 } })).toThrow(/maxSize/);
});
