import { promisify } from "node:util";
import { brotliDecompress, gunzip, gzip, inflate, inflateRaw } from "node:zlib";
import { LimitError, ProtocolError } from "@indigojs/core";

export const compress: (bytes: Uint8Array) => Promise<Buffer> = promisify(gzip);

// Some stacks name a charset here, or say in a word of their own that there is no coding. WCF ignores them.
const UNCOMPRESSED = /^(?:|identity|none|binary|8bit|utf-?8|utf-16|us-ascii|iso-8859-\d+|windows-\d+)$/;

function expanderFor(coding: string, bytes: Buffer): typeof gunzip | undefined {
  if (coding === "gzip" || coding === "x-gzip") return gunzip;
  if (coding === "br") return brotliDecompress;
  if (coding !== "deflate") return undefined;
  // HTTP's deflate has a zlib header. .NET Framework and IIS leave it off.
  const hasHeader = bytes.length >= 2 && ((bytes[0] as number) & 0x0f) === 8 && bytes.readUInt16BE(0) % 31 === 0;
  return hasHeader ? inflate : inflateRaw;
}

/** Undoes a `Content-Encoding`. The limit counts the expanded bytes. */
export async function expand(bytes: Buffer, contentEncoding: string, maxSize: number): Promise<Buffer> {
  const coding = contentEncoding.trim().toLowerCase();
  if (UNCOMPRESSED.test(coding) || bytes.length === 0) return bytes;
  const expander = expanderFor(coding, bytes);
  if (!expander)
    throw new ProtocolError(
      `The Content-Encoding ${JSON.stringify(coding)} is not supported. Use gzip, deflate or br.`,
    );
  try {
    return await promisify(expander)(bytes, { maxOutputLength: Math.min(maxSize, 2 ** 32) });
  } catch (cause) {
    if (cause instanceof RangeError) throw tooLarge(maxSize);
    throw new ProtocolError(`The body is not valid ${coding} data.`, { cause });
  }
}

export function tooLarge(maxSize: number): LimitError {
  return new LimitError("The message's size in bytes", "maxMessageSize", maxSize);
}

/** Whether an `Accept-Encoding` allows gzip. */
export function acceptsGzip(header: string | undefined): boolean {
  return /(?:^|,)\s*gzip\s*(?:$|,|;\s*q=(?:1|0\.\d*[1-9]))/i.test(header ?? "");
}
