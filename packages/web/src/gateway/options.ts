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

/** What a request to a gateway asks for. */
export interface GatewayCall {
  /** Absent for the OpenAPI document. */
  readonly contract: string | undefined;
  /** Absent for the OpenAPI document, and for a session's events and their answers. */
  readonly operation: string | undefined;
}

/** The options of {@link jsonGateway}. */
export interface GatewayOptions {
  /** Lets a request in by returning `true`. With it, the gateway answers under any host name. */
  readonly authorize?: ((request: Request, call: GatewayCall) => MaybeAsync<boolean>) | undefined;
  /** Answers under any host name with no `authorize`, so that whoever reaches it has the client's credentials. */
  readonly public?: boolean | undefined;
  /** The other origins whose pages may call it, such as `"https://shop.example"`. */
  readonly origins?: readonly string[] | undefined;
  /** The only operations to offer, each as `Operation` or `Contract.Operation`. */
  readonly only?: readonly string[] | undefined;
  /** Operations to leave out, named in the same way. */
  readonly omit?: readonly string[] | undefined;
  /** The path that it is mounted at, such as `"/api"`. */
  readonly basePath?: string | undefined;
  /** In bytes. Default 4 MiB. */
  readonly maxBodySize?: number | undefined;
  /** Levels of nesting in a request's JSON. Default 256. */
  readonly maxDepth?: number | undefined;
  /** Lets callers share the client's session, and whatever the service keeps in it, unless the contract needs sessions. */
  readonly shareSession?: boolean | undefined;
  /** Sessions that may be open at once. Default 256. */
  readonly maxSessions?: number | undefined;
  /** For each call, and for the answer to a callback. Default: the binding's for a call, and 60 s for an answer. */
  readonly timeoutMs?: number | undefined;
  /** Called with each failure whose cause the caller is not told. Default: writes it to stderr. */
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
