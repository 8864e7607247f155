import { type BuildContext, type Message, startTimer } from "@indigojs/core";
import { dialogs, keptForDialogs } from "@indigojs/core/dialogs";
import { handOver, type Sighting } from "@indigojs/core/hosting";
import { identityFromJson, identityToJson, type Replicas } from "@indigojs/replicas";
import { detached } from "@indigojs/xml";
import { refused } from "../errors.ts";
import { WSSE } from "../names.ts";
import type { Settings } from "../settings.ts";
import type { Negotiations } from "../trust/negotiation.ts";
import type { Context, Contexts } from "./contexts.ts";
import { SealedRecords } from "./sealed-records.ts";

/** A context as plain data. */
interface ContextJson {
  readonly negotiated: boolean;
  readonly identity: ReturnType<typeof identityToJson>;
  readonly keys: readonly { readonly instance?: string | undefined; readonly key: string; readonly expires: number }[];
}

type Kind = "context" | "negotiation";

// A message names its session, and when it renews that, the token that stands for its credentials.
const MAX_TOKENS = 2;
// Only a service's own ids are worth a search.
const CONTEXT_ID = /^urn:uuid:[\da-f-]{36}$/;

/** What one listener shares with the other processes that run its endpoint. */
export class Sharing {
  readonly #replicas: Replicas;
  readonly #contexts: Contexts;
  readonly #records: SealedRecords | undefined;
  readonly #idleTimeoutMs: number;
  readonly #adoptsSessions: boolean;
  readonly #savedAt = new WeakMap<Context, number>();
  // Endpoints that differ only in their ports count as replicas, unless they ask for other credentials.
  readonly #terms: string;
  // Contexts that have been cancelled, while the store may not know.
  readonly #ending = new Set<string>();
  #negotiations: Negotiations | undefined;

  /** @param connected Whether each session has a connection of its own. */
  constructor(
    replicas: Replicas,
    contexts: Contexts,
    { client, protection, negotiator }: Settings,
    { credentials, timeouts, parameters, elements }: BuildContext,
    connected: boolean,
  ) {
    this.#replicas = replicas;
    this.#contexts = contexts;
    this.#terms = `${client} ${protection} ${negotiator?.mechanism}`;
    this.#records = SealedRecords.of(replicas.state.records, `${replicas.scope} ${this.#terms}`, credentials);
    this.#idleTimeoutMs = timeouts.idleTimeoutMs;
    // Otherwise the session's instance would be made anew, and its client would not know.
    this.#adoptsSessions =
      connected || parameters.get(keptForDialogs) === "nothing" || elements.some((each) => each.get?.(dialogs));
  }

  /** @param isOpen Whether a request for a session can still be taken. */
  join(negotiations: Negotiations | undefined, isOpen: () => boolean, ended: Promise<unknown>): Promise<void> {
    this.#negotiations = negotiations;
    const idIn = (name: string, kind: Kind): string => {
      const prefix = this.#nameOf(kind, "");
      return name.startsWith(prefix) ? name.slice(prefix.length) : "";
    };
    const holds = (name: string): boolean =>
      isOpen() &&
      (this.#contexts.get(idIn(name, "context"))?.negotiated === false ||
        (idIn(name, "negotiation") !== "" && negotiations?.has(idIn(name, "negotiation")) === true));
    const describe = (name: string): ContextJson | undefined => {
      const context = this.#contexts.get(idIn(name, "context"));
      return context && toJson(context);
    };
    return this.#replicas.join({ holds, describe }, ended);
  }

  /** The negotiation or the contexts that a message names, and that this process lacks. */
  missingFor(message: Message): string[] {
    if (this.#negotiations?.takes(message)) {
      const name = this.#negotiations.continuedBy(message);
      return name === undefined || this.#negotiations.has(name) ? [] : [name.slice(0, 256)];
    }
    const tokens = message.headers.find("Security", WSSE)?.element.elements("SecurityContextToken") ?? [];
    return tokens.slice(0, MAX_TOKENS).flatMap((token) => {
      const [id = "", instance] = ["Identifier", "Instance"].map((name) => token.element(name)?.text.trim());
      const isKnown = this.#contexts.get(id)?.keys.some((key) => instance === undefined || key.instance === instance);
      return isKnown || !CONTEXT_ID.test(id) ? [] : id;
    });
  }

  /** Hands a request to the process that has its session, or else fetches what it needs. It gives whether it has been answered. */
  async gather(message: Message, ids: readonly string[]): Promise<boolean> {
    const kind = this.#negotiations?.takes(message) ? "negotiation" : "context";
    const relay = message.properties.get(handOver);
    for (const id of ids) {
      const outcome = (await relay?.to(this.#nameOf(kind, id))) ?? "nobody";
      if (outcome === "unknown") relay?.turnAway();
      if (outcome !== "nobody") return true;
    }
    for (const id of kind === "context" ? ids.map(detached) : []) {
      const json = await this.#replicas.lookUp(() => this.#fetch(id));
      if (json === undefined || this.#ending.has(id) || !(json.negotiated || this.#adoptsSessions)) continue;
      const keys = json.keys.map(({ instance, key, expires }) => ({
        id,
        instance,
        expires,
        key: Buffer.from(key, "base64"),
      }));
      this.#contexts.adopt({ id, negotiated: json.negotiated, identity: identityFromJson(json.identity), keys });
    }
    return false;
  }

  /** Throws when another process, or an earlier one, has had the message. */
  async checkFirstSight({ properties }: Message, sightings: readonly Sighting[]): Promise<void> {
    const relay = properties.get(handOver);
    if (sightings.length === 0 || relay?.isRecorded) return;
    if (!(await this.#replicas.state.firstSight(sightings))) throw refused("it has been seen before");
    // Its earlier record may have lapsed while it waited.
    if (sightings.some(({ until }) => until <= Date.now())) throw refused("it has expired");
    if (relay) relay.isRecorded = true;
  }

  async save(id: string): Promise<void> {
    const context = this.#contexts.get(id);
    if (context === undefined) return;
    const until = Math.min(
      context.keys[0]?.expires ?? 0,
      context.negotiated ? Infinity : Date.now() + 1.5 * this.#idleTimeoutMs,
    );
    this.#savedAt.set(context, performance.now());
    await this.#records?.set(id, toJson(context), until);
  }

  /** Keeps the record of a session that is in use from lapsing. It gives `false` when another process has ended the session. */
  async refresh(context: Context): Promise<boolean> {
    const savedAt = this.#savedAt.get(context) ?? -Infinity;
    if (context.lastUsed <= savedAt || performance.now() - savedAt < this.#idleTimeoutMs / 4) return true;
    if (await this.#records?.get(`${context.id} ended`)) return false;
    await this.save(context.id);
    return true;
  }

  /** The mark is a record of its own, which no other process can write over. */
  async end({ id }: Context): Promise<void> {
    const lapseMs = 1.5 * this.#idleTimeoutMs;
    this.#ending.add(id);
    const timer = startTimer(lapseMs, () => this.#ending.delete(id))?.unref();
    await this.#records?.set(
      `${id} ended`,
      true,
      Math.min(Date.now() + lapseMs, this.#contexts.get(id)?.keys[0]?.expires ?? 0),
    );
    await this.#records?.delete(id);
    clearTimeout(timer);
    this.#ending.delete(id);
  }

  // A client chooses a negotiation's id, and so could choose that of another's context.
  #nameOf(kind: Kind, id: string): string {
    return `${kind} ${this.#terms} ${id}`;
  }

  async #fetch(id: string): Promise<ContextJson | undefined> {
    if (this.#records === undefined)
      return (await this.#replicas.describe(this.#nameOf("context", id))) as ContextJson | undefined;
    const json = (await this.#records.get(id)) as ContextJson | undefined;
    return json && (await this.#records.get(`${id} ended`)) ? undefined : json;
  }
}

function toJson({ negotiated, identity, keys }: Context): ContextJson {
  return {
    negotiated,
    identity: identityToJson(identity),
    keys: keys.map(({ instance, key, expires }) => ({ instance, expires, key: Buffer.from(key).toString("base64") })),
  };
}
