import type { ServiceContract } from "@indigojs/contract";
import {
  andThen,
  type CallerIdentity,
  type Claim,
  ConfigurationError,
  callerIdentity,
  defineOptions,
  option,
  ROLE_CLAIM,
} from "@indigojs/core";
import { type Behavior, type Call, type OperationKey, operationKeys } from "./behaviors.ts";
import { accessDenied } from "./faults.ts";

/**
 * Describes the callers that a rule allows. A caller must match every field that is set, and any one value of a list.
 */
export interface CallerPattern {
  readonly name?: string | readonly string[];
  readonly kind?: string | readonly string[];
  readonly role?: string | readonly string[];
  readonly claim?: Claim | readonly Claim[];
}

/** A rule that decides who may call an operation. An unauthenticated caller never passes a rule. */
export type AccessRule<C extends ServiceContract = ServiceContract> =
  | "authenticated"
  | CallerPattern
  | ((identity: CallerIdentity, call: Extract<Call<C>, { direction: "incoming" }>) => boolean | Promise<boolean>);

/** The options of {@link authorize}. */
export interface AuthorizeOptions<C extends ServiceContract = ServiceContract> {
  /** The keys of the operations to protect. Default: every operation of the host or endpoint that has the behaviour. */
  readonly operations?: readonly OperationKey<C>[] | undefined;
}

const TEXTS = option.oneOrMany(option.text);
const CALLER_PATTERN = defineOptions<CallerPattern>({
  name: TEXTS,
  kind: TEXTS,
  role: TEXTS,
  claim: option.oneOrMany(defineOptions<Claim>({ type: option.text, value: option.text })),
});

function matcher(pattern: CallerPattern): (identity: CallerIdentity) => boolean {
  const parts = Object.values(pattern ?? {});
  // A setting that is missing from the environment must not open the service to all.
  if (typeof pattern !== "object" || parts.length === 0 || parts.some((part) => part === undefined || part === null))
    throw new ConfigurationError(
      'authorize() takes "authenticated", a function, or a name, kind, role or claim that has a value.',
    );
  CALLER_PATTERN.check("The rule of authorize()", pattern);
  const any = <T>(wanted: T | readonly T[] | undefined, test: (each: T) => boolean): boolean =>
    wanted === undefined || ([wanted].flat() as T[]).some(test);
  return ({ name, kind, claims = [] }) => {
    const has = ({ type, value }: Claim): boolean => claims.some((each) => each.type === type && each.value === value);
    return (
      any<string>(pattern.name, (each) => each === name) &&
      any<string>(pattern.kind, (each) => each === kind) &&
      any<string>(pattern.role, (value) => has({ type: ROLE_CLAIM, value })) &&
      any<Claim>(pattern.claim, has)
    );
  };
}

const AUTHORIZE_OPTIONS = defineOptions<AuthorizeOptions>({ operations: operationKeys });

/**
 * Returns a behaviour that rejects calls from callers who fail the rule. If several rules apply, all must pass.
 *
 * @example
 * ```ts
 * new ServiceHost(orders, {
 *   credentials,
 *   claimsOf: async ({ name }) => (await users.rolesOf(name)).map((value) => ({ type: ROLE_CLAIM, value })),
 *   behaviors: [authorize("authenticated"), authorize({ role: "manager" }, { operations: ["Refund"] })],
 * });
 * ```
 */
export function authorize<C extends ServiceContract = ServiceContract>(
  rule: NoInfer<AccessRule<C>>,
  options?: NoInfer<AuthorizeOptions<C>>,
): Behavior<C>;
export function authorize(rule: AccessRule, options: AuthorizeOptions = {}): Behavior {
  AUTHORIZE_OPTIONS.check("authorize()", options);
  const meets = rule === "authenticated" ? () => true : typeof rule === "function" ? rule : matcher(rule);
  return {
    operations: options.operations,
    // This much is known before the request is read, and before an instance is made for it.
    inspectIncoming(message) {
      if (message.properties.get(callerIdentity) === undefined) throw accessDenied();
    },
    // A function needs a call to judge by.
    allowsSession: (identity) =>
      identity !== undefined &&
      (typeof rule === "function" || (meets as (identity: CallerIdentity) => boolean)(identity)),
    allows: (call) => call.context.identity !== undefined && meets(call.context.identity, call),
  };
}

/** Returns a copy of an identity with more claims. */
export function withClaims(identity: CallerIdentity, added: readonly Claim[]): CallerIdentity {
  return { ...identity, claims: [...(identity.claims ?? []), ...added] };
}

/** Adds the application's claims to the identity of each call. */
export function addingClaims(
  claimsOf: (identity: CallerIdentity) => readonly Claim[] | Promise<readonly Claim[]>,
): Behavior {
  return {
    allows({ context: { identity, message } }) {
      if (identity === undefined) return true;
      return andThen(claimsOf(identity), (added) => {
        message.properties.set(callerIdentity, withClaims(identity, added));
        return true;
      });
    },
  };
}
