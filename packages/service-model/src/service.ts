import type { ServiceContract } from "@indigojs/contract";
import { ConfigurationError, defineOptions, option } from "@indigojs/core";
import type { CallbackProxy, Implementation, OperationContext, Session } from "./types.ts";

/** How many callers share an instance. Where the stack has no sessions, `"per-session"` means per call. */
export type Instancing = "per-call" | "per-session" | "single";

/** How a service's instances are made and entered. */
export interface ServiceOptions<Callback = unknown> {
  /** Default: `"single"` for an object, and `"per-session"` for a factory. */
  readonly instancing?: Instancing | undefined;
  /**
   * With `"single"`, an instance runs one call at a time, and lets another in only while it waits for the reply to a
   * callback. With `"multiple"`, calls start in order, and overlap wherever they await.
   * Default: `"single"` for a per-session instance, as in WCF, and otherwise `"multiple"`.
   */
  readonly concurrency?: "single" | "multiple" | undefined;
  /**
   * What happens when a result has properties that its contract lacks, as a database row may. With `"ignore"`, only the
   * contract's members are sent. Default `"error"`.
   */
  readonly extraProperties?: "error" | "ignore" | undefined;
  /** Keeps a session open after its client is done sending, until the service calls `session.doneSending()`. */
  readonly halfClose?: boolean | undefined;
  /**
   * Is called for each new session, and for each dialog that is resumed from a store. The session's calls wait for a
   * promise that it returns. If it fails, they are refused and the session is closed.
   */
  readonly onSession?: ((session: Session, callback: Callback) => unknown) | undefined;
}

/** Contracts with the code that carries them out. */
export interface Service<C extends ServiceContract = ServiceContract> {
  readonly contracts: readonly C[];
  readonly instancing: Instancing;
  readonly concurrency: "single" | "multiple";
  readonly halfClose: boolean;
  readonly extraProperties?: "error" | "ignore" | undefined;
  readonly onSession?: ((session: Session, callback: never) => unknown) | undefined;
  /** Whether instances are made for the host, which then disposes of them. */
  readonly ownsInstances: boolean;
  /** Gives an instance for the call that first needs it. */
  create(context: OperationContext): object | Promise<object>;
}

type Intersection<U> = (U extends unknown ? (value: U) => void : never) extends (value: infer I) => void ? I : never;

/** What implements one contract, or all of a list. */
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
  instancing: option.any,
  concurrency: option.any,
  halfClose: option.flag,
  extraProperties: option.oneOf("error", "ignore"),
  onSession: option.hook,
});

/**
 * Joins one contract, or several, with an object that all callers share, or with a factory of instances.
 * An instance from a factory is disposed of through `Symbol.asyncDispose` or `Symbol.dispose`, if it has one.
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
  if (!["per-call", "per-session", "single"].includes(instancing)) {
    throw new ConfigurationError(`instancing must be "per-call", "per-session" or "single", not "${instancing}".`);
  }
  if (concurrency !== "single" && concurrency !== "multiple") {
    throw new ConfigurationError(`concurrency must be "single" or "multiple", not "${concurrency}".`);
  }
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
