import { startTimer, TimeoutError, toError } from "@indigojs/core";
import { TransactionError, type TransactionRecord } from "@indigojs/core/transactions";
import type { Resources } from "./resources.ts";
import type { Order, Vote } from "./wire.ts";

/** Another manager in a transaction. */
export interface Party {
  /** What it must show in each message. No one else is given it. */
  readonly secret: string;
  /** Its endpoint reference, as text. */
  readonly address: string;
  /** Where to connect, as the address policy allowed. */
  readonly via: string;
}

/** A participant that has registered here. */
export interface Subordinate extends Party {
  readonly volatile?: boolean | undefined;
  state: "active" | "asked" | "prepared" | "done";
}

/** What the log holds of a branch. */
export interface SavedBranch {
  readonly superior: Party | undefined;
  readonly subordinates: readonly Party[];
  readonly resources: readonly string[];
}

/** A branch's way to the world. */
export interface BranchHost {
  readonly retryIntervalMs: number;
  /** Never rejects. What matters is sent again until it is answered. */
  notify(party: Party, name: Order | Vote): Promise<void>;
  remember(branch: Branch, state: TransactionRecord["state"], saved: SavedBranch): Promise<void>;
  forget(branch: Branch): Promise<void>;
  report(error: Error): void;
  ended(branch: Branch): void;
}

const MAX_BACKOFF = 30;

/**
 * One manager's part of a transaction: two-phase commit with presumed abort (WS-AtomicTransaction 1.1, section 9).
 * It coordinates its own resources and its subordinates. With no superior it decides, and with one it votes.
 */
export class Branch {
  readonly key: string;
  readonly id: string;
  readonly resources: Resources;
  readonly subordinates: Subordinate[] = [];
  superior: Party | undefined;
  state: "active" | "preparing" | "deciding" | "prepared" | "committing" | "committed" | "aborted" = "active";
  /** The operations and calls that are under way within it. */
  busy = 0;
  /** Resolves when the outcome is certain: with the error, if it is to abort. */
  readonly decided: Promise<TransactionError | undefined>;
  /** Resolves when nothing is left to do. */
  readonly finished: Promise<void>;
  readonly #host: BranchHost;
  readonly #controller = new AbortController();
  #decide!: (error?: TransactionError) => void;
  #finish!: () => void;
  readonly #pauses = new Set<() => void>();
  #expiry: NodeJS.Timeout | undefined;
  #expiresAt = Infinity;
  #completing = false;
  #logged: Promise<void> | undefined;
  #halted = false;

  constructor(key: string, id: string, resources: Resources, host: BranchHost) {
    this.key = key;
    this.id = id;
    this.resources = resources;
    this.#host = host;
    this.decided = new Promise((resolve) => {
      this.#decide = resolve;
    });
    this.finished = new Promise((resolve) => {
      this.#finish = resolve;
    });
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get remainingMs(): number {
    return Math.max(1, this.#expiresAt - performance.now());
  }

  /** Once a branch has voted, or is logging its decision, it may no longer abort by itself. */
  get mayAbort(): boolean {
    return this.state === "active" || this.state === "preparing";
  }

  expireIn(timeoutMs: number): void {
    this.#expiresAt = performance.now() + timeoutMs;
    this.#expiry = startTimer(timeoutMs, () => {
      const silent = this.subordinates.filter(({ state }) => state === "asked").map(({ via }) => via);
      const why = silent.length > 0 ? `No vote came from ${silent.join(", ")}` : "It was not complete";
      this.abort(new TimeoutError(`${why} within its timeoutMs of ${Math.round(timeoutMs)}.`));
    });
  }

  /** Throws unless work can still be done in it. */
  checkActive(): void {
    if (this.state === "aborted") throw this.signal.reason;
    if (this.state !== "active")
      throw new TransactionError(
        "TRANSACTION_REQUIRED",
        `The transaction ${this.id} is ending, and takes no more work. Await all work within it.`,
      );
  }

  /** Goes on from a record in the log. */
  resume(state: TransactionRecord["state"], { superior, subordinates }: SavedBranch): void {
    this.superior = superior;
    this.subordinates.push(...subordinates.map((party) => ({ ...party, state: "prepared" as const })));
    this.#completing = true;
    this.#logged = Promise.resolve();
    void (state === "prepared" ? this.#awaitOutcome() : this.#commit());
  }

  /** Begins the first phase. */
  complete(): void {
    if (this.#completing || this.state !== "active") return;
    this.#completing = true;
    this.#prepare().catch((thrown) => this.abort(toError(thrown)));
  }

  /** A message from the superior. */
  ordered(order: Order): void {
    if (order === "Prepare") {
      if (this.state === "prepared") this.#tell("Prepared");
      else this.complete();
    } else if (order === "Commit") {
      if (this.state === "prepared") void this.#commit();
      else this.abort(new Error("Its coordinator sent Commit before it had voted."));
    } else if (this.mayAbort || this.state === "prepared")
      void this.#rollBack(new Error("Its coordinator rolled it back."));
  }

  /** A message from a subordinate. One that does not fit the state is a late copy, and changes nothing. */
  voted(subordinate: Subordinate, vote: Vote): void {
    const { state, via } = subordinate;
    const undecided = state === "active" || state === "asked";
    if (vote === "Prepared") {
      if (state === "asked") subordinate.state = "prepared";
      else if (state === "active") this.abort(new Error(`The participant ${via} voted before it was asked.`));
      else if (this.state === "committing" && state === "prepared") void this.#host.notify(subordinate, "Commit");
    } else if (vote === "Committed" ? this.state === "committing" : undecided) {
      subordinate.state = "done";
      if (vote === "Aborted") this.abort(new Error(`The participant ${via} aborted.`));
    }
    if (subordinate.state !== state) this.#wake();
  }

  /** Aborts it, unless that is no longer this branch's to say. */
  abort(cause: Error): void {
    if (this.mayAbort) void this.#rollBack(cause);
  }

  /** Stops all work and tells no one, as a crash would. What is in the log is taken up at the next start. */
  halt(cause: Error): void {
    this.#halted = true;
    this.abort(cause);
    this.#wake();
    const message = `The outcome of the transaction ${this.id} will be determined when its manager next starts. ${cause.message}`;
    this.#decide(new TransactionError("TRANSACTION_IN_DOUBT", message, { cause }));
    this.#finish();
  }

  async #prepare(): Promise<void> {
    // Volatile participants may bring in further ones while they prepare.
    await this.#collect(({ volatile }) => volatile === true);
    if (this.state !== "active") return;
    if (this.busy > 0) throw new Error("A call within it had not finished. Await every call.");
    this.state = "preparing";
    await Promise.all([this.resources.prepare(), this.#collect(() => true)]);
    if (!this.mayAbort) return;
    const { superior, resources } = this;
    const prepared = this.subordinates.filter(({ state }) => state === "prepared");
    if (prepared.length + resources.names.length === 0) {
      this.state = "committed";
      this.#decide();
      this.#end("ReadOnly");
      return;
    }
    const subordinates = prepared
      .filter(({ volatile }) => !volatile)
      .map(({ secret, address, via }) => ({ secret, address, via }));
    const saved = { superior, subordinates, resources: resources.names };
    if (superior) {
      this.#logged = this.#host.remember(this, "prepared", saved);
      await this.#logged;
      if (this.mayAbort) await this.#awaitOutcome();
      return;
    }
    // A write that fails may still have been made, and recovery would then commit. So there is no way back from here.
    this.state = "deciding";
    await this.#persist(() => this.#host.remember(this, "committing", saved));
    if (!this.#halted) await this.#commit();
  }

  #collect(chosen: (subordinate: Subordinate) => boolean): Promise<void> {
    const waiting = () =>
      this.subordinates.filter((each) => chosen(each) && (each.state === "active" || each.state === "asked"));
    return this.#repeat(
      () => this.mayAbort && waiting().length > 0,
      () => {
        for (const subordinate of waiting()) {
          subordinate.state = "asked";
          void this.#host.notify(subordinate, "Prepare");
        }
      },
    );
  }

  #awaitOutcome(): Promise<void> {
    this.state = "prepared";
    clearTimeout(this.#expiry);
    return this.#repeat(
      () => this.state === "prepared",
      () => this.#tell("Prepared"),
    );
  }

  async #commit(): Promise<void> {
    this.state = "committing";
    clearTimeout(this.#expiry);
    this.#decide();
    this.#wake();
    const owed = () => this.subordinates.filter(({ state }) => state === "prepared");
    const tell = (): void => {
      for (const subordinate of owed()) {
        void this.#host.notify(subordinate, "Commit");
        if (subordinate.volatile) subordinate.state = "done";
      }
    };
    await Promise.all([this.#persist(() => this.resources.commit()), this.#repeat(() => owed().length > 0, tell)]);
    await this.#persist(() => this.#host.forget(this));
    if (this.#halted) return;
    this.state = "committed";
    this.#end("Committed");
  }

  // Nothing here is tried again. A participant that is prepared asks, and the manager's sweep finds what is left.
  async #rollBack(cause: Error): Promise<void> {
    const error = new TransactionError(
      "TRANSACTION_ABORTED",
      `The transaction ${this.id} was rolled back. ${cause.message}`,
      { cause },
    );
    const report = (thrown: unknown): void => this.#host.report(toError(thrown));
    this.state = "aborted";
    clearTimeout(this.#expiry);
    this.#controller.abort(error);
    this.#decide(error);
    this.#wake();
    await Promise.all([
      ...this.subordinates.filter(({ state }) => state !== "done").map((each) => this.#host.notify(each, "Rollback")),
      this.resources.rollback().catch(report),
    ]);
    await this.#logged
      ?.catch(() => undefined)
      .then(() => this.#host.forget(this))
      .catch(report);
    this.#end("Aborted");
  }

  #tell(vote: Vote): void {
    if (this.superior) void this.#host.notify(this.superior, vote);
  }

  #end(vote: Vote): void {
    clearTimeout(this.#expiry);
    this.#host.ended(this);
    this.#tell(vote);
    this.#finish();
  }

  /** Sends at growing intervals, for as long as a condition holds. */
  async #repeat(needed: () => boolean, send: () => void): Promise<void> {
    for (let round = 0; needed() && !this.#halted; round++) {
      send();
      if (needed()) await this.#pause(round, needed);
    }
  }

  /** Tries a step until it succeeds. */
  async #persist(step: () => Promise<void>): Promise<void> {
    for (let round = 0; !this.#halted; round++) {
      try {
        return await step();
      } catch (thrown) {
        this.#host.report(toError(thrown));
        await this.#pause(round, () => true);
      }
    }
  }

  #pause(round: number, needed: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      const done = (): void => {
        clearTimeout(timer);
        this.#pauses.delete(check);
        resolve();
      };
      const check = (): void => {
        if (this.#halted || !needed()) done();
      };
      const timer = setTimeout(done, this.#host.retryIntervalMs * Math.min(2 ** round, MAX_BACKOFF));
      this.#pauses.add(check);
      check();
    });
  }

  #wake(): void {
    for (const check of this.#pauses) check();
  }
}
