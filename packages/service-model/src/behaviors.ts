import { AsyncLocalStorage } from "node:async_hooks";
import type { CallbacksOf, Operation, OperationDescription, OperationsOf, ServiceContract } from "@indigojs/contract";
import {
  andThen,
  type CallerIdentity,
  ConfigurationError,
  type FaultError,
  hooksRule,
  inTurn,
  type MaybeAsync,
  type Message,
  type OptionRule,
  type OptionRules,
  option,
  refuseBlanks,
  unfinished,
} from "@indigojs/core";
import { accessDenied } from "./faults.ts";
import type { ServiceHost } from "./host/host.ts";
import type { InvokeOptions, OperationContext, Part } from "./types.ts";

// biome-ignore lint/suspicious/noExplicitAny: with `unknown`, a behaviour for every contract would suit none that is typed.
type Whatever = any;

type OperationsIn<C extends ServiceContract> = OperationsOf<C> & CallbacksOf<C>;
type IsTyped<C extends ServiceContract> = string extends keyof OperationsIn<C> ? false : true;

/** The key of one of a contract's operations or callbacks. */
export type OperationKey<C extends ServiceContract = ServiceContract> = C extends ServiceContract
  ? IsTyped<C> extends true
    ? keyof OperationsIn<C> & string
    : Whatever
  : never;

/** The result type of one of a contract's operations or callbacks. */
export type CallResult<C extends ServiceContract = ServiceContract> = C extends ServiceContract
  ? IsTyped<C> extends true
    ? {
        [K in keyof OperationsIn<C>]: Part<Extract<OperationsIn<C>[K], Operation>, "reply", "out" | "in">;
      }[keyof OperationsIn<C>]
    : Whatever
  : never;

/** A call that this side sends. */
export interface OutgoingCall<Key = string, Input = unknown> {
  readonly direction: "outgoing";
  /** The operation's key. Comparing it narrows the type of `input`. */
  readonly key: Key;
  readonly operation: OperationDescription;
  input: Input;
  options: InvokeOptions;
}

/** A call that this side receives and handles. */
export interface IncomingCall<Key = string, Input = unknown> {
  readonly direction: "incoming";
  /** The operation's key. Comparing it narrows the type of `input`. */
  readonly key: Key;
  readonly operation: OperationDescription;
  input: Input;
  readonly context: OperationContext;
}

/** The call passed to an interceptor. You can replace `input` and `options` before you call `next`. */
export type Call<C extends ServiceContract = ServiceContract> = C extends ServiceContract
  ? IsTyped<C> extends true
    ? {
        [K in keyof OperationsIn<C> & string]:
          | OutgoingCall<K, Part<Extract<OperationsIn<C>[K], Operation>, "request", "in">>
          | IncomingCall<K, Part<Extract<OperationsIn<C>[K], Operation>, "request", "out">>;
      }[keyof OperationsIn<C> & string]
    : OutgoingCall | IncomingCall
  : never;

/**
 * A set of hooks that extends a client, a host or one endpoint. Behaviours run in the order listed, the host's before
 * the endpoint's. Any hook can be async. If a hook throws or rejects, its call fails.
 *
 * Use `Behavior<typeof Orders>` to type the hooks for one contract.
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
export interface Behavior<C extends ServiceContract = ServiceContract> {
  /** The keys of the operations that this behaviour applies to. Default: all operations. */
  readonly operations?: readonly OperationKey<C>[] | undefined;
  /** Authorizes an incoming call. Every `allows` hook runs before any interceptor, and must return `true`. */
  allows?(call: Extract<Call<C>, { direction: "incoming" }>): boolean | Promise<boolean>;
  /**
   * Authorizes a new session for `onSession`, which lets the service call the client back before the client's first
   * call.
   */
  allowsSession?(identity: CallerIdentity | undefined): boolean | Promise<boolean>;
  /** Wraps each call. It can call `next` any number of times, or return a result without calling it. */
  intercept?(call: Call<C>, next: () => Promise<CallResult<C>>): Promise<CallResult<C>>;
  /** Called with each message before it is sent. It can modify the message. */
  inspectOutgoing?(message: Message, operation: OperationDescription): unknown;
  /**
   * Called with each received message before it is deserialized. It can modify the message, mark its headers as
   * understood, or throw a fault.
   */
  inspectIncoming?(message: Message, operation: OperationDescription): unknown;
  /** Maps an operation's error to the fault to send. Return `undefined` to pass the error to the next behaviour. */
  handleError?(error: Error, operation: OperationDescription): MaybeAsync<FaultError | undefined>;
  /** Called once when the host starts to open. It can add endpoints and set their parameters. */
  configureHost?(host: ServiceHost): unknown;
}

/** The rule for a list of operations' keys. An empty one would switch a guard off. */
export const operationKeys: OptionRule = (keys, path, owner) => {
  option.listOf(option.text)(keys, path, owner);
  if ((keys as string[]).length === 0)
    throw new ConfigurationError(`${owner} was given no ${path}. For all of them, leave the option out.`);
};

const MEMBERS: OptionRules<Behavior> = {
  operations: operationKeys,
  allows: option.hook,
  allowsSession: option.hook,
  intercept: option.hook,
  inspectOutgoing: option.hook,
  inspectIncoming: option.hook,
  handleError: option.hook,
  configureHost: option.hook,
};

const BEHAVIOR = hooksRule(MEMBERS, ["interceptForward", "extendPort"]);

/** The rule for the option `behaviors` of a client, a host or an endpoint. */
export const behaviorsOption: OptionRule = option.listOf((behavior, path, owner) => {
  BEHAVIOR(behavior, path, owner);
  refuseBlanks(behavior as object, path, owner, ["allows"]);
});

// It is entered only for async inspectors, since it slows every promise.
const inspecting = new AsyncLocalStorage<{ isOver: boolean }>();

/**
 * Whether the running code belongs to an async inspector. A call that it makes, such as for a token, must overtake the
 * message that is waiting for the inspector.
 */
export function isInspecting(): boolean {
  return inspecting.getStore()?.isOver === false;
}

/** The behaviours that apply to one operation. */
export class Pipeline {
  readonly #operation: OperationDescription;
  readonly #behaviors: readonly Behavior[];
  readonly #interceptors: readonly Behavior[];
  readonly #guards: readonly Behavior[];
  // Whether an inspector of outgoing messages is known to be async.
  #waits: boolean;

  constructor(operation: OperationDescription, behaviors: readonly Behavior[]) {
    this.#operation = operation;
    this.#behaviors = behaviors.filter((behavior) => behavior.operations?.includes(operation.key) ?? true);
    this.#interceptors = this.#behaviors.filter((behavior) => behavior.intercept);
    this.#guards = this.#behaviors.filter((behavior) => behavior.allows);
    this.#waits = this.#behaviors.some(({ inspectOutgoing }) => inspectOutgoing?.constructor.name === "AsyncFunction");
  }

  get guards(): boolean {
    return this.#guards.length > 0;
  }

  get intercepts(): boolean {
    return this.#interceptors.length > 0;
  }

  intercept(call: Call, last: () => unknown): Promise<unknown> {
    // An async function would add three turns of the microtask queue to each step.
    const step = (index: number): Promise<unknown> => {
      const behavior = index < this.#interceptors.length ? this.#interceptors[index] : undefined;
      try {
        return Promise.resolve(behavior?.intercept ? behavior.intercept(call, () => step(index + 1)) : last());
      } catch (thrown) {
        return Promise.reject(thrown);
      }
    };
    return step(0);
  }

  /** Throws or rejects unless every guard allows the call. Like the methods below, it is async only if a hook is. */
  guard(call: Extract<Call, { direction: "incoming" }>): Promise<undefined> | undefined {
    return inTurn(this.#guards, (guard) => andThen(guard.allows?.(call), checkAllowed));
  }

  outgoing(message: Message): Promise<undefined> | undefined {
    if (this.#behaviors.length === 0) return undefined;
    const inspect = (): Promise<undefined> | undefined =>
      inTurn(this.#behaviors, (behavior) => unfinished(behavior.inspectOutgoing?.(message, this.#operation)));
    const work = { isOver: false };
    const inspected = this.#waits ? inspecting.run(work, inspect) : inspect();
    this.#waits ||= inspected !== undefined;
    work.isOver = inspected === undefined;
    return inspected?.finally(() => {
      work.isOver = true;
    });
  }

  incoming(message: Message): Promise<undefined> | undefined {
    if (this.#behaviors.length === 0) return undefined;
    return inTurn(this.#behaviors, (behavior) => unfinished(behavior.inspectIncoming?.(message, this.#operation)));
  }

  faultFor(error: Error): MaybeAsync<FaultError | undefined> {
    return inTurn(this.#behaviors, (behavior) =>
      andThen(behavior.handleError?.(error, this.#operation), (fault) => fault || undefined),
    );
  }
}

function checkAllowed(verdict: unknown): undefined {
  if (verdict !== true) throw accessDenied();
}

/** Throws when a behaviour names an operation that does not exist, since it would silently never run. */
export function checkBehaviors(behaviors: readonly Behavior[], operations: readonly OperationDescription[]): void {
  for (const key of behaviors.flatMap((behavior) => behavior.operations ?? [])) {
    if (!operations.some((operation) => operation.key === key)) {
      throw new ConfigurationError(`A behavior names the operation ${key}, which no contract here has.`);
    }
  }
}
