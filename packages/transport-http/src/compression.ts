import type { Transform } from "node:stream";
import { promisify } from "node:util";
import {
  constants,
  createBrotliDecompress,
  createGunzip,
  createGzip,
  createInflate,
  createInflateRaw,
  gzip,
} from "node:zlib";
import { ByteCollector, ByteStream, IndigoError, LimitError, ProtocolError, through } from "@indigojs/core";

export const compress: (bytes: Uint8Array) => Promise<Buffer> = promisify(gzip);

// Some stacks name a charset here, or say in a word of their own that there is no coding. WCF ignores them.
const UNCOMPRESSED = /^(?:|identity|none|binary|8bit|utf-?8|utf-16|us-ascii|iso-8859-\d+|windows-\d+)$/;

function expanderFor(coding: string, bytes: Buffer): (options?: { chunkSize: number }) => Transform {
  if (coding === "gzip" || coding === "x-gzip") return createGunzip;
  if (coding === "br") return createBrotliDecompress;
  if (coding !== "deflate")
    throw new ProtocolError(
      `The Content-Encoding ${JSON.stringify(coding)} is not supported. Use gzip, deflate or br.`,
    );
  // HTTP's deflate has a zlib header. .NET Framework and IIS leave it off.
  const hasHeader = bytes.length >= 2 && ((bytes[0] as number) & 0x0f) === 8 && bytes.readUInt16BE(0) % 31 === 0;
  return hasHeader ? createInflate : createInflateRaw;
}

function notValid(coding: string, cause: unknown): ProtocolError {
  return new ProtocolError(`The body is not valid ${coding} data.`, { cause });
}

/**
 * Undoes a `Content-Encoding`. The limit counts the expanded bytes.
 *
 * @param onHeld Is told how many there are so far. Expanding waits for its promise.
 */
export async function expand(
  bytes: Buffer,
  contentEncoding: string,
  maxSize: number,
  onHeld?: (bytes: number) => Promise<void> | undefined,
): Promise<Buffer> {
  const coding = contentEncoding.trim().toLowerCase();
  if (UNCOMPRESSED.test(coding) || bytes.length === 0) return bytes;
  const plain = new ByteCollector();
  try {
    for await (const chunk of expanderFor(coding, bytes)({ chunkSize: 65_536 }).end(bytes)) {
      if (plain.size + chunk.length > maxSize) throw tooLarge(maxSize);
      plain.add(chunk);
      await onHeld?.(plain.size);
    }
    return plain.bytes;
  } catch (cause) {
    throw cause instanceof IndigoError ? cause : notValid(coding, cause);
  }
}

/** Undoes a `Content-Encoding` as the bytes come. */
export function expandStream(input: ByteStream, contentEncoding = ""): ByteStream {
  const coding = contentEncoding.trim().toLowerCase();
  async function* expanded(): AsyncGenerator<Uint8Array> {
    const first = await input.read();
    if (first === undefined) return;
    const start = first.length > 1 ? first : Buffer.concat([first, (await input.read()) ?? Buffer.alloc(0)]);
    input.unshift(start);
    yield* through(input, expanderFor(coding, start)(), (cause) => notValid(coding, cause));
  }
  return UNCOMPRESSED.test(coding) ? input : ByteStream.from(expanded(), (reason) => input.cancel(reason));
}

/** Compresses chunks. It flushes after each, so that a slow source's bytes do not wait for more. */
export function compressStream(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  return through(chunks, createGzip({ flush: constants.Z_SYNC_FLUSH }));
}

export function tooLarge(maxSize: number): LimitError {
  return new LimitError("The message's size in bytes", "maxMessageSize", maxSize);
}

/** Whether an `Accept-Encoding` allows gzip. */
export function acceptsGzip(header: string | undefined): boolean {
  return /(?:^|,)\s*gzip\s*(?:$|,|;\s*q=(?:1|0\.\d*[1-9]))/i.test(header ?? "");
}
