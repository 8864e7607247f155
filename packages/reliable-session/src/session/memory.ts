import { Backlog, MemoryAccount, type Message, memoryBudget, type SendingUse } from "@indigojs/core";

/** What a session's memory needs to know of the session. */
interface Holder {
  readonly isService: boolean;
  /** Whether all that it has received waits behind a gap. */
  isBehindGap(): boolean;
  giveUp(error: Error): void;
}

/** A session's part of the memory budget: what it has received and not handed out, and what it keeps for the peer. */
export class SessionMemory {
  readonly received: Backlog;
  readonly #sent: MemoryAccount;
  readonly #use: SendingUse;
  #ended = false;

  constructor({ isService, isBehindGap, giveUp: evict }: Holder) {
    this.#use = isService ? "serviceKept" : "clientKept";
    this.#sent = new MemoryAccount({ awaitingPeer: () => (isService ? this.#sent.bytes : 0), evict });
    this.received = new Backlog(
      new MemoryAccount({ awaitingPeer: () => (isBehindGap() ? this.received.bytes : 0), evict }),
    );
    this.received.bounded = true;
  }

  /** Whether a sender that can wait should, given the bytes of the messages that wait already. */
  isCrowded(waiting: number): boolean {
    return this.#sent.bytes - waiting > memoryBudget.limit / 8;
  }

  /** Counts a message that is kept for the peer, and returns its bytes. It throws when the budget has no room. */
  hold({ size }: Message): number {
    this.#sent.reserve(this.#use, size);
    return size;
  }

  free(bytes = 0): void {
    if (!this.#ended && bytes > 0) this.#sent.add(this.#use, -bytes);
  }

  end(owner: object): void {
    this.free(this.#sent.bytes);
    this.#ended = true;
    this.#sent.close();
    this.received.end(owner);
  }
}
