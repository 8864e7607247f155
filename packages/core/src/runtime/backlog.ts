import type { QueueMeter } from "../channel/queue.ts";
import { costOf, type Message } from "../message/message.ts";
import { MemoryAccount, memoryBudget, SMALL_COST } from "./memory-budget.ts";

// What has arrived on a channel that has ended can still be read, so it counts until it is read or collected.
const abandoned = new FinalizationRegistry<Backlog>((backlog) => backlog.clear());

/** Counts in the memory budget the received messages that wait to be read. */
export class Backlog implements QueueMeter<object> {
  /** Whether it counts as full once it holds a sixteenth of the budget. It suits the backlog of one peer. */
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

  /** Says that nothing more will enter. What is left is freed when its owner is collected, if it is never read. */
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
