import type { MemoryAccount, Message } from "@indigojs/core";

/** An event that waits in the queues of any number of subscribers, and counts once in the memory budget. */
export class SharedEvent {
  readonly message: Message;
  readonly #account: MemoryAccount;
  #holders = 1;

  /** Its maker holds it. It throws when the budget has no room. */
  constructor(message: Message, account: MemoryAccount) {
    account.reserve("clientKept", message.size);
    this.message = message;
    this.#account = account;
  }

  hold(): void {
    this.#holders++;
  }

  release(): void {
    if (--this.#holders === 0) this.#account.add("clientKept", -this.message.size);
  }
}
