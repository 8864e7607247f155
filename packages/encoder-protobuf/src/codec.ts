import { isUtf8 } from "node:buffer";
import { LimitError } from "@indigojs/core";
import { DEFAULT_XML_LIMITS, type XmlLimits } from "@indigojs/xml";
import type { Reader, Writer } from "protobufjs/minimal.js";
import { malformed } from "./description.ts";
import { makeRoom } from "./writers.ts";

/** Protobuf's wire types. */
export const Wire = { varint: 0, fixed64: 1, delimited: 2, fixed32: 5 } as const;

/** What one read keeps track of. */
export interface Reading {
  readonly limits: XmlLimits;
  depth: number;
  /** How many more values it may make. */
  values: number;
  /** Whether it follows a peer's description, to turn the body into XML. */
  readonly mirrored: boolean;
}

/** Writes and reads one type's values, without their tag. */
export interface Codec {
  readonly wire: number;
  write(writer: Writer, value: unknown, depth: number): void;
  read(reader: Reader, reading: Reading): unknown;
}

/**
 * Thrown for a value that does not fit its type. It says no more, because the body then goes through the contract's
 * XML form, whose error has the path and is the same as with every other encoder.
 */
export const UNFIT: unique symbol = Symbol("unfit");

export function tagOf(number: number, wire: number): number {
  return number * 8 + wire;
}

/** Narrows the reader to the delimited value ahead. Give the result to {@link leave} at its end. */
export function enter(reader: Reader, reading: Reading): number {
  const { maxDepth = DEFAULT_XML_LIMITS.maxDepth } = reading.limits;
  if (++reading.depth > maxDepth) throw new LimitError("The message's depth of nesting", "maxDepth", maxDepth);
  const outer = reader.len;
  const end = reader.uint32() + reader.pos;
  if (end > outer) throw malformed("a value is longer than its enclosing message");
  reader.len = end;
  return outer;
}

export function leave(reader: Reader, reading: Reading, outer: number): void {
  reading.depth--;
  reader.len = outer;
}

/** Counts values that are about to be made. */
export function count(reading: Reading, values = 1): void {
  reading.values -= values;
  if (reading.values >= 0) return;
  const [what, option] = reading.mirrored
    ? (["The size of a protobuf body that is turned into XML", "maxTreeNodes"] as const)
    : (["The number of values in a protobuf body", "maxElements"] as const);
  throw new LimitError(what, option, reading.limits[option] ?? DEFAULT_XML_LIMITS[option]);
}

export function writeString(writer: Writer, value: unknown): void {
  if (typeof value !== "string" || !value.isWellFormed()) throw UNFIT;
  makeRoom(writer, value.length);
  writer.string(value);
}

export function readString(reader: Reader): string {
  const start = reader.pos;
  const text = reader.string();
  if (!text.includes("\ufffd")) return text;
  reader.pos = start;
  if (!isUtf8(reader.bytes())) throw malformed("text is not valid UTF-8");
  return text;
}
