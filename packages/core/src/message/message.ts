import { TextXmlWriter, type XmlElement, type XmlReader } from "@indigojs/xml";
import { defineOptions, option } from "../element/options.ts";
import { Properties } from "../properties.ts";
import { markCopy } from "../same-copy.ts";
import type { EndpointAddress } from "./address.ts";
import { FaultBody, MessageBody } from "./body.ts";
import { writeEnvelope } from "./envelope-writer.ts";
import { Fault, type FaultError } from "./fault.ts";
import type { MessageHeader } from "./header.ts";
import { MessageHeaders } from "./headers.ts";
import { defaultFaultAction, type MessageVersion, messageVersion } from "./version.ts";

const DEFAULT_VERSION = messageVersion();

/** The options for creating a {@link Message}. */
export interface MessageInit {
  readonly action?: string | undefined;
  /** The body. A string is parsed as XML. */
  readonly body?: MessageBody | Fault | XmlElement | string | undefined;
  readonly to?: string | undefined;
  readonly headers?: Iterable<MessageHeader | XmlElement> | undefined;
  /** The message version. Default: SOAP 1.2 with WS-Addressing 1.0. */
  readonly version?: MessageVersion | undefined;
}

const MESSAGE_INIT = defineOptions<MessageInit>({
  action: option.any,
  body: option.any,
  to: option.any,
  headers: option.any,
  version: option.any,
});

/**
 * A SOAP message: a version, headers, local properties and a lazy body. An encoder writes every message in the
 * encoder's own version, so a message received on one binding can be sent on another.
 *
 * @example
 * ```ts
 * const message = new Message({ action: "urn:shop/Order", body: "<order><qty>2</qty></order>" });
 * const reply = await channel.request(message);
 * ```
 */
export class Message {
  static {
    markCopy(Message);
  }

  /** The version in which the message was received or created. */
  readonly version: MessageVersion;
  headers: MessageHeaders = new MessageHeaders();
  body: MessageBody;
  /**
   * On a received message: opens a reader on the original envelope, as needed to verify a signature. Not set on a
   * clone.
   */
  source: (() => XmlReader) | undefined;
  /** The approximate size in bytes, for the memory budget. For a received message, this is after decompression. */
  size = 0;
  #properties: Properties | undefined;

  constructor(init: MessageInit = {}) {
    MESSAGE_INIT.checkSpelling("A message", init);
    const { body, headers } = init;
    this.version = init.version ?? DEFAULT_VERSION;
    this.headers.action = init.action;
    this.headers.to = init.to;
    if (headers) for (const header of headers) this.headers.add(header);
    if (body instanceof MessageBody) this.body = body;
    else if (body instanceof Fault) this.body = new FaultBody(body);
    else this.body = body === undefined ? MessageBody.empty : MessageBody.xml(body);
  }

  /** Values for other layers in this process. They are not sent. */
  get properties(): Properties {
    this.#properties ??= new Properties();
    return this.#properties;
  }

  /** The SOAP fault in the body, if any. */
  get fault(): Fault | undefined {
    return this.body.fault;
  }

  /** Creates a reply that relates to this message's `MessageID`, and is addressed to its `ReplyTo` or `FaultTo`. */
  createReply(init: Omit<MessageInit, "to" | "version"> = {}): Message {
    return this.addressReply(new Message({ ...init, version: this.version }));
  }

  /** Creates a reply that contains a fault. */
  createFault(error: FaultError, action: string | undefined = error.action): Message {
    return this.createReply({
      action: action ?? defaultFaultAction(this.version),
      body: error.fault,
      headers: error.headers,
    });
  }

  /** Addresses an existing message as the reply to this one, and returns it. */
  addressReply(reply: Message): Message {
    const { messageId, replyTo, faultTo } = this.headers;
    const destination: EndpointAddress | undefined = (reply.fault && faultTo) ?? replyTo;
    reply.headers.relatesTo = messageId;
    if (destination) reply.headers.addressTo(destination);
    else reply.headers.to = undefined;
    return reply;
  }

  /** Returns a copy that has its own headers and properties, and shares the body. */
  clone(): Message {
    const copy = new Message({ version: this.version, body: this.body });
    this.headers.copyTo(copy.headers);
    copy.size = this.size;
    if (this.#properties) copy.#properties = new Properties(this.#properties);
    return copy;
  }

  /** Returns the envelope as text XML, without any attachments. */
  toString(): string {
    const writer = new TextXmlWriter([]);
    writeEnvelope(writer, this);
    return writer.toString();
  }
}

/** The message of what a channel has received. */
export function messageOf(item: Message | { readonly message: Message }): Message {
  return item instanceof Message ? item : item.message;
}

const OVERHEAD = 1024;

/** Returns the memory budget cost of a received message of this size: its text, plus the strings parsed from it. */
export function costOfBytes(size: number): number {
  return OVERHEAD + 2 * size;
}

/** Returns the memory budget cost of a received message or request. */
export function costOf(item: Message | { readonly message: Message }): number {
  return costOfBytes(messageOf(item)?.size ?? 0);
}
