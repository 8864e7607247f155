import { isUtf8 } from "node:buffer";
import { XmlError } from "./errors.ts";
import { asBuffer } from "./values.ts";

const DECLARED = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/;

/**
 * Decodes a document's bytes. The encoding is taken from, in order: a byte-order mark, a UTF-16 byte pattern, `charset`
 * (from a header), the XML declaration, and finally UTF-8. Throws on bytes that are invalid in that encoding.
 */
export function decodeXmlText(bytes: Uint8Array, charset?: string): string {
  return xmlAsUtf8(bytes, charset).toString();
}

/** Returns a document's bytes as valid UTF-8 with no byte-order mark, by the rules of {@link decodeXmlText}. */
export function xmlAsUtf8(bytes: Uint8Array, charset?: string): Buffer {
  const buffer = asBuffer(bytes);
  const label = evidentCharset(buffer) ?? narrow(charset) ?? narrow(declaredCharset(buffer)) ?? "utf-8";
  if (label === "utf-8" && isUtf8(buffer)) return hasMark(buffer) ? buffer.subarray(3) : buffer;
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(label, { fatal: true });
  } catch (cause) {
    throw new XmlError(`The charset "${label}" is not known. Use UTF-8 or UTF-16.`, { cause });
  }
  try {
    // Streaming keeps Node off a shortcut that reads windows-1252 as Latin-1 and loses the euro sign.
    return Buffer.from(decoder.decode(buffer, { stream: true }) + decoder.decode());
  } catch (cause) {
    const fix = "Name its real charset in the XML declaration or the Content-Type header.";
    throw new XmlError(`The document is not valid ${label}. ${fix}`, { cause });
  }
}

function hasMark(buffer: Buffer): boolean {
  return buffer[0] === 0xef && buffer[1] === 0xbb && buffer[2] === 0xbf;
}

function evidentCharset(buffer: Buffer): string | undefined {
  if (buffer.length < 2) return undefined;
  const [first, second] = [buffer[0], buffer[1]];
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return hasMark(buffer) ? "utf-8" : undefined;
}

function declaredCharset(buffer: Buffer): string | undefined {
  return DECLARED.exec(buffer.toString("latin1", 0, 512))?.[1];
}

// UTF-16 shows in the first two bytes. A label that claims it for other bytes is stale, as after a .NET StringWriter.
function narrow(charset: string | undefined): string | undefined {
  const label = charset?.trim().toLowerCase();
  if (!label || label.startsWith("utf-16") || label.startsWith("unicode")) return undefined;
  return label === "utf8" ? "utf-8" : label;
}
