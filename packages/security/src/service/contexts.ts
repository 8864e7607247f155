import { type CallerIdentity, LimitError } from "@indigojs/core";
import type { SecurityContext } from "@indigojs/core/security";
import type { Token } from "../message/keyring.ts";
import { contextReference } from "../message/tokens.ts";
import type { Settings } from "../settings.ts";
import type { ContextGrant } from "../trust/wire.ts";

/** A context that a service has issued. */
export interface Context extends SecurityContext {
  /** Whether it came of a negotiation, and so stands for credentials. If not, it is a session. */
  readonly negotiated: boolean;
  readonly identity: CallerIdentity | undefined;
  /** The newest first. */
  keys: readonly ContextGrant[];
  lastUsed: number;
}

const KEPT_KEYS = 4;
// WCF's time for a negotiated token whose only use is to begin a conversation.
const TRANSITION_MS = 15 * 60_000;

/** The contexts of one listener. */
export class Contexts {
  readonly #settings: Settings;
  readonly #sessions = new Map<string, Context>();
  readonly #negotiated = new Map<string, Context>();

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  get sessions(): Iterable<Context> {
    return this.#sessions.values();
  }

  get(id: string): Context | undefined {
    return this.#sessions.get(id) ?? this.#negotiated.get(id);
  }

  /** One key of a context, while that is good. */
  token(id: string, instance: string | undefined): Token | undefined {
    const grant = this.get(id)?.keys.find((each) => each.instance === instance && Date.now() < each.expires);
    return grant && { kind: "context", ...grant };
  }

  issue(id: string, key: Uint8Array, identity: CallerIdentity | undefined, negotiated: boolean): ContextGrant {
    const { maxContexts, keyLifetimeMs, names, conversation } = this.#settings;
    const table = negotiated ? this.#negotiated : this.#sessions;
    if (table.size >= maxContexts) {
      if (!negotiated) throw new LimitError("The number of security contexts", "maxContexts", maxContexts);
      // No client ever cancels one of these, and a client whose token has gone negotiates again.
      table.delete(table.keys().next().value as string);
    }
    const lifetime = negotiated && conversation ? TRANSITION_MS : keyLifetimeMs;
    const grant = { id, instance: undefined, key, expires: Date.now() + lifetime };
    const reference = contextReference(names, id);
    table.set(id, { id, reference, negotiated, identity, keys: [grant], lastUsed: performance.now() });
    return grant;
  }

  /** Takes up a context that another process has issued or renewed. It counts as idle until a message has proved its key. */
  adopt({ id, negotiated, identity, keys }: Pick<Context, "id" | "negotiated" | "identity" | "keys">): void {
    const isNew = this.get(id) === undefined;
    if (isNew) this.issue(id, new Uint8Array(), identity, negotiated);
    Object.assign(this.get(id) as Context, { keys }, isNew && { lastUsed: -Infinity });
  }

  renew(context: Context, instance: string, key: Uint8Array): ContextGrant {
    const grant = { id: context.id, instance, key, expires: Date.now() + this.#settings.keyLifetimeMs };
    context.keys = [grant, ...context.keys].slice(0, KEPT_KEYS);
    return grant;
  }

  delete({ id }: Context): void {
    this.#sessions.delete(id);
  }

  /** Forgets the negotiated contexts whose keys have expired. */
  sweep(): void {
    for (const [id, { keys }] of this.#negotiated)
      if ((keys[0]?.expires ?? 0) <= Date.now()) this.#negotiated.delete(id);
  }
}
