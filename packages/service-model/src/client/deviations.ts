import type { OperationDescription, ReplyPolicy, ServiceContract } from "@indigojs/contract";
import { type Deviation, ProtocolError } from "@indigojs/core";

/** Options for calling a service whose messages do not match its contract. */
export interface ToleranceOptions {
  /**
   * Called once for each place where an operation's replies deviate from the contract. Default: emits a process
   * warning.
   */
  readonly onDeviation?: ((deviation: Deviation & { readonly operation: string }) => unknown) | undefined;
  /** Treats every deviation in a reply as an error. */
  readonly strict?: boolean | undefined;
  /** Allows requests that violate the schema, with missing or `null` members or values that it does not list. */
  readonly unchecked?: boolean | undefined;
}

/** How one operation of a client treats its messages. */
export interface Tolerance extends ReplyPolicy {
  readonly unchecked: boolean;
}

// A recursive type has paths without end.
const MAX_REPORTED = 1000;

export function toleranceOf(
  contract: ServiceContract,
  { key }: OperationDescription,
  { onDeviation, strict = false, unchecked = false }: ToleranceOptions,
  onError: (error: unknown) => void,
): Tolerance {
  const reported = new Set<string>();
  const tell = async ({ path, message }: Deviation): Promise<unknown> =>
    onDeviation
      ? onDeviation({ operation: key, path, message })
      : process.emitWarning(`${contract.name}.${key}: ${message}`, { code: "INDIGO_DEVIATION" });
  return {
    mode: strict ? "strict" : contract.definition.lenient ? "lenient" : "typed",
    unchecked,
    report(deviation) {
      if (strict)
        throw new ProtocolError(`The client is strict, and refuses the reply to ${key}. ${deviation.message}`);
      if (reported.size < MAX_REPORTED && reported.size < reported.add(deviation.path).size)
        tell(deviation).catch(onError);
    },
  };
}
