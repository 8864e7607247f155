import type { BuildContext } from "@indigojs/core";
import { CommunicationError, Key, normalizePath, Properties } from "@indigojs/core";
import { type Mesh, type SharedState, sharedState } from "@indigojs/core/hosting";
import { detached } from "@indigojs/xml";
import { workerState } from "./workers.ts";

interface Question {
  readonly scope: string;
  readonly name: string;
  readonly kind: "holds" | "describe" | "take";
  readonly request?: unknown;
}

/** A layer's named resources in this process, such as its sessions. */
export interface Holder {
  holds(name: string): boolean;
  /**
   * Returns the data that another process needs to take over the resource. It is sent only to workers on the same
   * machine.
   */
  describe?(name: string): unknown;
}

// For a process that is frozen.
const LOOK_UP_MS = 2000;
const MAX_ROUTES = 65_536;
// Anyone can name a session that does not exist.
const MAX_LOOK_UPS = 256;
const members = new WeakMap<Mesh, { readonly all: Set<Replicas>; readonly joined: Promise<void> }>();

/** The listener parameter through which the layers of one stack share their {@link Replicas}. */
export const replicas: Key<Replicas> = new Key("replicas");

/**
 * Coordinates an endpoint with the other processes that serve it: the workers on its machine, or all hosts that share
 * its store.
 */
export class Replicas {
  readonly state: SharedState;
  /** Identifies the endpoint. It is the same in each of those processes. */
  readonly scope: string;
  /**
   * Handles a request forwarded by another process, or returns `undefined` if it cannot. Set by transports that support
   * forwarding.
   */
  take: ((request: never, signal: AbortSignal) => Promise<unknown>) | undefined;
  readonly #mesh: Mesh | undefined;
  readonly #isLocal: boolean;
  readonly #report: (error: Error) => void;
  readonly #holders: Holder[] = [];
  #lookUps = 0;
  // Who was last known to hold each name.
  readonly #routes = new Map<string, Promise<string | undefined>>();

  private constructor(state: SharedState, { elements, reportError }: BuildContext, uri: URL) {
    this.state = state;
    this.#isLocal = state.mesh === undefined || state === workerState();
    this.#mesh = state.mesh ?? workerState()?.mesh;
    // Replicas that share a store differ in name and port.
    this.scope = `${uri.protocol}${state.records ? "" : uri.port}${normalizePath(uri.pathname)} ${elements.map(({ name }) => name)}`;
    this.#report = reportError;
  }

  /**
   * Returns the stack's `Replicas` (`undefined` if the process runs alone), and the parameters for building the layers
   * below.
   */
  static of(context: BuildContext, uri: URL): [Replicas | undefined, Properties] {
    const { parameters, elements } = context;
    const state =
      parameters.get(sharedState) ?? elements.map((each) => each.get?.(sharedState)).find(Boolean) ?? workerState();
    const own = parameters.get(replicas) ?? (state && new Replicas(state, context, uri));
    return [own, own ? new Properties(parameters).set(replicas, own) : parameters];
  }

  /** Registers a layer as the owner of its named resources, until `ended` settles. */
  async join(holder: Holder, ended: Promise<unknown>): Promise<void> {
    const mesh = this.#mesh;
    if (mesh === undefined) return;
    const all = members.get(mesh)?.all ?? new Set<Replicas>();
    const joined =
      members.get(mesh)?.joined ??
      mesh.join((text, signal) => Replicas.#answer(all, JSON.parse(text), signal), this.#report);
    members.set(mesh, { all: all.add(this), joined });
    this.#holders.push(holder);
    void ended.then(() => {
      if (!all.delete(this) || all.size > 0) return;
      members.delete(mesh);
      mesh.leave();
    });
    await joined;
  }

  /**
   * Forwards a request to the process that holds `name`, and returns its response. Rejects if that process fails, in
   * which case it may have handled the request.
   */
  async forward(name: string, request: unknown, signal: AbortSignal): Promise<object | "nobody" | "unknown"> {
    const known = this.#routes.get(name);
    const route = known ?? this.#find(detached(name));
    const forget = (): unknown => this.#routes.get(name) === route && this.#routes.delete(name);
    const peer = await route.catch(() => null);
    if (!peer) {
      forget();
      return peer === null ? "unknown" : "nobody";
    }
    const answer = await this.#ask(peer, { scope: this.scope, name, kind: "take", request }, signal).catch((thrown) => {
      if (!signal.aborted) forget();
      throw thrown;
    });
    if (answer !== undefined) return answer as object;
    forget();
    return known ? this.forward(name, request, signal) : "nobody";
  }

  /** Runs a lookup triggered by a caller. Rejects if too many lookups are in progress. */
  async lookUp<T>(search: () => Promise<T>): Promise<T> {
    if (this.#lookUps >= MAX_LOOK_UPS)
      throw new CommunicationError(
        "SERVER_TOO_BUSY",
        "Too many requests name sessions that this process does not have.",
      );
    this.#lookUps++;
    return search().finally(() => this.#lookUps--);
  }

  /** Returns another worker's description of the resource `name`. */
  async describe(name: string): Promise<unknown> {
    return this.#isLocal ? (await this.#askAll(name, "describe"))?.answer : undefined;
  }

  #find(name: string): Promise<string | undefined> {
    const route = this.lookUp(() => this.#askAll(name, "holds")).then((found) => found?.peer);
    if (this.#routes.size >= MAX_ROUTES) this.#routes.delete(this.#routes.keys().next().value as string);
    this.#routes.set(name, route);
    return route;
  }

  async #askAll(name: string, kind: Question["kind"]): Promise<{ peer: string; answer: unknown } | undefined> {
    const signal = AbortSignal.timeout(LOOK_UP_MS);
    const answers = ((await this.#mesh?.peers()) ?? []).map(async (peer) => {
      const answer = await this.#ask(peer, { scope: this.scope, name, kind }, signal);
      return answer === undefined ? Promise.reject() : { peer, answer };
    });
    return Promise.any(answers).catch(({ errors }: AggregateError) => {
      const failure = errors.find(Boolean);
      if (failure)
        throw new CommunicationError("SERVER_TOO_BUSY", "Another process did not report which sessions it has.", {
          cause: failure,
        });
      return undefined;
    });
  }

  async #ask(peer: string, question: Question, signal: AbortSignal): Promise<unknown> {
    const text = await this.#mesh?.ask(peer, JSON.stringify(question), signal);
    return text ? JSON.parse(text) : undefined;
  }

  static async #answer(
    all: Set<Replicas>,
    { scope, name, kind, request }: Question,
    signal: AbortSignal,
  ): Promise<string> {
    for (const member of all) {
      for (const holder of member.scope === scope ? member.#holders : []) {
        const description = kind === "describe" && member.#isLocal ? holder.describe?.(name) : undefined;
        if (description !== undefined) return JSON.stringify(description);
        if (kind === "describe" || !holder.holds(name)) continue;
        return JSON.stringify(kind === "holds" || (await member.take?.(request as never, signal))) ?? "";
      }
    }
    return "";
  }
}
