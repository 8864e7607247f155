import { ConfigurationError, defineOptions, Key, type Message, option } from "@indigojs/core";
import { isXmlName } from "@indigojs/xml";
import type { Lenient, Typed } from "../types/values.ts";
import { describeOperation, type Operation, type OperationDescription, type ValueOf } from "./operation.ts";

/** Operations by their keys. */
export type Operations = Readonly<Record<string, Operation>>;

/** The definition of a service contract. */
export interface ServiceContractDefinition<
  Ops extends Operations = Operations,
  Callback = ServiceContract | undefined,
  Bases = readonly ServiceContract[],
  Name extends string = string,
  IsLenient extends boolean = boolean,
> {
  readonly name: Name;
  /** Default `http://tempuri.org/`, as in WCF. */
  readonly namespace?: string | undefined;
  readonly operations: Ops;
  /** Contracts whose operations it has too. They keep their own actions. */
  readonly extends?: Bases | undefined;
  /** True requires a session, and false forbids one. By default either will do. */
  readonly session?: boolean | undefined;
  /** The operations that the service may call on its client. */
  readonly callback?: Callback;
  /** Its clients also take replies that break its types, and its results' types admit that. Its hosts stay strict. */
  readonly lenient?: IsLenient | undefined;
  readonly documentation?: string | undefined;
}

/** A set of operations under a name, as an interface with `[ServiceContract]` is in .NET. */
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
  /** Carries the types, and has no value. */
  readonly "~contract"?: { readonly operations: Ops; readonly callbacks: CallbackOps };
}

/** The build parameter with the contracts that a listener serves. */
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
 * Defines a service. Its TypeScript types are inferred from it.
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
