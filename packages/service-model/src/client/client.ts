import {
  type CallbacksOf,
  endpointOperations,
  type Lenient,
  type OperationsOf,
  type ServiceContract,
} from "@indigojs/contract";
import {
  type Binding,
  type CallOptions,
  type CommunicationState,
  ConfigurationError,
  type Credentials,
  credentialsOptions,
  defineOptions,
  EndpointAddress,
  type EndpointIdentity,
  endpointIdentity,
  isBinding,
  type OptionsDefinition,
  operationActions,
  option,
  Properties,
  parseAddress,
  type Shape,
  StateError,
  statelessClient,
  Throttle,
  toError,
  withoutEndpointFacts,
} from "@indigojs/core";
import { type Dialog, storedDialogsOf } from "@indigojs/core/dialogs";
import { faultActions } from "@indigojs/core/security";
import { type Behavior, behaviorsOption, checkBehaviors, Pipeline } from "../behaviors.ts";
import { conversationSettings } from "../conversation.ts";
import { Dispatcher } from "../dispatch/dispatcher.ts";
import { Instances } from "../dispatch/instances.ts";
import { type ErrorHook, safeHook } from "../error-hook.ts";
import { addMethods, Invoker } from "../invoker.ts";
import { checkProtection } from "../protection.ts";
import { checkMethods } from "../service.ts";
import { chooseShape } from "../shape.ts";
import { withStreamPaths } from "../streaming.ts";
import { transactionBehaviors } from "../transactions.ts";
import type { CallbackHandlers, InvokeOptions, Methods, Part, Session } from "../types.ts";
import { type ToleranceOptions, toleranceOf } from "./deviations.ts";
import { ClientRuntime } from "./runtime.ts";

/** The address, binding and other settings of a client. */
export interface ClientSettings<C extends ServiceContract = ServiceContract> extends ToleranceOptions {
  /** The service's logical address, which is sent in each message's `To` header. */
  readonly address: string | URL | EndpointAddress;
  /** The transport, encoding and security to use, such as `basicHttp()`. It must match the service's. */
  readonly binding: Binding;
  /** The physical address to connect to, if it differs from `address`. */
  readonly via?: string | undefined;
  /** The identity that a secured service must prove, such as `{ dns }` or `{ spn }`. */
  readonly identity?: EndpointIdentity | undefined;
  /** The client's user name and password, certificate or token, and the certificates that it trusts. */
  readonly credentials?: Credentials | undefined;
  /** Extra values for the binding's elements, under the keys that those elements export. */
  readonly parameters?: Properties | undefined;
  /** Hooks that apply to the client's calls, such as `retry()`. */
  readonly behaviors?: readonly Behavior<C>[] | undefined;
  /**
   * Called with errors that no pending call can report, such as a failed callback or one-way calls that may be lost.
   */
  readonly onError?: ErrorHook | undefined;
  /** Keeps the session open for one-way calls after the service has finished sending. */
  readonly halfClose?: boolean | undefined;
  /** The id of a dialog in the binding's store. The client resumes that dialog instead of starting a new one. */
  readonly resume?: string | undefined;
}

/** The options of {@link createClient}: the client's settings, plus `callbacks` if the contract has any. */
export type ClientOptions<C extends ServiceContract> = ClientSettings<C> &
  (string extends keyof CallbacksOf<C>
    ? { readonly callbacks?: CallbackHandlers<C> | undefined }
    : [keyof CallbacksOf<C>] extends [never]
      ? { readonly callbacks?: undefined }
      : { readonly callbacks: CallbackHandlers<C> });

/** The members that control a client. Their names start with `$`, so they never clash with an operation. */
export interface ClientControls extends AsyncDisposable {
  readonly $contract: ServiceContract;
  /** The channel shape that the client uses for this contract and binding. */
  readonly $shape: Shape;
  /** Creates another client with the same options. Pass `callbacks` to give it different callback handlers. */
  $another(callbacks?: object): this;
  readonly $state: CommunicationState;
  /** The current session. `undefined` until the client connects, or if the binding has no sessions. */
  readonly $session: Session | undefined;
  /** The current dialog. Throws if the client is not open yet, or if the binding has no reliable session. */
  readonly $dialog: Dialog;
  /** Resolves when the client closes or its session ends: with the error, or with `undefined` after a normal close. */
  readonly $ended: Promise<Error | undefined>;
  /** Connects now. Otherwise the client connects on its first call. */
  $open(options?: CallOptions): Promise<void>;
  /**
   * Waits for pending calls, then closes. Rejects if a session failed and one-way calls may not have been delivered.
   */
  $close(options?: CallOptions): Promise<void>;
  /** Closes immediately. Pending calls reject. */
  $abort(reason?: Error): void;
}

/** A typed client. It has one method for each operation, plus the {@link ClientControls}. */
export type Client<C extends ServiceContract> = Methods<OperationsOf<C>> & ClientControls;

/** A client created with `unchecked: true`. Any member of its inputs can be omitted or `null`. */
export type UncheckedClient<C extends ServiceContract> = ClientControls & {
  readonly [K in keyof OperationsOf<C>]: (
    input?: Part<OperationsOf<C>[K], "request", "in"> | Lenient<Part<OperationsOf<C>[K], "request", "in">>,
    options?: InvokeOptions,
  ) => Promise<Part<OperationsOf<C>[K], "reply", "out">>;
};

/** Validates the options of {@link createClient}. */
export const clientOptions: OptionsDefinition<ClientSettings & { readonly callbacks?: object | undefined }> =
  defineOptions({
    address: option.any,
    binding: option.any,
    via: option.any,
    identity: endpointIdentity,
    credentials: credentialsOptions,
    parameters: option.any,
    behaviors: behaviorsOption,
    onError: option.hook,
    halfClose: option.flag,
    resume: option.text,
    onDeviation: option.hook,
    strict: option.flag,
    unchecked: option.flag,
    callbacks: option.any,
  });

/**
 * Creates a client, which connects on its first call. It never resends a call that the service may have processed.
 *
 * @example
 * ```ts
 * const client = createClient(Calculator, { address: "http://localhost:8080/calc", binding: basicHttp() });
 * const sum = await client.Add({ n1: 100, n2: 15.99 }, { timeoutMs: 5_000 });
 * await client.$close();
 * ```
 */
export function createClient<C extends ServiceContract>(
  contract: C,
  options: NoInfer<ClientOptions<C>> & { readonly unchecked: true },
): UncheckedClient<C>;
/**
 * Creates a client, which connects on its first call and validates each request against the contract. It never resends
 * a call that the service may have processed.
 *
 * @example
 * ```ts
 * await using client = createClient(Calculator, { address: "http://server/Calculator.svc", binding: basicHttp() });
 * const sum = await client.Add({ n1: 2, n2: 3 });
 * ```
 */
export function createClient<C extends ServiceContract>(contract: C, options: NoInfer<ClientOptions<C>>): Client<C>;
export function createClient<C extends ServiceContract>(contract: C, options: ClientOptions<C>): Client<C> {
  const {
    binding,
    via,
    resume,
    credentials,
    parameters,
    behaviors = [],
    halfClose = false,
  } = options as ClientSettings;
  clientOptions.check("A client", withoutEndpointFacts(options));
  if (!isBinding(binding)) throw new ConfigurationError("A client needs a binding, such as basicHttp().");
  const given = EndpointAddress.from(options.address);
  const address = new EndpointAddress(given.uri, { ...given, identity: options.identity ?? given.identity });
  parseAddress(via ?? address.uri, binding.transport.schemes);
  const operations = [...contract.operations, ...contract.callbacks];
  checkBehaviors(behaviors, operations);
  checkProtection(contract, binding, via ?? address.uri);
  const shape = chooseShape([contract], binding);
  const receiver = callbackDispatcher(contract, options);
  const replaceable = contract.session !== true && contract.callbacks.length === 0;
  const own = new Properties(parameters)
    .set(endpointOperations, contract.operations)
    .set(
      operationActions,
      operations.map(({ action }) => action),
    )
    .set(
      faultActions,
      operations.flatMap(({ faults }) => faults.map(({ action }) => action)),
    );
  if (replaceable) own.set(statelessClient, true);
  const createFactory = () =>
    binding.buildChannelFactory(shape, {
      credentials,
      parameters: withStreamPaths(own, binding, contract.callbacks, contract.operations),
      onError: (error) => receiver.report(error),
    });
  const factory = createFactory();
  if (resume !== undefined) storedDialogsOf(factory);
  const conversation = conversationSettings(
    {
      shape,
      accepted: false,
      timeouts: binding.timeouts,
      idleTimeoutMs: Infinity,
      maxConcurrent: 256,
      limitName: "maxCallsPerSession",
      halfClose,
      replaceable,
    },
    receiver,
    binding,
  );
  const runtime = new ClientRuntime({ contract, binding, factory, createFactory, address, via, resume, conversation });
  const controls: ClientControls = {
    $contract: contract,
    $shape: shape,
    $another: (callbacks = options.callbacks) =>
      createClient(contract, { ...options, resume: undefined, callbacks } as never),
    get $state() {
      return runtime.state;
    },
    get $session() {
      return runtime.current?.session;
    },
    get $dialog() {
      const dialog = runtime.current?.dialog;
      if (dialog) return dialog;
      storedDialogsOf(factory);
      throw new StateError(`The client of ${contract.name} has no dialog yet. Call $open() and wait for it.`);
    },
    get $ended() {
      return runtime.ended;
    },
    $open: (call) => runtime.whenConnected(async () => undefined, call),
    $close: (call) => runtime.close(call),
    $abort: (reason) => runtime.abort(reason),
    [Symbol.asyncDispose]: () => runtime.close(),
  };
  // It can throw, so it must not be read by whatever copies or prints a client.
  Object.defineProperty(controls, "$dialog", { enumerable: false });
  Object.defineProperty(controls, "$contract", { enumerable: false });
  const addressed = binding.messageVersion.addressing !== "none";
  const all = [...behaviors, ...transactionBehaviors(contract, binding, "client")];
  const invokers = contract.operations.map(
    (operation) =>
      new Invoker(
        operation,
        all,
        addressed,
        toleranceOf(contract, operation, options, (thrown) => receiver.report(toError(thrown))),
      ),
  );
  return addMethods(controls, invokers, async (invoker, input, call) => {
    runtime.checkUsable();
    // Opening now lets a close that follows at once wait for this call.
    if (runtime.state === "created") runtime.open().catch(() => undefined);
    runtime.calls.begin();
    try {
      return await invoker.invoke(runtime, input, call);
    } finally {
      runtime.calls.end();
    }
  }) as Client<C>;
}

function callbackDispatcher(
  contract: ServiceContract,
  options: ClientSettings & { readonly callbacks?: object | undefined },
): Dispatcher {
  const { callbacks = {}, behaviors = [] } = options;
  const onError = safeHook(options.onError);
  checkMethods(callbacks, contract.callbacks, `The option callbacks of the client of ${contract.name}`);
  const service = {
    contracts: [],
    instancing: "single",
    concurrency: "multiple",
    halfClose: false,
    ownsInstances: false,
    create: () => callbacks,
  } as const;
  const unlimited = new Throttle(Infinity);
  const instances = new Instances(service, { calls: unlimited, instances: unlimited, tight: false }, () => undefined);
  const entries = contract.callbacks.map((operation) => ({
    operation,
    pipeline: new Pipeline(operation, behaviors),
    instances,
    callback: () => undefined,
  }));
  return new Dispatcher(entries, { onError, includeExceptionDetail: false, streamed: options.binding.streamed });
}
