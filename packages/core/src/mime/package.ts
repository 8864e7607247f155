import { decodeXmlText, LimitError, type TextXmlOptions, type XmlAttachment, type XmlReader } from "@indigojs/xml";
import { type ContentType, parseContentType } from "../content-type.ts";
import { Boundary, bareId, contentOf, type MimePart, notMime, readHeaders } from "./parts.ts";
import { XopReader } from "./xop.ts";

/** What bounds a package. */
export interface PackageLimits extends TextXmlOptions {
  readonly maxParts: number;
  readonly maxMessageSize: number;
}

/** A received multipart message, or its first bytes. */
export class XopPackage {
  readonly boundary: Boundary;
  readonly parts: readonly MimePart[];
  /** Whether its last delimiter has come. */
  readonly complete: boolean;
  /** The part that holds the envelope, once all of it has come. */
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

  /** Where a transport has no content type for each message, MIME headers lead the bytes. It gives `undefined` until those have come. */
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

  /** The parts that are neither the envelope nor, as far as that has been read, included in it. */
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

  /** Reads the envelope, with the parts in their places. One that has not ended reads as empty. */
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
