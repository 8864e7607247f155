import { decodeXmlText, LimitError, type TextXmlOptions, type XmlAttachment, type XmlReader } from "@indigojs/xml";
import { type ContentType, parseContentType } from "../content-type.ts";
import { Boundary, bareId, contentOf, type MimePart, notMime, readHeaders } from "./parts.ts";
import { XopReader } from "./xop.ts";

/** The limits on a multipart message. */
export interface PackageLimits extends TextXmlOptions {
  readonly maxParts: number;
  readonly maxMessageSize: number;
}

/** A received multipart message, or its first bytes. */
export class XopPackage {
  readonly boundary: Boundary;
  readonly parts: readonly MimePart[];
  /** Whether the closing boundary has been received. */
  readonly complete: boolean;
  /** The part that contains the envelope, once it has been fully received. */
  readonly root: MimePart | undefined;
  readonly #bytes: Buffer;
  readonly #limits: PackageLimits;
  readonly #byId = new Map<string, MimePart>();
  #text: string | undefined;
  #attachments: XmlAttachment[] | undefined;
  readonly #included = new Set<MimePart>();

  private constructor(bytes: Buffer, start: number, { parameters }: ContentType, limits: PackageLimits) {
    this.boundary = new Boundary(parameters.get("boundary") ?? "");
    const { parts, complete } = this.boundary.parts(bytes, start, limits.maxParts);
    for (const part of parts) {
      const id = bareId(part.headers.get("content-id"));
      if (id !== undefined && this.#byId.has(id))
        throw notMime(`two parts have the id ${JSON.stringify(id.slice(0, 80))}`);
      if (id !== undefined) this.#byId.set(id, part);
    }
    const rootId = bareId(parameters.get("start"));
    const root = rootId === undefined ? parts[0] : this.#byId.get(rootId);
    this.parts = parts;
    this.complete = complete;
    this.root = root?.end === undefined ? undefined : root;
    this.#bytes = bytes;
    this.#limits = limits;
  }

  /**
   * Opens a multipart message. If the transport has no per-message content type, the bytes start with MIME headers, and
   * it returns `undefined` until those have been received.
   */
  static open(bytes: Buffer, contentType: ContentType | undefined, limits: PackageLimits): XopPackage | undefined {
    if (contentType?.parameters.has("boundary")) return new XopPackage(bytes, 0, contentType, limits);
    const head = readHeaders(bytes, 0);
    return head && new XopPackage(bytes, head.end, parseContentType(head.headers.get("content-type") ?? ""), limits);
  }

  /** The envelope, with its `xop:Include` elements. */
  get text(): string {
    const root = this.root as MimePart;
    const charset = parseContentType(root.headers.get("content-type") ?? "").parameters.get("charset");
    this.#text ??= decodeXmlText(contentOf(this.#bytes, root), charset);
    return this.#text;
  }

  /** The parts other than the envelope and those that the envelope has included so far. */
  get attachments(): XmlAttachment[] {
    this.#attachments ??= this.parts.map((part) => ({
      id: bareId(part.headers.get("content-id")) ?? part.headers.get("content-location") ?? "",
      contentType: part.headers.get("content-type") ?? "text/plain",
      data: contentOf(this.#bytes, part),
    }));
    return this.#attachments.filter((_, index) => {
      const part = this.parts[index] as MimePart;
      return part !== this.root && !this.#included.has(part);
    });
  }

  find(ids: readonly string[]): MimePart | undefined {
    return ids.map((id) => this.#byId.get(id)).find((part) => part !== undefined);
  }

  /** Returns a reader on the envelope, with included parts inlined. An incomplete part reads as empty. */
  reader(): XmlReader {
    const { maxMessageSize } = this.#limits;
    let size = 0;
    return new XopReader(this.text, this.#limits, (ids) => {
      const part = this.find(ids);
      if (part === undefined) throw notMime(`it has no part with the id ${JSON.stringify(ids[0]?.slice(0, 80))}`);
      this.#included.add(part);
      // Many elements may name one part.
      size += (part.end ?? part.start) - part.start;
      if (size > maxMessageSize)
        throw new LimitError("The message's expanded size in bytes", "maxMessageSize", maxMessageSize);
      return contentOf(this.#bytes, part);
    });
  }
}
