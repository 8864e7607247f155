// MIME multipart bodies (RFC 2046, 5.1), as far as MTOM and SOAP with Attachments need them.
import { LimitError, parseBase64, type XmlAttachment, XmlError } from "@indigojs/xml";
import { ProtocolError } from "../errors.ts";

/** MIME headers, with lower-case names. */
export type MimeHeaders = ReadonlyMap<string, string>;

/** A MIME part, which may be incomplete. */
export interface MimePart {
  readonly headers: MimeHeaders;
  /** The offset at which the content starts. */
  readonly start: number;
  /** The offset at which the content ends, or `undefined` if the end has not been received. */
  readonly end: number | undefined;
}

const MAX_HEADERS_SIZE = 16 * 1024;
const MAX_PADDING = 256;
const [CR, LF, DASH] = [13, 10, 45];

export function notMime(problem: string): ProtocolError {
  return new ProtocolError(`The multipart message is not well formed: ${problem}.`);
}

/** Reads headers up to their blank line. Returns `undefined` if that line has not arrived yet. */
export function readHeaders(bytes: Buffer, start: number): { headers: MimeHeaders; end: number } | undefined {
  const headers = new Map<string, string>();
  let name = "";
  for (let at = start; ; ) {
    const end = bytes.indexOf(LF, at);
    if ((end < 0 ? bytes.length : end) - start > MAX_HEADERS_SIZE)
      throw notMime(`a part's headers are longer than ${MAX_HEADERS_SIZE} bytes`);
    if (end < 0) return undefined;
    const line = bytes.toString("latin1", at, bytes[end - 1] === CR && end > at ? end - 1 : end);
    const colon = line.indexOf(":");
    at = end + 1;
    if (line === "") return { headers, end: at };
    if (name !== "" && /^[ \t]/.test(line)) headers.set(name, `${headers.get(name)} ${line.trim()}`.trim());
    else if (colon <= 0) throw notMime(`${JSON.stringify(line.slice(0, 60))} is no header`);
    else {
      name = line.slice(0, colon).trim().toLowerCase();
      headers.set(name, line.slice(colon + 1).trim());
    }
  }
}

/** The boundary at the end of a part. */
export interface Delimiter {
  readonly start: number;
  /**
   * The offset of the next part's headers. It is `undefined` for the last boundary, and `"unknown"` if more bytes are
   * needed.
   */
  readonly next: number | undefined | "unknown";
}

/** Finds the delimiters of one boundary. */
export class Boundary {
  /** A delimiter, up to the end of the boundary. */
  readonly mark: Buffer;

  constructor(boundary: string) {
    if (boundary.length === 0 || boundary.length > 256) throw notMime("its boundary is empty or too long");
    this.mark = Buffer.from(`\r\n--${boundary}`, "latin1");
  }

  /** The first delimiter from a place on. A line that only begins like one is content. */
  find(bytes: Buffer, from: number): Delimiter | undefined {
    for (let start = bytes.indexOf(this.mark, from); start >= 0; start = bytes.indexOf(this.mark, start + 2)) {
      const delimiter = this.#at(bytes, start, start + this.mark.length);
      if (delimiter) return delimiter;
    }
    return undefined;
  }

  /** Lists the parts of a body, or of its first bytes. */
  parts(bytes: Buffer, from: number, maxParts: number): { parts: MimePart[]; complete: boolean } {
    const parts: MimePart[] = [];
    const opening = this.mark.subarray(2);
    const atOnce = opening.equals(bytes.subarray(from, from + opening.length));
    let delimiter = (atOnce ? this.#at(bytes, from, from + opening.length) : undefined) ?? this.find(bytes, from);
    while (typeof delimiter?.next === "number") {
      const head = readHeaders(bytes, delimiter.next);
      if (head === undefined) break;
      // An empty part may share its blank line with the delimiter.
      delimiter = this.find(bytes, head.end - 2);
      const end = delimiter && delimiter.next !== "unknown" ? Math.max(delimiter.start, head.end) : undefined;
      if (parts.push({ headers: head.headers, start: head.end, end }) > maxParts)
        throw new LimitError("The number of MIME parts", "maxParts", maxParts);
    }
    return { parts, complete: delimiter !== undefined && delimiter.next === undefined };
  }

  #at(bytes: Buffer, start: number, behind: number): Delimiter | undefined {
    if (bytes[behind] === DASH && bytes[behind + 1] === DASH) return { start, next: undefined };
    let at = behind;
    while ((bytes[at] === 32 || bytes[at] === 9) && at < behind + MAX_PADDING) at++;
    if (bytes[at] === CR && bytes[at + 1] === LF) return { start, next: at + 2 };
    return at + 2 > bytes.length ? { start, next: "unknown" } : undefined;
  }
}

/** Returns whether a part's content needs no transfer decoding. */
export function isRaw({ headers }: MimePart): boolean {
  return /^(?:binary|8bit|7bit|)$/i.test(headers.get("content-transfer-encoding") ?? "");
}

/** The content of a part, or nothing of one that has not ended. */
export function contentOf(bytes: Buffer, part: MimePart): Uint8Array {
  const content = bytes.subarray(part.start, part.end ?? part.start);
  const coding = part.headers.get("content-transfer-encoding") ?? "";
  if (isRaw(part)) return content;
  if (coding.toLowerCase() === "base64") return parseBase64(content.toString("latin1"));
  if (coding.toLowerCase() === "quoted-printable") return unquoted(content.toString("latin1"));
  throw notMime(`the transfer encoding ${JSON.stringify(coding.slice(0, 40))} is not supported`);
}

/** A content id, without its angle brackets. */
export function bareId(id: string | undefined): string | undefined {
  return id?.trim().replace(/^<(.*)>$/, "$1");
}

// RFC 2045, 6.7.
function unquoted(text: string): Uint8Array {
  const byteOf = (_: string, digits = ""): string => digits && String.fromCharCode(Number.parseInt(digits, 16));
  return Buffer.from(text.replace(/=(?:([\da-f]{2})|[ \t]{0,76}\r?\n)/gi, byteOf), "latin1");
}

/** Returns the boundary and the headers that precede a part's content. */
export function partHead(boundary: string, part: Omit<XmlAttachment, "data">, coding = "binary"): string {
  if (/[^ -~]/.test(part.id + part.contentType))
    throw new XmlError("An attachment's content type and id must be printable ASCII on one line.");
  return `\r\n--${boundary}\r\nContent-ID: <${part.id}>\r\nContent-Transfer-Encoding: ${coding}\r\nContent-Type: ${part.contentType}\r\n\r\n`;
}
