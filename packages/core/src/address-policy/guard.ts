import { detached } from "@indigojs/xml";
import { type RemotePeer, remotePeer } from "../capabilities/remote-peer.ts";
import { CommunicationError } from "../errors.ts";
import type { Message } from "../message/message.ts";
import { type AddressPolicy, allowSender } from "./policy.ts";

const MAX_ADDRESS_LENGTH = 2048;

interface Allowed {
  readonly address: string;
  readonly via: string;
  readonly sender: string | undefined;
}

/** Enforces an address policy, and remembers the physical address of each address that it has allowed. */
export class AddressGuard {
  readonly #policy: AddressPolicy;
  readonly #schemes: readonly string[];
  readonly #capacity: number;
  // From the least recently used.
  readonly #allowed = new Map<string, Allowed>();

  /** @param capacity How many addresses it remembers. */
  constructor(policy: AddressPolicy | undefined, schemes: readonly string[], capacity = 16_384) {
    this.#policy = policy ?? allowSender;
    this.#schemes = schemes;
    this.#capacity = capacity;
  }

  /** Checks an address found in a message. Resolves with the address to connect to, or rejects with `ACCESS_DENIED`. */
  async check(
    address: string,
    source: string,
    message: Message,
    sender: RemotePeer | undefined = message.properties.get(remotePeer),
  ): Promise<string> {
    const refusal = (why: string): Error =>
      new CommunicationError("ACCESS_DENIED", `The ${source} address ${JSON.stringify(address.slice(0, 200))} ${why}`);
    const url = address.length <= MAX_ADDRESS_LENGTH && URL.canParse(address) ? new URL(address) : undefined;
    if (url === undefined || !this.#schemes.includes(url.protocol.slice(0, -1))) {
      const schemes = this.#schemes.join(" or ");
      throw refusal(`cannot be used. It must be a ${schemes} address of at most ${MAX_ADDRESS_LENGTH} characters.`);
    }
    const verdict = await this.#policy(url, { source, sender, message });
    if (verdict !== true && !(verdict instanceof URL)) {
      const rule = sender?.proxied
        ? "It came through a proxy, so by default no address is. To allow one"
        : "By default only the sender's own host is. To allow another";
      throw refusal(
        `is not allowed${sender ? ` for a message from ${sender.address}` : ""}. ${rule}, set addressPolicy to allowHosts(…) or to a function of your own.`,
      );
    }
    const via = verdict === true ? url.href : verdict.href;
    // A URL's href may be the very string that it was made from.
    this.#remember({ address: detached(address), via: detached(via), sender: sender?.address });
    return via;
  }

  /** Checks a received message's `ReplyTo` and `FaultTo`. */
  async checkReturnAddresses(message: Message): Promise<void> {
    const { replyTo, faultTo } = message.headers;
    if (replyTo && !replyTo.isAnonymous && !replyTo.isNone) await this.check(replyTo.uri, "ReplyTo", message);
    if (faultTo && !faultTo.isAnonymous && !faultTo.isNone) await this.check(faultTo.uri, "FaultTo", message);
  }

  /** Returns the address to connect to for an address that has already been allowed. */
  viaOf(address: string): string | undefined {
    const entry = this.#allowed.get(address);
    if (entry) this.#remember(entry);
    return entry?.via;
  }

  #remember(entry: Allowed): void {
    this.#allowed.delete(entry.address);
    if (this.#allowed.size >= this.#capacity) this.#allowed.delete(this.#leastNeeded(entry.sender));
    this.#allowed.set(entry.address, entry);
  }

  // A sender that invents addresses pushes out its own, and not those of others.
  #leastNeeded(sender: string | undefined): string {
    for (const [address, entry] of this.#allowed) if (entry.sender === sender) return address;
    return this.#allowed.keys().next().value as string;
  }
}
