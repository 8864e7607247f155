// A buffer costs more than a small message does, so messages are written one behind another into a shared one.
import type { Writer } from "protobufjs/minimal.js";
import { protobuf } from "../protobuf.cjs";

const SLAB = 32 * 1024;
let spare: Writer | undefined;

/** A writer whose `pos` may be past earlier messages. One that is not given to {@link finish} is simply dropped. */
export function takeWriter(): Writer {
  const writer = spare ?? Object.assign(protobuf().Writer.create(), { buf: Buffer.allocUnsafeSlow(SLAB) });
  spare = undefined;
  return writer;
}

/**
 * Makes room for a long value and for what usually follows it. protobufjs would fit the value exactly, and then copy
 * it into twice the room for the next byte.
 */
export function makeRoom(writer: Writer, size: number): void {
  const { buf, pos } = writer;
  if (size < SLAB || pos + size <= buf.length) return;
  writer.buf = Buffer.allocUnsafeSlow(Math.max(2 * buf.length, pos + size + SLAB));
  writer.buf.set(buf.subarray(0, pos));
}

/** The bytes from `start` on. */
export function finish(writer: Writer, start: number): Uint8Array {
  const { buf, pos } = writer;
  // It serves again if another message of this size would fit.
  if (buf.length === SLAB && 2 * pos - start + 256 < SLAB) spare = writer;
  return buf.subarray(start, pos);
}
