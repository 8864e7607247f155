import {
  type BuildContext,
  dialogs,
  handOver,
  identityFromJson,
  identityToJson,
  keptForDialogs,
  type Message,
  type Replicas,
  type Sighting,
} from "@indigojs/core";
import { refused } from "../errors.ts";
import { WSSE } from "../names.ts";
import type { Negotiations } from "../trust/negotiation.ts";
import type { Context, Contexts } from "./contexts.ts";
import { SealedRecords } from "./sealed-records.ts";

/** A context as plain data. */
interface ContextJson {
  readonly negotiated: boolean;
  readonly identity: ReturnType<typeof identityToJson>;
  readonly keys: readonly { readonly instance?: string | undefined; readonly key: string; readonly expires: number }[];
}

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
  #negotiations: Negotiations | undefined;

  /** @param connected Whether each session has a connection of its own. */
  constructor(
    replicas: Replicas,
    contexts: Contexts,
    { credentials, timeouts, parameters, elements }: BuildContext,
    connected: boolean,
  ) {
    this.#replicas = replicas;
    this.#contexts = contexts;
    this.#records = SealedRecords.of(replicas.state.records, replicas.scope, credentials);
    this.#idleTimeoutMs = timeouts.idleTimeoutMs;
    // Otherwise the session's instance would be made anew, and its client would not know.
    this.#adoptsSessions =
      connected || parameters.get(keptForDialogs) === "nothing" || elements.some((each) => each.get?.(dialogs));
  }

  /** @param isOpen Whether a request for a session can still be taken. */
  join(negotiations: Negotiations | undefined, isOpen: () => boolean, ended: Promise<unknown>): Promise<void> {
    this.#negotiations = negotiations;
    const holds = (name: string): boolean =>
      isOpen() && (this.#contexts.get(name)?.negotiated === false || negotiations?.has(name) === true);
    const describe = (name: string): ContextJson | undefined => {
      const context = this.#contexts.get(name);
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
  async gather(message: Message, names: readonly string[]): Promise<boolean> {
    for (const name of names) if (await message.properties.get(handOver)?.to(name)) return true;
    for (const id of names.filter((name) => CONTEXT_ID.test(name))) {
      const json = (await (this.#records ? this.#records.get(id) : this.#replicas.describe(id))) as
        | ContextJson
        | undefined;
      if (json === undefined || !(json.negotiated || this.#adoptsSessions)) continue;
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
    if (relay) relay.isRecorded = true;
  }

  async save(id: string): Promise<void> {
    const context = this.#contexts.get(id) as Context;
    const until = Math.min(
      context.keys[0]?.expires ?? 0,
      context.negotiated ? Infinity : Date.now() + 1.5 * this.#idleTimeoutMs,
    );
    this.#savedAt.set(context, performance.now());
    await this.#records?.set(id, toJson(context), until);
  }

  /** Keeps the record of a session that is in use from lapsing. */
  async refresh(context: Context): Promise<void> {
    const savedAt = this.#savedAt.get(context) ?? -Infinity;
    if (context.lastUsed > savedAt && performance.now() - savedAt > this.#idleTimeoutMs / 4)
      await this.save(context.id);
  }

  async end({ id }: Context): Promise<void> {
    await this.#records?.delete(id);
  }
}

function toJson({ negotiated, identity, keys }: Context): ContextJson {
  return {
    negotiated,
    identity: identityToJson(identity),
    keys: keys.map(({ instance, key, expires }) => ({ instance, expires, key: Buffer.from(key).toString("base64") })),
  };
}
