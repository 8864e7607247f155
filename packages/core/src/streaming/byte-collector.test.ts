import fc from "fast-check";
import { expect, it } from "vitest";
import { ByteCollector } from "./byte-collector.ts";
import { ByteStream } from "./byte-stream.ts";
import { readStreamed } from "./read-streamed.ts";

it("gives the bytes so far, whatever was announced, and changes neither them nor a chunk later", () => {
  const announced = fc.oneof(fc.nat(2000), fc.constantFrom(undefined, Number.NaN, Infinity, -1, 1.5, 2 ** 50));
  const property = fc.property(fc.array(fc.uint8Array({ maxLength: 200 })), announced, (chunks, expected) => {
    // The chunks lie side by side, as those of one read do.
    const whole = Buffer.concat(chunks);
    const shared = Buffer.from(whole);
    const collector = new ByteCollector(expected);
    const seen = chunks.map(({ length }) => {
      collector.add(shared.subarray(collector.size, collector.size + length));
      return [collector.size, collector.bytes];
    });
    expect([collector.size, collector.bytes, shared]).toEqual([whole.length, whole, whole]);
    for (const [size, bytes] of seen) expect(bytes.equals(whole.subarray(0, size))).toBe(true);
  });
  fc.assert(property, { numRuns: 300 });
});

it("does not copy a message that comes in one chunk", () => {
  const chunk = Buffer.alloc(100);
  const collector = new ByteCollector(100);
  collector.add(chunk);
  expect(collector.bytes).toBe(chunk);
});

/** The sizes of the buffers that it makes for ten million bytes, each with how many had come by then. */
function rooms(expected) {
  const collector = new ByteCollector(expected);
  const chunk = Buffer.alloc(10_000);
  const made = new Map();
  for (collector.add(chunk); collector.size < 10_000_000; ) {
    collector.add(chunk);
    const { buffer } = collector.bytes;
    if (!made.has(buffer)) made.set(buffer, { room: buffer.byteLength, size: collector.size });
  }
  return [...made.values()];
}

it.each([
  [10_000_000, 11_500_000],
  [undefined, 40_000_000],
  [100_000, 40_000_000],
  [2 ** 50, 92_000_000],
])("makes few buffers, none of them far ahead of what has come (announced: %s)", (expected, most) => {
  const made = rooms(expected);
  expect(made.reduce((sum, { room }) => sum + room, 0)).toBeLessThan(most);
  expect(made.filter(({ room, size }) => room >= 8 * size)).toEqual([]);
});

const READING = { paths: [], maxMessageSize: 1000, maxStreamSize: 0 };

it.each([
  ["readAll", (input) => input.readAll(1000)],
  ["readStreamed", (input) => readStreamed(input, { decode: (bytes) => bytes }, READING)],
])("lets %s keep no chunk while it waits for the next", async (_, read) => {
  const input = new ByteStream();
  const all = read(input);
  const chunks = [];
  for (let count = 0; count < 50; count++) {
    chunks.push(new WeakRef(Buffer.of(count)));
    input.push(chunks.at(-1).deref());
    await new Promise(setImmediate);
  }
  gc();
  expect(chunks.filter((chunk) => chunk.deref()).length).toBeLessThan(5);
  input.end();
  expect([...(await all)]).toEqual([...chunks.keys()]);
});
