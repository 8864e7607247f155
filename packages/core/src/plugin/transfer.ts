import { DEFAULT_MAX_MESSAGE_SIZE } from "../binding/encoder.ts";
import { definedOnly } from "../element/options.ts";
import type { ConfigReader } from "./section.ts";

/** Converts `transferMode`, `maxReceivedMessageSize` and `maxBufferSize` to transport options. */
export function transferConfig(reader: ConfigReader): {
  streamed?: boolean;
  maxMessageSize?: number;
  maxStreamSize?: number;
} {
  const size = reader.number("maxReceivedMessageSize");
  const mode = reader.choice("transferMode") ?? "Buffered";
  if (mode === "Buffered") {
    // WCF demands that the two be the same.
    reader.ignore("maxBufferSize");
    return definedOnly({ maxMessageSize: size });
  }
  // WCF's buffer then holds only headers, while Indigo's holds all that is not a stream.
  const buffer = reader.number("maxBufferSize") ?? 0;
  if (buffer > 0 && buffer < Math.min(size ?? Infinity, DEFAULT_MAX_MESSAGE_SIZE))
    reader.warn("The parts of a message outside its stream are limited to 32 MiB.", "maxBufferSize");
  return definedOnly({
    streamed: true,
    maxStreamSize: size,
    maxMessageSize: size && Math.min(size, Math.max(buffer, DEFAULT_MAX_MESSAGE_SIZE)),
  });
}
