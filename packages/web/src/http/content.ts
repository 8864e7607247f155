// The body of a request or a reply, and its format.

import { copyValue } from "@indigojs/contract";
import {
  ConfigurationError,
  type ContentType,
  type EncodedMessage,
  Key,
  Message,
  MessageBody,
  type MessageEncoder,
  type MessageVersion,
  parseContentType,
  type TypedValue,
} from "@indigojs/core";
import type { XmlLimits, XmlWriter } from "@indigojs/xml";

/** The format of a request or response body. */
export type WebFormat = "xml" | "json";

/**
 * The message property that sets the format of one response. It overrides `responseFormat` and automatic format selection.
 *
 * @example
 * ```ts
 * context.replyProperties.set(webFormat, "json");
 * ```
 */
export const webFormat: Key<WebFormat> = new Key("web format");

export const CONTENT_TYPES: Readonly<Record<WebFormat, string>> = {
  json: "application/json; charset=utf-8",
  xml: "application/xml; charset=utf-8",
};

export function formatOf(mediaType: string): WebFormat | undefined {
  return /[/+](json|xml)$/.exec(mediaType)?.[1] as WebFormat | undefined;
}

/** The format that an `Accept` header asks for, `"any"` when a wildcard comes first, or `undefined` for neither. */
export function acceptedFormat(accept: string): WebFormat | "any" | undefined {
  const ranges = accept.split(",").map((range) => parseContentType(range));
  const weight = ({ parameters }: ContentType): number => Number(parameters.get("q") ?? 1);
  return ranges
    .filter((range) => weight(range) > 0)
    .sort((a, b) => weight(b) - weight(a))
    .map(({ mediaType }) =>
      /^(?:\*|application|text)\/\*$/.test(mediaType)
        ? "any"
        : /^\w+\/(?:json|xml)$/.test(mediaType) && formatOf(mediaType),
    )
    .find(Boolean) as WebFormat | "any" | undefined;
}

/** Bytes with their type. Only an operation gives them a meaning. */
export class Content extends MessageBody {
  readonly bytes: Uint8Array;
  /** Of one that is sent: its header. Of one that was received: its media type. */
  readonly type: string;
  readonly charset: string | undefined;
  readonly limits: XmlLimits;

  constructor(bytes: Uint8Array | string = "", type = "", charset?: string, limits: XmlLimits = {}) {
    super();
    this.bytes = typeof bytes === "string" ? Buffer.from(bytes) : bytes;
    this.type = type;
    this.charset = charset;
    this.limits = limits;
  }

  override get isCaptured(): boolean {
    return true;
  }

  override get size(): number {
    return this.bytes.length;
  }

  // A log would show them with nothing masked.
  write(): void {
    throw new ConfigurationError("The body of a web message has no XML form below webProtocol().");
  }
}

/** A copy of a value. XML could not hold all that JSON can. */
class CopiedValue extends MessageBody {
  readonly #typed: TypedValue;
  readonly #size: number;

  constructor({ type, value }: TypedValue) {
    super();
    this.#typed = { type, value: copyValue(value) };
    this.#size = process.getBuiltinModule("node:v8").serialize(this.#typed.value).length;
  }

  override get typed(): TypedValue {
    return this.#typed;
  }

  override get isCaptured(): boolean {
    return true;
  }

  override get size(): number {
    return this.#size;
  }

  write(writer: XmlWriter): void {
    this.#typed.type.write(writer, this.#typed.value as never);
  }
}

export class WebMessageEncoder implements MessageEncoder {
  readonly messageVersion: MessageVersion;
  readonly contentType: string = CONTENT_TYPES.xml;
  readonly #limits: XmlLimits;

  constructor(version: MessageVersion, limits: XmlLimits) {
    this.messageVersion = version;
    this.#limits = limits;
  }

  accepts(): boolean {
    return true;
  }

  capture({ typed }: MessageBody): MessageBody | undefined {
    try {
      return typed && new CopiedValue(typed);
    } catch {
      // What cannot be measured, such as a function, fits no contract. XML's writer says where it is.
      return undefined;
    }
  }

  encode({ body }: Message): EncodedMessage {
    if (body instanceof Content) return { bytes: body.bytes, contentType: body.type };
    throw new ConfigurationError(
      "webEncoder() writes no SOAP. Put webProtocol() above it, or give the endpoint the behavior <webHttp>.",
    );
  }

  decode(bytes: Uint8Array, type?: ContentType): Message {
    const body = new Content(bytes, type?.mediaType, type?.parameters.get("charset"), this.#limits);
    return new Message({ version: this.messageVersion, body });
  }
}
