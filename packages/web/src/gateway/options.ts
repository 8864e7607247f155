import type { OperationDescription, ServiceContract } from "@indigojs/contract";
import {
  adviceOn,
  ConfigurationError,
  defineOptions,
  isSessionShape,
  type MaybeAsync,
  type OptionsDefinition,
  option,
} from "@indigojs/core";
import type { ClientControls } from "@indigojs/service-model";

/** The target of a gateway request, as passed to {@link GatewayOptions.authorize}. */
export interface GatewayCall {
  /** The contract's name. It is `undefined` in a request for the OpenAPI document. */
  readonly contract: string | undefined;
  /** The operation's name. It is `undefined` for the OpenAPI document, a session's event stream and replies to callbacks. */
  readonly operation: string | undefined;
}

/** The options of {@link jsonGateway}. */
export interface GatewayOptions {
  /** Called for each request. Return `true` to allow it. When this is set, the gateway accepts any host name, not only loopback. */
  readonly authorize?: ((request: Request, call: GatewayCall) => MaybeAsync<boolean>) | undefined;
  /** Accepts any host name without `authorize`. Anyone who can reach the gateway then calls with the client's credentials. */
  readonly public?: boolean | undefined;
  /** The origins that may make cross-origin (CORS) requests, such as `"https://shop.example"`. */
  readonly origins?: readonly string[] | undefined;
  /** Exposes only these operations, each written as `Operation` or `Contract.Operation`. */
  readonly only?: readonly string[] | undefined;
  /** Hides these operations, each written as `Operation` or `Contract.Operation`. */
  readonly omit?: readonly string[] | undefined;
  /** The path at which the gateway is mounted, such as `"/api"`. */
  readonly basePath?: string | undefined;
  /** The maximum size of a request body in bytes. Default 4 MiB. */
  readonly maxBodySize?: number | undefined;
  /** The maximum nesting depth of a request's JSON. Default 256. */
  readonly maxDepth?: number | undefined;
  /**
   * Sends all calls through the client's own session, so callers share any state that the service keeps in it. It has no
   * effect on a contract that requires sessions.
   */
  readonly shareSession?: boolean | undefined;
  /** The maximum number of open sessions. Default 256. */
  readonly maxSessions?: number | undefined;
  /** The timeout of each call, and of the reply to a callback. Default: the binding's timeout for a call, and 60 s for a reply. */
  readonly timeoutMs?: number | undefined;
  /** Called with each error whose cause is hidden from the caller. By default the error is written to stderr. */
  readonly onError?: ((error: Error) => void) | undefined;
}

export const gatewayOptions: OptionsDefinition<GatewayOptions> = defineOptions({
  authorize: option.hook,
  public: option.flag,
  origins: option.listOf(option.text),
  only: option.listOf(option.text),
  omit: option.listOf(option.text),
  basePath: option.text,
  maxBodySize: option.positive,
  maxDepth: option.positive,
  shareSession: option.flag,
  maxSessions: option.positive,
  timeoutMs: option.positive,
  onError: option.hook,
});

/** A contract, and the operations of it that a gateway offers. */
export interface Offer {
  readonly client: ClientControls;
  readonly contract: ServiceContract;
  readonly operations: readonly OperationDescription[];
  /** Whether its callers get sessions of their own, and so share no state and no callback. */
  readonly hasSessions: boolean;
}

/** Applies `only` and `omit`. A name that matches nothing is an error, since it may be meant to hide an operation. */
export function offersOf(
  clients: readonly ClientControls[],
  { only, omit = [], shareSession }: GatewayOptions,
): Offer[] {
  const contracts = clients.map(({ $contract }) => $contract);
  const namesOf = (contract: ServiceContract, { key }: OperationDescription) => [key, `${contract.name}.${key}`];
  const known = contracts.flatMap((contract) => contract.operations.flatMap((each) => namesOf(contract, each)));
  const stray = [...(only ?? []), ...omit].find((name) => !known.includes(name));
  if (stray !== undefined)
    throw new ConfigurationError(
      `The gateway has no operation ${stray} to offer or leave out. ${adviceOn(stray, known)}`,
    );
  const twice = contracts.find(({ name }, index) => contracts.findIndex((other) => other.name === name) < index);
  if (twice)
    throw new ConfigurationError(`The gateway has two clients of ${twice.name}. Give it one for each contract.`);
  return clients
    .map((client) => ({
      client,
      contract: client.$contract,
      // WCF gives each session an instance by default, whether or not the contract asks for sessions.
      hasSessions:
        client.$contract.session === true ||
        client.$contract.callbacks.length > 0 ||
        (isSessionShape(client.$shape) && !shareSession),
      operations: client.$contract.operations.filter((each) => {
        const isIn = (list: readonly string[]): boolean =>
          namesOf(client.$contract, each).some((name) => list.includes(name));
        return (!only || isIn(only)) && !isIn(omit);
      }),
    }))
    .filter(({ operations }) => operations.length > 0);
}
