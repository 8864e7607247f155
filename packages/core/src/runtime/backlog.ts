import type { QueueMeter } from "../channel/queue.ts";
import { costOf, type Message } from "../message/message.ts";
import { MemoryAccount, memoryBudget, SMALL_COST } from "./memory-budget.ts";

// What has arrived on a channel that has ended can still be read, so it counts until it is read or collected.
const abandoned = new FinalizationRegistry<Backlog>((backlog) => backlog.clear());

/** Charges the memory budget for received messages that are waiting to be read. */
export class Backlog implements QueueMeter<object> {
  /** Whether the backlog is full once it holds a sixteenth of the budget. Use it for the backlog of a single peer. */
  bounded = false;
  readonly #account: MemoryAccount;
  #small = 0;

  constructor(account: MemoryAccount = new MemoryAccount()) {
    this.#account = account;
  }

  get bytes(): number {
    return this.#account.bytes;
  }

  get isFull(): boolean {
    return this.bounded && this.#account.bytes > memoryBudget.limit / 16;
  }

  enter(item: object): void {
    this.#add(costOf(item as Message));
  }

  leave(item: object): void {
    this.#add(-costOf(item as Message));
  }

  /** Marks the end of input. Messages that are never read are released when `owner` is garbage-collected. */
  end(owner: object): void {
    this.#account.close();
    if (this.bytes > 0) abandoned.register(owner, this);
  }

  clear(): void {
    this.#account.add("queued", -this.#small, true);
    this.#account.add("queued", -this.bytes, false);
    this.#small = 0;
  }

  #add(bytes: number): void {
    if (Math.abs(bytes) <= SMALL_COST) this.#small += bytes;
    this.#account.add("queued", bytes);
  }
}
