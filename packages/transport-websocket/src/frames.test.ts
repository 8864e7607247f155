import { expect, it } from "vitest";
import { FrameSplitter } from "./frames.ts";

function split(hex, masked, size) {
  let seen = "";
  const handler = {
    onMessageStart: () => {
      seen += "[";
    },
    onData: (bytes) => {
      seen += bytes;
    },
    onMessageEnd: () => {
      seen += "]";
    },
    onControl: (frame) => {
      seen += `(${frame.toString("hex")})`;
    },
  };
  const splitter = new FrameSplitter(handler, masked);
  const bytes = Buffer.from(hex, "hex");
  for (let at = 0; at < bytes.length; at += size) splitter.push(bytes.subarray(at, at + size));
  return seen;
}

// The examples of RFC 6455, 5.7.
it.each([1, 2, 3, 7, 100_000])("reads frames in pieces of %i bytes", (size) => {
  expect(split("818537fa213d7f9f4d5158", true, size)).toBe("[Hello]");
  expect(split("010348656c8900" + "80026c6f" + "8200", false, size)).toBe("[Hel(8900)lo][]");
  expect(split(`827e0100${"61".repeat(256)}827f0000000000010000${"62".repeat(65_536)}`, false, size)).toBe(
    `[${"a".repeat(256)}][${"b".repeat(65_536)}]`,
  );
});

it.each([
  ["8200", true, "must be masked"],
  ["c200", false, "reserved bit"],
  ["8000", false, "out of turn"],
  ["02008200", false, "out of turn"],
  ["897e", false, "too long"],
  ["827fffffffffffffffff", false, "out of range"],
])("refuses %s", (hex, masked, error) => expect(() => split(hex, masked, 99)).toThrow(error));
