import {
  type CallbacksOf,
  endpointOperations,
  type Lenient,
  type OperationsOf,
  type ServiceContract,
} from "@indigojs/contract";
import {
  Binding,
  type CallOptions,
  type CommunicationState,
  ConfigurationError,
  type Credentials,
  checkSameCopy,
  credentialsOptions,
  defineOptions,
  EndpointAddress,
  type EndpointIdentity,
  endpointIdentity,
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

/** Where a client calls, and how. */
export interface ClientSettings<C extends ServiceContract = ServiceContract> extends ToleranceOptions {
  /** The logical address, which is the `To` of its messages. */
  readonly address: string | URL | EndpointAddress;
  readonly binding: Binding;
  /** Where to connect, when that is not `address`. */
  readonly via?: string | undefined;
  readonly identity?: EndpointIdentity | undefined;
  readonly credentials?: Credentials | undefined;
  /** Values for the elements of the stack. */
  readonly parameters?: Properties | undefined;
  readonly behaviors?: readonly Behavior<C>[] | undefined;
  /** Hears of errors that no call is waiting for, such as one in a callback, or one-way calls that may be lost. */
  readonly onError?: ErrorHook | undefined;
  /** Keeps the session open for one-way calls after the service is done sending. */
  readonly halfClose?: boolean | undefined;
  /** The id of a dialog in the binding's store, to go on with in place of beginning a new one. */
  readonly resume?: string | undefined;
}

/** A client's settings, with its callbacks when the contract has some. */
export type ClientOptions<C extends ServiceContract> = ClientSettings<C> &
  (string extends keyof CallbacksOf<C>
    ? { readonly callbacks?: CallbackHandlers<C> | undefined }
    : [keyof CallbacksOf<C>] extends [never]
      ? { readonly callbacks?: undefined }
      : { readonly callbacks: CallbackHandlers<C> });

/** A client's own members. They begin with `$`, which no operation's name can. */
export interface ClientControls extends AsyncDisposable {
  readonly $contract: ServiceContract;
  /** The shape of channel that the contract has on the binding. */
  readonly $shape: Shape;
  /** A new client with the same options, and with other handlers for callbacks if they are given. */
  $another(callbacks?: object): this;
  readonly $state: CommunicationState;
  /** The present session, once the client has connected over a stack that has sessions. */
  readonly $session: Session | undefined;
  /** The present dialog. It throws before the client is open, and when the binding has no reliable session. */
  readonly $dialog: Dialog;
  /** Resolves when the client has closed or its session has ended: with the cause, unless that was in good order. */
  readonly $ended: Promise<Error | undefined>;
  /** Connects now, in place of at the first call. */
  $open(options?: CallOptions): Promise<void>;
  /** Finishes the calls under way, and closes. It rejects if a session has broken with one-way calls in doubt. */
  $close(options?: CallOptions): Promise<void>;
  /** Closes at once, and fails the calls under way. */
  $abort(reason?: Error): void;
}

/** A typed client: a method for each operation, and its controls. */
export type Client<C extends ServiceContract> = Methods<OperationsOf<C>> & ClientControls;

/** A client with `unchecked: true`. Any part of its inputs may be absent or `null`. */
export type UncheckedClient<C extends ServiceContract> = ClientControls & {
  readonly [K in keyof OperationsOf<C>]: (
    input?: Part<OperationsOf<C>[K], "request", "in"> | Lenient<Part<OperationsOf<C>[K], "request", "in">>,
    options?: InvokeOptions,
  ) => Promise<Part<OperationsOf<C>[K], "reply", "out">>;
};

/** The rules of those options. */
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
 * Makes a client, which connects on first use. A call that may have been processed is never sent again.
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
/** Makes a client, which connects on first use, and checks each request against the contract. */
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
  if (!(checkSameCopy(binding, "The binding") instanceof Binding))
    throw new ConfigurationError("A client needs a binding, such as basicHttp().");
  const given = EndpointAddress.from(options.address);
  const address = new EndpointAddress(given.uri, { ...given, identity: options.identity ?? given.identity });
  parseAddress(via ?? address.uri, binding.transport.schemes);
  checkBehaviors(behaviors, [...contract.operations, ...contract.callbacks]);
  checkProtection(contract, binding, via ?? address.uri);
  const shape = chooseShape([contract], binding);
  const receiver = callbackDispatcher(contract, options);
  const replaceable = contract.session !== true && contract.callbacks.length === 0;
  const operations = [...contract.operations, ...contract.callbacks];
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
