// A host with a heap of 256 MB outlives messages that are small on the wire and large in memory.
import { fork } from "node:child_process";
import { once } from "node:events";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { afterAll, expect, it } from "vitest";
import { Message, MessageBody, XmlName } from "./index.ts";
import { ENCODERS, Sink } from "./small-heap.fixture.mjs";

const SIZE = 31 * 1024 * 1024;
let host = null;
afterAll(() => host?.child.kill());

async function start() {
  const child = fork(new URL("small-heap.fixture.mjs", import.meta.url), ["host"], {
    execArgv: ["--max-old-space-size=256"],
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  return { child, origin: (await once(child, "message"))[0] };
}

/** Gives the status, and what the host's error hook has heard. */
async function post(path, body, headers = {}) {
  if (!host?.child.connected) host = await start();
  const response = await fetch(`${host.origin}/${path}`, {
    method: "POST",
    body: headers["content-encoding"] ? body : gzipSync(body, { level: 1 }),
    headers: { "content-type": ENCODERS[path].createEncoder().contentType, "content-encoding": "gzip", ...headers },
  });
  await response.arrayBuffer();
  host.child.send("errors");
  return `${response.status} ${(await once(host.child, "message"))[0]}`;
}

const fill = (piece, size = SIZE) => Buffer.alloc(size - (size % Buffer.from(piece).length), Buffer.from(piece));
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

function text(operation, content, header = "") {
  const action = `<a:Action xmlns:a="http://www.w3.org/2005/08/addressing">urn:t/ISink/${operation}</a:Action>`;
  const head = `<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope"><s:Header>${action}`;
  return join(
    head,
    header,
    `</s:Header><s:Body><${operation} xmlns="urn:t"><v>`,
    content,
    `</v></${operation}></s:Body></s:Envelope>`,
  );
}

/** Binary XML, with these records inside the parameter. */
function binary(operation, records) {
  const body = MessageBody.from((writer) => {
    for (const name of [operation, "v"]) writer.startElement(new XmlName(name, "urn:t"));
    writer.text("HERE");
    writer.endElement();
    writer.endElement();
  });
  const bytes = Buffer.from(
    ENCODERS.binary.createEncoder().encode(new Message({ action: `urn:t/ISink/${operation}`, body })).bytes,
  );
  const at = bytes.indexOf("HERE");
  return join(bytes.subarray(0, at - 2), records, [1], bytes.subarray(at + 4));
}

const varint = (n) => (n < 128 ? [n] : [(n % 128) + 128, ...varint(Math.floor(n / 128))]);
const field = (content) => join([10, ...varint(content.length)], content);

/** Protobuf, with these bytes as the list's message. */
function protobuf(operation, list) {
  const { request, action } = Sink.operations.find(({ key }) => key === operation);
  const message = request.toMessage({ v: [] });
  message.headers.action = action;
  const { bytes } = ENCODERS.protobuf.createEncoder().encode(message);
  // The body ends in the empty list's length.
  const end = 2 + bytes[1];
  return join(field(join(bytes.subarray(2, end - 1), varint(list.length), list)), bytes.subarray(end));
}

const EMPTY_ITEM = [0x40, 1, 0x69, 1];
const numbered = (count, make) => Array.from({ length: count }, (_, n) => make(n.toString(36))).join("");

it.each([
  ["gzip past the size", "maxMessageSize", "text", () => Buffer.alloc(200 << 20)],
  ["the encoder's gzip past the size", "maxMessageSize", "gzip", () => gzipSync(Buffer.alloc(200 << 20), { level: 1 })],
  ["nesting", "maxDepth", "text", () => text("Any", fill("<a>"))],
  ["attributes", "maxAttributes", "text", () => text("Any", join("<a", fill(' a=""'), "/>"))],
  ["declarations", "maxAttributes", "text", () => text("Any", `<a${numbered(5000, (n) => ` xmlns:p${n}="u"`)}/>`)],
  ["headers", "maxHeaders", "text", () => text("Text", "", fill("<h/>"))],
  ["a header's tree", "maxTreeNodes", "text", () => text("Text", "", join("<h>", fill("<ab>cd</ab>"), "</h>"))],
  ["untyped XML", "maxTreeNodes", "text", () => text("Any", join("<a>", fill("<a><b/></a>"), "</a>"))],
  ["pieces of a text", "maxElements", "text", () => text("Text", fill("ab<?a?>"))],
  ["empty records", "maxElements", "text", () => text("Items", fill("<i/>"))],
  ["empty byte arrays", "maxElements", "text", () => text("Blobs", fill("<i/>"))],
  ["empty maps", "maxElements", "text", () => text("Maps", fill("<i/>"))],
  ["an xs:list", "--max-old-space-size", "text", () => text("Words", fill("10 "))],
  ["flags", "--max-old-space-size", "text", () => text("Access", fill("R "))],
  ["binary records", "maxElements", "binary", () => binary("Items", fill(EMPTY_ITEM))],
  ["binary pieces of a text", "maxElements", "binary", () => binary("Text", fill([0x80]))],
  ["a binary list", "maxElements", "binary", () => binary("Text", join([0xa4], fill([0x80]), [0xa6]))],
  [
    "a binary array",
    "maxElements",
    "binary",
    () => binary("Flags", join([3, ...EMPTY_ITEM, 0xb5, ...varint(SIZE)], fill([1]))),
  ],
  ["protobuf records", "maxElements", "protobuf", () => protobuf("Items", fill([10, 0]))],
  ["protobuf byte arrays", "maxElements", "protobuf", () => protobuf("Blobs", fill([10, 0]))],
  ["a packed list", "maxElements", "protobuf", () => protobuf("Flags", field(fill([1])))],
])("refuses too much of %s, and names %s", async (_, option, path, make) => {
  expect(await post(path, make())).toMatch(new RegExp(`^[45]\\d\\d .*${option}`));
});

it("refuses too much Brotli, and too many MIME parts", async () => {
  const bomb = brotliCompressSync(Buffer.alloc(200 << 20), { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } });
  expect(await post("text", bomb, { "content-encoding": "br" })).toMatch(/^413 .*maxMessageSize/);
  const type = 'multipart/related; type="application/xop+xml"; boundary=b';
  expect(await post("mtom", fill("\r\n--b\r\n\r\n"), { "content-type": type })).toMatch(/^4\d\d .*maxParts/);
});

it.each([
  ["line ends", () => text("Text", fill("\r", 12e6))],
  ["references", () => text("Text", fill("a&lt;"))],
  ["many texts of line ends", () => text("Texts", fill(`<i>${"\r".repeat(200)}</i>`))],
  ["tabs in attributes", () => text("Any", `<a${numbered(1000, (n) => ` a${n}="${"\t".repeat(30_000)}"`)}/>`)],
  ["a comment of hyphens", () => text("Text", join("<!--", fill("-a", 12e6), "-->"))],
])("takes a message that is within the limits and full of %s", async (_, make) => {
  expect(await post("text", make())).toBe("200 ");
});
