import { defineOptions, option } from "@indigojs/core";
import { joinTransaction } from "../dialog/unit.ts";
import { GroupCommit, type LeasedChange } from "./group-commit.ts";
import {
  ABANDONED,
  type ClaimedDialog,
  type ClaimOptions,
  type DialogFilter,
  type DialogKey,
  type DialogLease,
  type DialogRecord,
  type DialogStore,
  type DialogSummary,
  type MessageKey,
  type SetAsideMessage,
  type StoredMessage,
  StoreError,
} from "./store.ts";

interface Kept {
  record: DialogRecord;
  readonly messages: Map<string, StoredMessage>;
  updatedAt: number;
  holder: object | undefined;
}

const dialogName = ({ side, id }: DialogKey): string => `${side} ${id}`;
const messageName = ({ box, number }: MessageKey): string => `${box} ${number}`;
const nothing = (): undefined => undefined;

class MemoryStore implements DialogStore<undefined> {
  readonly #dialogs = new Map<string, Kept>();
  readonly #leased = new WeakMap<object, Kept>();
  readonly #setAside = new Map<number, SetAsideMessage>();
  readonly #maxSetAside: number;
  readonly #commits = new GroupCommit<object, undefined>({
    begin: () => ({
      connection: undefined,
      mark: nothing,
      keep: nothing,
      undo: nothing,
      abandon: nothing,
      commit: (changes) => void this.#apply(changes),
    }),
    explain: (cause) => new StoreError("STORE_UNAVAILABLE", cause.message, { cause }),
  });
  #keys = 0;

  constructor(maxSetAside: number) {
    this.#maxSetAside = maxSetAside;
  }

  async create(record: DialogRecord): Promise<DialogLease<undefined>> {
    if (this.#dialogs.has(dialogName(record)))
      throw new StoreError("STORE_LOCKED", `The store has a dialog ${record.id} already.`);
    const kept = { record, messages: new Map(), updatedAt: Date.now(), holder: undefined };
    this.#dialogs.set(dialogName(record), kept);
    return this.#lease(kept);
  }

  async claim(key: DialogKey, options?: ClaimOptions): Promise<ClaimedDialog<undefined> | "in-use" | undefined> {
    const kept = this.#dialogs.get(dialogName(key));
    if (kept === undefined || kept.record.address !== (options?.address ?? kept.record.address)) return undefined;
    if (kept.holder) return "in-use";
    return { lease: this.#lease(kept), record: kept.record, messages: inOrder(kept) };
  }

  async list(filter: DialogFilter = {}): Promise<DialogSummary[]> {
    const all = [...this.#dialogs.values()].map(
      ({ record: { side, id, address, state }, messages, updatedAt, holder }) => {
        const incoming = [...messages.values()].filter(({ box }) => box === "in").length;
        return {
          side,
          id,
          address,
          state,
          inUse: !!holder,
          incoming,
          outgoing: messages.size - incoming,
          updatedAt: new Date(updatedAt),
        };
      },
    );
    return all
      .filter(
        (dialog) =>
          (["side", "address", "inUse"] as const).every((name) => (filter[name] ?? dialog[name]) === dialog[name]) &&
          (!filter.waiting || dialog.incoming > 0),
      )
      .slice(-(filter.latest ?? Infinity));
  }

  async listSetAside({
    after = 0,
    limit = 100,
  }: Parameters<DialogStore["listSetAside"]>[0] = {}): Promise<SetAsideMessage[]> {
    return [...this.#setAside.values()].filter(({ key }) => key > after).slice(0, limit);
  }

  async discard(key: number): Promise<boolean> {
    return this.#setAside.delete(key);
  }

  async sweep(): Promise<number> {
    const abandoned = [...this.#dialogs.values()].filter(
      (kept) => !kept.holder && kept.updatedAt + kept.record.lifetimeMs < Date.now(),
    );
    for (const kept of abandoned) this.#end(kept, ABANDONED);
    return abandoned.length;
  }

  transaction(): Promise<undefined> {
    return joinTransaction(this);
  }

  async close(): Promise<void> {
    await this.#commits.idle();
    for (const kept of this.#dialogs.values()) {
      if (kept.holder)
        this.#commits.spoil(kept.holder, new StoreError("STORE_UNAVAILABLE", "The store has been closed."));
      kept.holder = undefined;
    }
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #lease(kept: Kept): DialogLease<undefined> {
    const lease = {};
    kept.holder = lease;
    this.#leased.set(lease, kept);
    const free = (): void => {
      if (kept.holder !== lease) return;
      kept.holder = undefined;
      kept.updatedAt = Date.now();
    };
    return Object.assign(lease, this.#commits.serve(lease, free));
  }

  #held(lease: object): Kept {
    const kept = this.#leased.get(lease);
    if (kept?.holder === lease) return kept;
    throw new StoreError("LEASE_LOST", "The dialog has ended, or has been released.");
  }

  #apply(changes: readonly LeasedChange<object>[]): void {
    // Nothing here can be undone, so all that can fail comes first.
    const steps = changes.map(({ lease, change }) => ({
      change,
      kept: this.#held(lease),
      staged: change.stage?.map(({ lease: other, message }) => [this.#held(other), message] as const),
    }));
    for (const { kept, change, staged } of steps) {
      const { messages } = kept;
      kept.record = { ...kept.record, protocol: change.protocol, state: change.state ?? kept.record.state };
      kept.updatedAt = Date.now();
      for (const message of change.put ?? []) messages.set(messageName(message), message);
      for (const { number, attempts } of change.attempts ?? []) {
        const message = messages.get(messageName({ box: "in", number }));
        if (message) messages.set(messageName(message), { ...message, attempts });
      }
      for (const key of change.remove ?? []) messages.delete(messageName(key));
      for (const key of change.setAside ?? []) this.#putAside(kept, key, key.reason);
      for (const [other, message] of staged ?? []) other.messages.set(messageName(message), message);
      if (change.end) this.#end(kept, change.end.reason);
    }
  }

  #putAside({ record: { side, id, address }, messages }: Kept, { box, number }: MessageKey, reason: string): void {
    const message = messages.get(messageName({ box, number }));
    if (message === undefined) return;
    const key = ++this.#keys;
    messages.delete(messageName(message));
    this.#setAside.set(key, { key, side, id, address, box, number, reason, text: message.text, at: new Date() });
    this.#setAside.delete(key - this.#maxSetAside);
  }

  #end(kept: Kept, reason: string | undefined): void {
    if (reason !== undefined) for (const message of inOrder(kept)) this.#putAside(kept, message, reason);
    kept.holder = undefined;
    this.#dialogs.delete(dialogName(kept.record));
  }
}

function inOrder({ messages }: Kept): StoredMessage[] {
  return [...messages.values()].sort((a, b) => a.box.localeCompare(b.box) || a.number - b.number);
}

/** The options of {@link memoryStore}. */
export interface MemoryStoreOptions {
  /** How many of the most recent set-aside messages to keep. Default 1,024. */
  readonly maxSetAside?: number | undefined;
}

const OPTIONS = defineOptions<MemoryStoreOptions>({ maxSetAside: option.positive });

/**
 * Returns an in-memory store, for tests. Its dialogs outlive their channels and hosts, but not the process. Like a
 * durable store, it supports transactions and set-aside messages.
 *
 * @example
 * ```ts
 * netTcp({ security: "none", reliable: reliableSession({ store: memoryStore() }) });
 * ```
 */
export function memoryStore(options: MemoryStoreOptions = {}): DialogStore<undefined> {
  OPTIONS.check("memoryStore()", options);
  return new MemoryStore(options.maxSetAside ?? 1024);
}
