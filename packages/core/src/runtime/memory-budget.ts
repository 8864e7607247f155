import { getHeapStatistics } from "node:v8";
import { LimitError } from "@indigojs/xml";
import { checkPositive, reportAsLoss } from "../errors.ts";

/**
 * Why an outgoing message is in memory: a transport has not written it yet, or a protocol keeps it until it is
 * acknowledged. Both can apply to one message, so each has its own limit.
 */
export type SendingUse = "serviceUnsent" | "serviceKept" | "clientUnsent" | "clientKept";

/**
 * What memory is used for. A received message is `"arriving"`, then `"queued"`, and then `"working"` in its handler.
 */
export type MemoryUse = "arriving" | "queued" | "working" | SendingUse;

/** The limit on the memory that all channels in the process use together. */
export interface MemoryBudget {
  /** The limit in bytes. You can change it at any time. Default: a quarter of the heap limit. */
  limit: number;
  readonly used: number;
}

/** An object that holds memory on behalf of a peer, and can be ended to reclaim it. */
export interface MemoryHolder {
  /** Returns the number of bytes that only the peer can free, by sending or by reading. */
  awaitingPeer(): number;
  evict(error: Error): void;
}

/** A message that costs no more than this has a share of its own, so that large ones cannot keep it out. */
export const SMALL_COST: number = 128 * 1024;
const ROUND_MS = 1000;
const STALLED_ROUNDS = 3;

let limit = Math.floor(getHeapStatistics().heap_size_limit / 4);
let used = 0;
let usedBySmall = 0;
const held: Record<MemoryUse, number> = {
  arriving: 0,
  queued: 0,
  working: 0,
  serviceUnsent: 0,
  serviceKept: 0,
  clientUnsent: 0,
  clientKept: 0,
};
// The accounts that hold enough to be worth ending.
const notable = new Set<MemoryAccount>();
const waiters = new Set<() => boolean>();
let finisher: MemoryAccount | undefined;
let waking = false;
let round = 0;
let roundPlanned = false;

/**
 * The process's memory budget. When it is exceeded, hosts stop reading or respond with 503, and end the sessions that
 * use the most memory.
 *
 * @example
 * ```ts
 * memoryBudget.limit = 256 * 1024 * 1024;
 * ```
 */
export const memoryBudget: MemoryBudget = {
  get limit() {
    return limit;
  },
  set limit(bytes) {
    checkPositive("memoryBudget", { limit: bytes ?? 0 }, "limit");
    limit = bytes;
    wakeSoon();
  },
  get used() {
    return used;
  },
};

/** Creates the error for work that does not fit in the memory budget. */
export function overBudget(what: string): LimitError {
  return reportAsLoss(new LimitError(`The memory held in this process, ${what},`, "memoryBudget.limit", limit));
}

/** Calls `retry` whenever memory has been freed, until it returns true. */
export function whenMemoryFrees(retry: () => boolean): void {
  waiters.add(retry);
  planRound();
}

/**
 * Whether hosts may read any message. Clients' unsent messages do not count, since they may be waiting for one of those
 * hosts to read.
 */
export function hasRoomToRead(): boolean {
  return used - held.clientUnsent - held.clientKept <= limit;
}

/** Whether the handler of a received message may start. It looks only downstream, which is what handlers add to. */
export function mayStartWork(cost: number): boolean {
  const downstream = heldDownstream();
  return downstream + cost <= limit || downstream <= limit / 8 || isSmallEnough(cost);
}

/** One holder's share of the {@link memoryBudget}. */
export class MemoryAccount {
  #holder: MemoryHolder | undefined;
  #bytes = 0;
  #sendingUse: SendingUse | undefined;
  #freedInRound = round;

  constructor(holder?: MemoryHolder) {
    this.#holder = holder;
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** Charges memory to the account, or releases it if `bytes` is negative. */
  add(use: MemoryUse, bytes: number, small: boolean = Math.abs(bytes) <= SMALL_COST): void {
    const before = this.#bytes;
    this.#bytes += bytes;
    used += bytes;
    // Every received message passes these two, and a named property is much faster to change than `held[use]`.
    if (use === "queued") held.queued += bytes;
    else if (use === "working") held.working += bytes;
    else held[use] += bytes;
    if (small && (use === "queued" || use === "working")) usedBySmall += bytes;
    if (bytes < 0) {
      this.#freedInRound = round;
      if (before > SMALL_COST && this.#bytes <= SMALL_COST) notable.delete(this);
      if (waiters.size > 0) wakeSoon();
    } else if (before <= SMALL_COST && this.#bytes > SMALL_COST) {
      this.#freedInRound = round;
      notable.add(this);
    }
  }

  /**
   * Charges memory for an outgoing message, or throws if there is no room. A service first ends sessions that hold
   * more. A single message larger than the whole budget can still be sent if little else is waiting.
   */
  reserve(use: SendingUse, bytes: number): void {
    this.#sendingUse = use;
    while (held[use] + bytes > limit && held[use] > limit / 8) {
      const heavy = [...notable].filter((each) => each.#sendingUse === use);
      const heldByLight = heavy.reduce((rest, each) => rest - each.#bytes, held[use]);
      if (this.#bytes + bytes <= SMALL_COST && heldByLight <= limit / 2) break;
      const [heaviest] = heavy.filter((each) => each.#holder).sort((a, b) => b.#bytes - a.#bytes);
      if (use.startsWith("client") || heaviest === undefined || heaviest.#bytes <= this.#bytes)
        throw overBudget("with the messages that wait to be sent");
      heaviest.#evict();
    }
    this.add(use, bytes);
  }

  /**
   * Returns whether more of a message can be read. If partial messages fill the budget, they finish one at a time.
   *
   * @param cost What the whole message will cost, as far as that is known.
   */
  mayRead(cost: number): boolean {
    if (hasRoomToRead() || isSmallEnough(cost)) return true;
    if (held.queued + heldDownstream() > limit / 8) return false;
    if (finisher === undefined) {
      finisher = this;
      this.#freedInRound = round;
    }
    return finisher === this;
  }

  /** Restarts stall detection, because the peer has had no chance to make progress until now. */
  restartClock(): void {
    this.#freedInRound = round;
  }

  /** Call this when the message being read is complete or has been abandoned. */
  doneReading(): void {
    if (finisher !== this) return;
    finisher = undefined;
    wakeSoon();
  }

  /** Call this when the holder ends. Memory that is still charged stays charged until it is released. */
  close(): void {
    this.#holder = undefined;
    this.doneReading();
  }

  /**
   * While stalled holders fill the budget, ends them, largest first. A holder is stalled if its peer has freed nothing
   * for several rounds.
   */
  static endStalled(): void {
    const isStalled = (account: MemoryAccount): boolean => round - account.#freedInRound > STALLED_ROUNDS;
    if (finisher && isStalled(finisher)) finisher.#evict();
    const stalled = [...notable]
      .filter(isStalled)
      .map((account) => ({ account, bytes: account.#holder?.awaitingPeer() ?? 0 }))
      .sort((a, b) => b.bytes - a.bytes);
    let sum = stalled.reduce((total, { bytes }) => total + bytes, 0);
    for (const { account, bytes } of stalled) {
      if (sum <= limit / 4) return;
      sum -= bytes;
      account.#evict();
    }
  }

  #evict(): void {
    const holder = this.#holder;
    this.close();
    holder?.evict(overBudget("of which this peer held the most"));
  }
}

/** The memory charged for one message. It can grow, such as when values are read from the message. */
export class Charge {
  readonly #account: MemoryAccount;
  readonly #use: MemoryUse;
  readonly #small: boolean;
  #bytes = 0;
  #released = false;

  constructor(account: MemoryAccount, use: MemoryUse, bytes: number) {
    this.#account = account;
    this.#use = use;
    this.#small = bytes <= SMALL_COST;
    this.add(bytes);
  }

  add(bytes: number): void {
    if (this.#released) return;
    this.#bytes += bytes;
    this.#account.add(this.#use, bytes, this.#small);
  }

  release(): void {
    this.add(-this.#bytes);
    this.#released = true;
  }
}

/**
 * Charges memory for a reply that its client has not read yet, and returns a function that releases it. `evict` is
 * called, possibly synchronously, if the budget cannot hold the reply.
 */
export function holdReply(bytes: number, evict: (error: Error) => void): () => void {
  const release = (): void => {
    account.add("serviceUnsent", -account.bytes);
    account.close();
  };
  const end = (error: Error): void => {
    release();
    evict(error);
  };
  const account: MemoryAccount = new MemoryAccount({ awaitingPeer: () => account.bytes, evict: end });
  try {
    account.reserve("serviceUnsent", bytes);
  } catch (thrown) {
    end(thrown as Error);
  }
  return release;
}

function isSmallEnough(cost: number): boolean {
  return cost <= SMALL_COST && usedBySmall <= limit / 2;
}

function heldDownstream(): number {
  return held.working + held.serviceUnsent + held.serviceKept;
}

function wakeSoon(): void {
  if (waking || waiters.size === 0) return;
  waking = true;
  setImmediate(() => {
    waking = false;
    // One that goes on and must wait again joins the back of the line.
    for (const retry of [...waiters]) {
      waiters.delete(retry);
      if (!retry()) waiters.add(retry);
    }
  });
}

// Rounds pass only while someone waits, so a peer that is slow while there is room for all is left alone.
function nextRound(): void {
  roundPlanned = false;
  if (waiters.size === 0) return;
  round++;
  MemoryAccount.endStalled();
  wakeSoon();
  planRound();
}

function planRound(): void {
  if (!roundPlanned) setTimeout(nextRound, ROUND_MS);
  roundPlanned = true;
}
