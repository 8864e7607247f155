import { BaseDuplexSession, type EndpointAddress, type Message, toError } from "@indigojs/core";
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
    const peer = this.#peer as MemoryDuplexSession;
    const encoded = this.#codec.encode(message);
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
