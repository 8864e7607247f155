import type { OperationDescription } from "@indigojs/contract";
import { ConfigurationError, type FaultError, type Message } from "@indigojs/core";
import { accessDenied } from "./access.ts";
import type { ServiceHost } from "./host/host.ts";
import type { InvokeOptions, OperationContext } from "./types.ts";

/** A call, as an interceptor sees it. `input` and `options` may be replaced before `next` is called. */
export type Call =
  | { readonly direction: "outgoing"; readonly operation: OperationDescription; input: unknown; options: InvokeOptions }
  | {
      readonly direction: "incoming";
      readonly operation: OperationDescription;
      input: unknown;
      readonly context: OperationContext;
    };

/**
 * Extends a client, a host or one endpoint. Behaviours run in the order given, a host's before an endpoint's.
 *
 * @example
 * ```ts
 * const timing: Behavior = {
 *   async intercept(call, next) {
 *     const start = performance.now();
 *     return next().finally(() => console.log(call.operation.name, performance.now() - start));
 *   },
 * };
 * ```
 */
export interface Behavior {
  /** The keys of the operations that it applies to. Default: all. */
  readonly operations?: readonly string[] | undefined;
  /** Says whether an incoming call may go on. All of these run ahead of every interceptor, and only `true` allows. */
  allows?(call: Extract<Call, { direction: "incoming" }>): boolean | Promise<boolean>;
  /** Runs around each call. It may call `next` any number of times, or answer by itself. */
  intercept?(call: Call, next: () => Promise<unknown>): Promise<unknown>;
  /** Sees each message before it is sent, and may change it. */
  inspectOutgoing?(message: Message, operation: OperationDescription): void;
  /** Sees each message before it is read. It may change it, mark its headers as understood, or throw a fault. */
  inspectIncoming?(message: Message, operation: OperationDescription): void;
  /** Gives the fault to answer an operation's error with, or `undefined` to leave it to the next. */
  handleError?(error: Error, operation: OperationDescription): FaultError | undefined;
  /** Called once when a host begins to open. It may add endpoints, and set their parameters. */
  configureHost?(host: ServiceHost): void;
}

/** The behaviours that apply to one operation. */
export class Pipeline {
  readonly #operation: OperationDescription;
  readonly #behaviors: readonly Behavior[];
  readonly #interceptors: readonly Behavior[];
  readonly #guards: readonly Behavior[];

  constructor(operation: OperationDescription, behaviors: readonly Behavior[]) {
    this.#operation = operation;
    this.#behaviors = behaviors.filter((behavior) => behavior.operations?.includes(operation.key) ?? true);
    this.#interceptors = this.#behaviors.filter((behavior) => behavior.intercept);
    this.#guards = this.#behaviors.filter((behavior) => behavior.allows);
  }

  get intercepts(): boolean {
    return this.#interceptors.length + this.#guards.length > 0;
  }

  intercept(call: Call, last: () => unknown): Promise<unknown> {
    const step = async (index: number): Promise<unknown> => {
      const behavior = this.#interceptors[index];
      return behavior?.intercept ? behavior.intercept(call, () => step(index + 1)) : last();
    };
    return call.direction === "incoming" && this.#guards.length > 0 ? this.#guard(call).then(() => step(0)) : step(0);
  }

  async #guard(call: Extract<Call, { direction: "incoming" }>): Promise<void> {
    for (const guard of this.#guards) if ((await guard.allows?.(call)) !== true) throw accessDenied();
  }

  outgoing(message: Message): void {
    for (const behavior of this.#behaviors) behavior.inspectOutgoing?.(message, this.#operation);
  }

  incoming(message: Message): void {
    for (const behavior of this.#behaviors) behavior.inspectIncoming?.(message, this.#operation);
  }

  faultFor(error: Error): FaultError | undefined {
    for (const behavior of this.#behaviors) {
      const fault = behavior.handleError?.(error, this.#operation);
      if (fault) return fault;
    }
    return undefined;
  }
}

/** Throws when a behaviour names an operation that does not exist, since it would silently never run. */
export function checkBehaviors(behaviors: readonly Behavior[], operations: readonly OperationDescription[]): void {
  for (const key of behaviors.flatMap((behavior) => behavior.operations ?? [])) {
    if (!operations.some((operation) => operation.key === key)) {
      throw new ConfigurationError(`A behavior names the operation ${key}, which no contract here has.`);
    }
  }
}
