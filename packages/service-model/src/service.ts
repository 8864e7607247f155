import type { ServiceContract } from "@indigojs/contract";
import { ConfigurationError, defineOptions, option } from "@indigojs/core";
import type { CallbackProxy, Implementation, OperationContext, Session } from "./types.ts";

/** How callers share service instances. If the binding has no sessions, `"per-session"` acts as `"per-call"`. */
export type Instancing = "per-call" | "per-session" | "single";

/** The options of {@link implement}: instancing, concurrency and session handling. */
export interface ServiceOptions<Callback = unknown> {
  /** How callers share instances. Default: `"single"` for an object, and `"per-session"` for a factory. */
  readonly instancing?: Instancing | undefined;
  /**
   * With `"single"`, an instance runs one call at a time, and admits another only while it awaits the reply to a
   * callback. With `"multiple"`, calls start in order and interleave at each `await`.
   *
   * Default: `"single"` for a per-session instance, as in WCF, and otherwise `"multiple"`.
   */
  readonly concurrency?: "single" | "multiple" | undefined;
  /**
   * How to treat properties of a result that the contract does not declare, such as extra columns of a database row.
   * `"ignore"` sends only the declared members. Default `"error"`.
   */
  readonly extraProperties?: "error" | "ignore" | undefined;
  /** Keeps a session open after the client has finished sending, until the service calls `session.doneSending()`. */
  readonly halfClose?: boolean | undefined;
  /**
   * Called for each new session, and for each dialog that is resumed from a store. If it returns a promise, the
   * session's calls wait for it. If it throws or rejects, those calls are rejected and the session is closed.
   */
  readonly onSession?: ((session: Session, callback: Callback) => unknown) | undefined;
}

/** One or more contracts and their implementation. Create one with {@link implement}. */
export interface Service<C extends ServiceContract = ServiceContract> {
  readonly contracts: readonly C[];
  readonly instancing: Instancing;
  readonly concurrency: "single" | "multiple";
  readonly halfClose: boolean;
  readonly extraProperties?: "error" | "ignore" | undefined;
  readonly onSession?: ((session: Session, callback: never) => unknown) | undefined;
  /** Whether instances are created for the host, which must then dispose of them. */
  readonly ownsInstances: boolean;
  /** Returns an instance. `context` belongs to the first call that needs it. */
  create(context: OperationContext): object | Promise<object>;
}

type Intersection<U> = (U extends unknown ? (value: U) => void : never) extends (value: infer I) => void ? I : never;

/** The type of an object that implements a contract, or every contract in a list. */
export type ImplementationOf<C extends ServiceContract | readonly ServiceContract[]> =
  C extends readonly ServiceContract[]
    ? Intersection<Implementation<C[number]>>
    : C extends ServiceContract
      ? Implementation<C>
      : never;

/** Throws unless an object has a method for each operation. */
export function checkMethods(instance: object, operations: readonly { readonly key: string }[], owner: string): void {
  const missing = operations.filter(
    ({ key }) => typeof (instance as Record<string, unknown> | undefined)?.[key] !== "function",
  );
  if (missing.length > 0)
    throw new ConfigurationError(`${owner} has no method for ${missing.map(({ key }) => key).join(", ")}.`);
}

const OPTIONS = defineOptions<ServiceOptions<never>>({
  instancing: option.oneOf("per-call", "per-session", "single"),
  concurrency: option.oneOf("single", "multiple"),
  halfClose: option.flag,
  extraProperties: option.oneOf("error", "ignore"),
  onSession: option.hook,
});

/**
 * Creates a service from one or more contracts and their implementation: either an object that all callers share, or a
 * factory that creates instances. If an instance from a factory has `Symbol.asyncDispose` or `Symbol.dispose`, the host
 * calls it when it is done with the instance.
 *
 * @example
 * ```ts
 * const calculator = implement(Calculator, { Add: ({ n1, n2 }) => n1 + n2 });
 * const cart = implement(Cart, () => new ShoppingCart(), { instancing: "per-session" });
 * ```
 */
export function implement<const C extends ServiceContract | readonly ServiceContract[]>(
  contract: C,
  implementation: NoInfer<
    ImplementationOf<C> | ((context: OperationContext) => ImplementationOf<C> | Promise<ImplementationOf<C>>)
  >,
  options: NoInfer<ServiceOptions<C extends ServiceContract ? CallbackProxy<C> : unknown>> = {},
): Service<C extends readonly ServiceContract[] ? C[number] : Extract<C, ServiceContract>> {
  OPTIONS.check("implement()", options);
  const contracts = [contract].flat() as ServiceContract[];
  const isFactory = typeof implementation === "function";
  const { instancing = isFactory ? "per-session" : "single", halfClose = false } = options;
  const { concurrency = instancing === "per-session" ? "single" : "multiple" } = options;
  if (!isFactory) {
    if (instancing !== "single")
      throw new ConfigurationError(`instancing: "${instancing}" needs a factory: implement(contract, () => ({ … })).`);
    for (const { name, operations } of contracts)
      checkMethods(implementation as object, operations, `The implementation of ${name}`);
  }
  const create = isFactory ? (implementation as Service["create"]) : () => implementation as object;
  return {
    contracts: contracts as never,
    instancing,
    concurrency,
    halfClose,
    extraProperties: options.extraProperties,
    onSession: options.onSession,
    ownsInstances: isFactory,
    create,
  };
}
