import type { DialogChange, DialogLease, StoreTransaction } from "../store/store.ts";
import type { Clock } from "./clock.ts";

type Lists = "put" | "attempts" | "remove" | "setAside" | "stage";

/** A change that is still being gathered. */
type Draft = { [K in Lists]: NonNullable<DialogChange[K]>[number][] } & {
  state?: string | undefined;
  end?: DialogChange["end"];
};

/** What a journal needs of its session. */
interface JournalOwner {
  /** The protocol's state at this moment. */
  save(): string;
  /** Some changes have become safe. */
  committed(): void;
  /** The store has failed. Nothing later will be kept. */
  broken(error: Error): void;
}

/** Gathers a session's changes, and hands them to the store once a tick, without waiting for the previous ones. */
export class Journal {
  readonly lease: DialogLease;
  writtenAt: number;
  readonly #clock: Clock;
  readonly #owner: JournalOwner;
  #draft: Draft | undefined;
  #sealed = false;
  #callbacks: (() => void)[] = [];
  #latest: Promise<void> = Promise.resolve();
  #next: Promise<void> | undefined;
  #announce: ((written: Promise<void>) => void) | undefined;

  constructor(lease: DialogLease, clock: Clock, owner: JournalOwner) {
    this.lease = lease;
    this.writtenAt = clock.now();
    this.#clock = clock;
    this.#owner = owner;
  }

  /** The change to add to. Asking for it also makes sure that the protocol's state is written. */
  edit(): Draft {
    if (this.#draft === undefined) {
      this.#draft = { put: [], attempts: [], remove: [], setAside: [], stage: [] };
      this.#clock.soon(() => this.#draft && !this.#sealed && this.submit());
    }
    return this.#draft;
  }

  /** Calls back when all so far is safe, and never if that fails. */
  after(callback: () => void): void {
    this.edit();
    this.#callbacks.push(callback);
  }

  /** Settles when all so far is safe, or has failed. */
  flushed(): Promise<void> {
    if (this.#draft === undefined || this.#sealed) return this.#latest;
    this.#next ??= new Promise((resolve) => {
      this.#announce = resolve;
    });
    return this.#next;
  }

  /** Keeps no more. The lease is about to be given up. */
  seal(): void {
    this.#sealed = true;
  }

  /** Hands over what has been gathered, as part of the application's transaction when there is one. */
  submit(transaction?: StoreTransaction): void {
    const change = { ...this.edit(), protocol: this.#owner.save() };
    const callbacks = this.#callbacks;
    this.#callbacks = [];
    this.#draft = undefined;
    this.writtenAt = this.#clock.now();
    this.#latest = (transaction ? transaction.commit(change) : this.lease.write(change)).then(() => {
      for (const callback of callbacks) callback();
      this.#owner.committed();
    });
    this.#latest.catch((error: Error) => this.#owner.broken(error));
    this.#announce?.(this.#latest);
    this.#next = this.#announce = undefined;
  }
}
