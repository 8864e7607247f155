import { buffer } from "node:stream/consumers";
import { ByteStream } from "@indigojs/core";
import { describe, expect, it } from "vitest";
import { binaryEncoder } from "./index.ts";

const reading = { paths: [[{ localName: "d", namespace: "" }]], maxMessageSize: 1000, maxStreamSize: Infinity };
// <s:Envelope xmlns:s="…"><s:Body><d>, and two end tags.
const [HEAD, TAIL] = ["56020b017304560e400164", "0101"];

describe.each([1, 4, 10_000])("in pieces of %i bytes", (size) => {
  async function read(records) {
    const bytes = Buffer.from(HEAD + records + TAIL, "hex");
    async function* pieces() {
      for (let at = 0; at < bytes.length; at += size)
        yield new Promise((give) => setImmediate(give, bytes.subarray(at, at + size)));
    }
    const { body } = await binaryEncoder()
      .createEncoder()
      .decodeStreamed(ByteStream.from(pieces()), undefined, reading);
    return `${await buffer(body.stream)}`;
  }

  it.each([
    ["01", ""],
    ["9e0161" + "a8" + "a0010062" + "a30100000063", "abc"],
    ["9803595749" + "99013d", "ab"],
    ["9f00", ""],
  ])("reads the records %s", async (records, text) => expect(await read(records)).toBe(text));

  it.each([
    ["empty records without end", `${"a8".repeat(3000)}01`, "maxMessageSize"],
    ["an element", "40016501", "is not allowed in a stream"],
    ["bytes in the middle of base64", "980159" + "9f0161", "base64"],
  ])("refuses %s", (_name, records, error) => expect(read(records)).rejects.toThrow(error));
});
