import { createHash } from "node:crypto";
import type { Enlistment, TransactionResource } from "@indigojs/core/transactions";

/** What the ids of all the work that one manager gives one resource begin with. */
export function prefixOf(manager: string, { name }: TransactionResource): string {
  return `indigo:${createHash("sha256").update(`${manager} ${name}`).digest("hex").slice(0, 16)}:`;
}

interface Share {
  readonly id: string;
  /** Absent after a restart, when the work is prepared already. */
  readonly enlistment?: Promise<Enlistment>;
  prepared?: Promise<void>;
}

/** The resources that one branch has enlisted. */
export class Resources {
  readonly #manager: string;
  readonly #key: string;
  readonly #shares = new Map<TransactionResource, Share>();

  constructor(manager: string, key: string, recovered: readonly TransactionResource[] = []) {
    this.#manager = manager;
    this.#key = key;
    for (const resource of recovered)
      this.#shares.set(resource, { id: this.#idFor(resource), prepared: Promise.resolve() });
  }

  get names(): string[] {
    return [...this.#shares.keys()].map(({ name }) => name);
  }

  async enlist(resource: TransactionResource, timeoutMs: number): Promise<unknown> {
    const id = this.#idFor(resource);
    if (!this.#shares.has(resource)) this.#shares.set(resource, { id, enlistment: resource.begin(id, timeoutMs) });
    return (await this.#shares.get(resource)?.enlistment)?.connection;
  }

  async prepare(): Promise<void> {
    for (const share of this.#shares.values())
      share.prepared ??= share.enlistment?.then((each) => each.prepare()) as Promise<void>;
    await Promise.all([...this.#shares.values()].map(({ prepared }) => prepared));
  }

  commit(): Promise<void> {
    return this.#finish((resource, { id }) => resource.commit(id));
  }

  rollback(): Promise<void> {
    return this.#finish(async (resource, { id, enlistment, prepared }) => {
      const begun = await enlistment?.catch(() => undefined);
      if (enlistment && !begun) return;
      if (!prepared) return begun?.abandon();
      // A prepare whose answer was lost may have succeeded.
      await prepared.catch(() => undefined);
      await resource.rollback(id);
    });
  }

  /** Takes a step with each resource, and then throws the first failure. Those that succeed are done with. */
  async #finish(step: (resource: TransactionResource, share: Share) => Promise<void>): Promise<void> {
    const results = await Promise.allSettled(
      [...this.#shares].map(async ([resource, share]) => {
        await step(resource, share);
        this.#shares.delete(resource);
      }),
    );
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }

  #idFor(resource: TransactionResource): string {
    return prefixOf(this.#manager, resource) + this.#key;
  }
}
