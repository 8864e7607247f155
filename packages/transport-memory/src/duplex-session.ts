import {
  BaseDuplexSession,
  type EncodedMessage,
  type EndpointAddress,
  type Message,
  type PreparedMessage,
  toError,
} from "@indigojs/core";
import { Codec, connect, lost, type Side } from "./network.ts";

/** Either end of a duplex session. */
export class MemoryDuplexSession extends BaseDuplexSession {
  readonly #codec: Codec;
  readonly #via: string | undefined;
  #peer: MemoryDuplexSession | undefined;

  /** The client's end has an address to connect to. */
  constructor(side: Side, to?: EndpointAddress, via?: string) {
    super(`The session with ${via ?? "a client in memory"}`, side.context.timeouts, to, side.options);
    this.#codec = new Codec(side, true);
    this.#via = via;
  }

  protected override onOpen(): void {
    if (this.#via === undefined) return;
    this.#peer = connect<MemoryDuplexSession>(this.#via, "duplex-session");
    this.#peer.#peer = this;
  }

  protected write(message: Message): boolean {
    return this.#pass(this.#codec.encode(message));
  }

  protected override prepare(message: Message): PreparedMessage {
    const encoded = this.#codec.encode(message);
    return { size: encoded.bytes.length, write: () => this.#pass(encoded) };
  }

  #pass(encoded: EncodedMessage): boolean {
    const peer = this.#peer as MemoryDuplexSession;
    try {
      if (peer.incoming.push(peer.#codec.decode(encoded))) return true;
    } catch (thrown) {
      // The two dictionaries may now differ, so the session cannot go on.
      peer.fault(toError(thrown));
      throw thrown;
    }
    void peer.incoming.space().then(() => this.writable());
    return false;
  }

  protected writeEnd(): void {
    this.#peer?.peerDone();
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    // An end that closes without ever having opened has not said that it is done.
    if (error || !this.#peer?.incoming.isEnded) this.#peer?.fault(lost());
  }
}
