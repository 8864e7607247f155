import { XmlElement } from "@indigojs/xml";
import { ProtocolError } from "../errors.ts";
import type { EndpointAddress } from "./address.ts";
import { MessageHeader } from "./header.ts";
import type { MessageVersion } from "./version.ts";

const NO_HEADERS: readonly MessageHeader[] = [];

function isParameter(header: MessageHeader): boolean {
  return header.isReferenceParameter;
}

function without(headers: readonly MessageHeader[], localName: string, namespace: string): MessageHeader[] {
  return headers.filter((header) => header.localName !== localName || header.namespace !== namespace);
}

/**
 * A message's headers. The WS-Addressing headers are fields, so each occurs once. Iteration yields the other headers.
 */
export class MessageHeaders implements Iterable<MessageHeader> {
  action: string | undefined;
  to: string | undefined;
  messageId: string | undefined;
  relatesTo: string | undefined;
  replyTo: EndpointAddress | undefined;
  faultTo: EndpointAddress | undefined;
  from: EndpointAddress | undefined;
  /**
   * Set if a signature covers the addressing headers. They are then stored as ordinary headers, and the fields are not
   * written.
   */
  sealed = false;
  // Replaced on each change, so that copies can share it.
  #others: readonly MessageHeader[] = NO_HEADERS;
  #unsigned: MessageHeaders | undefined;

  /**
   * The headers of a signed, received message that its signature does not cover. WCF leaves headers unsigned if the
   * contract does not declare them. Any intermediary could have written them, so they are kept separate and are not
   * forwarded.
   *
   * @example
   * ```ts
   * const tenant = context.message.headers.unsigned.find("Tenant", "urn:shop")?.element.text;
   * ```
   */
  get unsigned(): MessageHeaders {
    this.#unsigned ??= new MessageHeaders();
    return this.#unsigned;
  }

  /** The number of headers other than the addressing ones. */
  get size(): number {
    return this.#others.length;
  }

  add(header: MessageHeader | XmlElement): void {
    const added = header instanceof XmlElement ? new MessageHeader(header) : header;
    this.#others = this.#others.length === 0 ? [added] : [...this.#others, added];
  }

  /**
   * Returns the header with this name that is addressed to the ultimate receiver. Throws if there are two, or if there
   * is only an {@link unsigned} one.
   */
  find(localName: string, namespace: string): MessageHeader | undefined {
    const found = this.findAll(localName, namespace);
    if (found.length > 1) throw new ProtocolError(`The header {${namespace}}${localName} occurs more than once.`);
    if (found.length === 0 && this.#unsigned?.findAll(localName, namespace).length)
      throw new ProtocolError(
        `The header {${namespace}}${localName} is not signed, and the rest of its message is. Have its sender declare it in the contract, or read it from headers.unsigned.`,
      );
    return found[0];
  }

  /** Returns all headers with this name that are addressed to the ultimate receiver. */
  findAll(localName: string, namespace: string): MessageHeader[] {
    return this.#others.filter((h) => h.localName === localName && h.namespace === namespace && h.isForUs);
  }

  /** Removes every header of this name. */
  remove(localName: string, namespace: string): void {
    const others = this.#others;
    if (others.length > 1) this.#others = without(others, localName, namespace);
    else if (others[0]?.localName === localName && others[0].namespace === namespace) this.#others = NO_HEADERS;
  }

  /** Returns the `mustUnderstand` headers that no layer has marked as understood. */
  notUnderstood(): readonly MessageHeader[] {
    const all = this.#unsigned ? [...this.#others, ...this.#unsigned] : this.#others;
    if (all.length === 0) return NO_HEADERS;
    return all.filter((header) => header.mustUnderstand && !header.understood && header.isForUs);
  }

  /** Sets `to`, and replaces any earlier reference parameters with those of the address. */
  addressTo(address: EndpointAddress): void {
    this.to = address.isAnonymous ? undefined : address.uri;
    if (this.#others.some(isParameter)) this.#others = this.#others.filter((header) => !isParameter(header));
    for (const parameter of address.referenceParameters) {
      this.add(new MessageHeader(parameter, { isReferenceParameter: true }));
    }
  }

  /** Returns an independent copy. */
  clone(): MessageHeaders {
    return this.copyTo(new MessageHeaders());
  }

  /** @internal Replaces each header by a captured one, and returns about how many bytes they hold. */
  capture(version: MessageVersion | undefined): number {
    if (this.#others.length === 0) return 0;
    const captured = this.#others.map((header) => header.captured(version));
    this.#others = captured.map(([header]) => header);
    return captured.reduce((total, [, size]) => total + size, 0);
  }

  /** @internal */
  copyTo(copy: MessageHeaders): MessageHeaders {
    copy.action = this.action;
    copy.to = this.to;
    copy.messageId = this.messageId;
    copy.relatesTo = this.relatesTo;
    copy.replyTo = this.replyTo;
    copy.faultTo = this.faultTo;
    copy.from = this.from;
    copy.sealed = this.sealed;
    copy.#others = this.#others;
    copy.#unsigned = this.#unsigned?.clone();
    return copy;
  }

  [Symbol.iterator](): Iterator<MessageHeader> {
    return this.#others[Symbol.iterator]();
  }
}
