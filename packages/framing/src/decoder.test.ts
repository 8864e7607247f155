import fc from "fast-check";
import { expect, it } from "vitest";
import { FramingDecoder } from "./decoder.ts";
import { encodeRecord } from "./records.ts";

function decode(chunks, maxMessageSize = 1 << 20) {
  const decoder = Object.assign(new FramingDecoder(), { maxMessageSize });
  const records = [];
  for (const chunk of chunks) {
    decoder.push(chunk);
    for (let record = decoder.next(); record; record = decoder.next()) records.push(record);
  }
  return records;
}

// Laid out by hand from MC-NMF 2.2.3.
const SESSION = Buffer.concat([
  Buffer.from("0001000102020c", "hex"),
  Buffer.from("net.tcp://h/"),
  Buffer.from("03080c068101", "hex"),
  Buffer.alloc(129, 7),
  Buffer.of(7),
]);
const RECORDS = [
  { type: "version", major: 1, minor: 0 },
  { type: "mode", mode: 2 },
  { type: "via", text: "net.tcp://h/" },
  { type: "knownEncoding", encoding: 8 },
  { type: "preambleEnd" },
  { type: "envelope", payload: Buffer.alloc(129, 7) },
  { type: "end" },
];

it("writes the specification's bytes", () => {
  expect(Buffer.concat(RECORDS.flatMap(encodeRecord))).toEqual(SESSION);
});

it("reads them split at any byte, and a byte at a time", () => {
  for (let at = 1; at < SESSION.length; at++)
    expect(decode([SESSION.subarray(0, at), SESSION.subarray(at)])).toEqual(RECORDS);
  expect(decode([...SESSION].map((byte) => Buffer.of(byte)))).toEqual(RECORDS);
});

it("reads generated records however they are cut, and however many chunks wait", () => {
  const envelope = fc
    .oneof(fc.nat(300), fc.constantFrom(127, 128, 16_383, 16_384))
    .map((size) => ({ type: "envelope", payload: Buffer.alloc(size, size) }));
  const records = fc.array(fc.oneof(envelope, fc.constantFrom(...RECORDS)), { minLength: 1 });
  const property = fc.property(records, fc.array(fc.nat()), (sent, cuts) => {
    const bytes = Buffer.concat(sent.flatMap(encodeRecord));
    const ends = [...new Set([...cuts.map((cut) => 1 + (cut % bytes.length)), bytes.length])].sort((a, b) => a - b);
    const chunks = ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
    const paused = Object.assign(new FramingDecoder(), { maxMessageSize: 1 << 20 });
    for (const chunk of chunks) paused.push(chunk);
    for (const received of [decode(chunks), sent.map(() => paused.next())]) {
      expect(received.length === sent.length && Buffer.concat(received.flatMap(encodeRecord)).equals(bytes)).toBe(true);
    }
  });
  fc.assert(property, { numRuns: 500 });
});

it.each([
  ["068101", /size of 129 bytes.*maxMessageSize/],
  ["06ffffffff0f", /31 bits/],
  ["02ff7f", /via record/],
  ["474554", /does not speak net.tcp/],
])("refuses %s without waiting for more", (hex, message) => {
  expect(() => decode([Buffer.from(hex, "hex")], 128)).toThrow(message);
});

it("keeps none of an envelope's chunks while it waits for the last", async () => {
  const bytes = Buffer.concat(encodeRecord({ type: "envelope", payload: Buffer.alloc(500, 7) }));
  const decoder = Object.assign(new FramingDecoder(), { maxMessageSize: 500 });
  const chunks = [...bytes.subarray(0, -1)].map((byte) => new WeakRef(Buffer.of(byte)));
  for (const chunk of chunks) {
    decoder.push(chunk.deref());
    expect(decoder.next()).toBeUndefined();
  }
  await expect.poll(() => gc() ?? chunks.filter((chunk) => chunk.deref()).length).toBeLessThan(5);
  decoder.push(Buffer.of(7, 7));
  expect([decoder.next(), decoder.next()]).toEqual([
    { type: "envelope", payload: Buffer.alloc(500, 7) },
    { type: "end" },
  ]);
});

it("gives up every byte that it holds, wherever they end", () => {
  const envelope = Buffer.concat(encodeRecord({ type: "envelope", payload: Buffer.alloc(200, 7) }));
  for (let end = 0; end < envelope.length; end++) {
    const decoder = Object.assign(new FramingDecoder(), { maxMessageSize: 500 });
    for (const byte of envelope.subarray(0, end)) {
      decoder.push(Buffer.of(byte));
      decoder.next();
    }
    expect([decoder.takeRest(), decoder.takeRest().length]).toEqual([envelope.subarray(0, end), 0]);
  }
});
