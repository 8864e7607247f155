import { ConfigurationError, defineOptions, Key, type Message, option } from "@indigojs/core";
import { isXmlName } from "@indigojs/xml";
import type { Lenient, Typed } from "../types/values.ts";
import { describeOperation, type Operation, type OperationDescription, type ValueOf } from "./operation.ts";

/** A contract's operations, by key. */
export type Operations = Readonly<Record<string, Operation>>;

/** The options of {@link serviceContract}. */
export interface ServiceContractDefinition<
  Ops extends Operations = Operations,
  Callback = ServiceContract | undefined,
  Bases = readonly ServiceContract[],
  Name extends string = string,
  IsLenient extends boolean = boolean,
> {
  readonly name: Name;
  /** The contract's namespace. Default `http://tempuri.org/`, as in WCF. */
  readonly namespace?: string | undefined;
  readonly operations: Ops;
  /** Contracts whose operations this one inherits. They keep their own actions. */
  readonly extends?: Bases | undefined;
  /** `true` requires a session, and `false` forbids one. By default both are allowed. */
  readonly session?: boolean | undefined;
  /** The callback contract: the operations that the service can call on its client. */
  readonly callback?: Callback;
  /**
   * Lets clients accept replies that violate the contract's types, and widens the result types to match. Hosts stay
   * strict.
   */
  readonly lenient?: IsLenient | undefined;
  readonly documentation?: string | undefined;
}

/** A named set of operations, like a .NET interface with `[ServiceContract]`. */
export interface ServiceContract<
  Name extends string = string,
  Ops extends Operations = Operations,
  CallbackOps extends Operations = Operations,
> {
  readonly name: Name;
  readonly namespace: string;
  readonly session: boolean | undefined;
  readonly operations: readonly OperationDescription[];
  /** The callback contract's operations. As in WCF, their default actions and namespace are this contract's. */
  readonly callbacks: readonly OperationDescription[];
  readonly definition: ServiceContractDefinition;
  /** Exists only for type inference, and has no value at run time. */
  readonly "~contract"?: { readonly operations: Ops; readonly callbacks: CallbackOps };
}

/** The build parameter that lists the contracts that a listener serves. */
export const endpointContracts: Key<readonly ServiceContract[]> = new Key("contracts of the endpoint");

/** A contract's operations, as types. */
export type OperationsOf<C extends ServiceContract> = NonNullable<C["~contract"]>["operations"];

/** A contract's callback operations, as types. */
export type CallbacksOf<C extends ServiceContract> = NonNullable<C["~contract"]>["callbacks"];

type Inherited<Bases, Part extends "operations" | "callbacks"> = Bases extends readonly [
  infer First extends ServiceContract,
  ...infer Rest,
]
  ? NonNullable<First["~contract"]>[Part] & Inherited<Rest, Part>
  : Record<never, never>;

// The intersection makes an editor show the operations, and not this name.
type Merged<Ops> = { [K in keyof Ops]: Extract<Ops[K], Operation> } & {};

type LenientReply<Reply> = [Reply] extends [Message]
  ? Reply
  : Typed<Lenient<ValueOf<Reply, "out">>, ValueOf<Reply, "in">>;

type WithReplies<Ops, IsLenient> = [IsLenient] extends [true]
  ? {
      [K in keyof Ops]: Ops[K] extends Operation<infer Request, infer Reply>
        ? Operation<Request, LenientReply<Reply>>
        : never;
    }
  : Ops;

const OPTIONS = defineOptions<ServiceContractDefinition>({
  name: option.any,
  namespace: option.any,
  operations: option.any,
  extends: option.any,
  session: option.flag,
  callback: option.any,
  lenient: option.flag,
  documentation: option.any,
});

/**
 * Defines a service contract. The TypeScript types of its clients and implementations are inferred from it.
 *
 * @example
 * ```ts
 * const Calculator = serviceContract({
 *   name: "ICalculator",
 *   operations: { Add: operation({ input: { n1: t.double, n2: t.double }, output: t.double }) },
 * });
 * ```
 */
export function serviceContract<
  const Name extends string,
  Ops extends Operations,
  Callback extends ServiceContract | undefined = undefined,
  const Bases extends readonly ServiceContract[] = [],
  IsLenient extends boolean = false,
>(
  definition: ServiceContractDefinition<Ops, Callback, Bases, Name, IsLenient>,
): ServiceContract<
  Name,
  Merged<WithReplies<Ops & Inherited<Bases, "operations">, IsLenient>>,
  Merged<
    (Callback extends ServiceContract ? OperationsOf<Callback> : Record<never, never>) & Inherited<Bases, "callbacks">
  >
> {
  const { name, namespace = "http://tempuri.org/", callback } = definition;
  OPTIONS.check(`The contract ${name}`, definition);
  const bases: readonly ServiceContract[] = definition.extends ?? [];
  if (typeof name !== "string" || !isXmlName(name)) {
    throw new ConfigurationError(`A service contract's name must be an XML name, not ${JSON.stringify(name)}.`);
  }

  const describe = (operations: Operations, inherited: readonly OperationDescription[]): OperationDescription[] => {
    const own = Object.entries(operations).map(([key, op]) => describeOperation(key, op, name, namespace));
    const all = [...new Set(inherited), ...own];
    const keys = new Set<string>();
    for (const { key } of all) {
      if (keys.size === keys.add(key).size)
        throw new ConfigurationError(`The contract ${name} has two operations with the key ${key}.`);
    }
    return all;
  };
  const operations = describe(
    definition.operations,
    bases.flatMap((base) => base.operations),
  );
  const callbackOperations = Object.fromEntries((callback?.operations ?? []).map((op) => [op.key, op]));
  const callbacks = describe(
    callbackOperations,
    bases.flatMap((base) => base.callbacks),
  );
  const session = definition.session ?? bases.find((base) => base.session !== undefined)?.session;
  const sessionBound = operations.find((op) => op.terminating || !op.initiating);
  if (sessionBound && session !== true) {
    throw new ConfigurationError(
      `${name}.${sessionBound.key} is terminating or not initiating, so the contract needs session: true.`,
    );
  }
  return { name, namespace, session, operations, callbacks, definition };
}
