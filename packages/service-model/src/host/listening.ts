import { setImmediate } from "node:timers/promises";
import { endpointContracts, endpointOperations } from "@indigojs/contract";
import {
  AcceptLoop,
  addressFilter,
  andThen,
  type Binding,
  behindProxy,
  type CallerIdentity,
  type CallOptions,
  type ChannelListener,
  type Claim,
  type CommunicationObject,
  ConfigurationError,
  type Credentials,
  callerIdentity,
  endpointAddresses,
  inTurn,
  isSessionShape,
  LimitError,
  type MaybeAsync,
  operationActions,
  ownerEnded,
  Properties,
  ProtocolError,
  reportAsLoss,
  type Throttle,
  toError,
  unfinished,
  wasNotDelivered,
  withDeadline,
} from "@indigojs/core";
import {
  type Dialog,
  DialogError,
  dialogOf,
  dialogs,
  keptForDialogs,
  settlement,
  wasDismissed,
} from "@indigojs/core/dialogs";
import { type SharedState, sharedState } from "@indigojs/core/hosting";
import { faultActions } from "@indigojs/core/security";
import { interned, XmlError } from "@indigojs/xml";
import { withClaims } from "../access.ts";
import { type Behavior, Pipeline } from "../behaviors.ts";
import { Conversation, type ConversationSettings, conversationSettings } from "../conversation.ts";
import type { CallContext } from "../dispatch/context.ts";
import { Dispatcher } from "../dispatch/dispatcher.ts";
import type { Instances } from "../dispatch/instances.ts";
import type { ErrorHook } from "../error-hook.ts";
import type { Service } from "../service.ts";
import { chooseShape } from "../shape.ts";
import { withStreamPaths } from "../streaming.ts";
import { transactionBehaviors } from "../transactions.ts";
import type { Session } from "../types.ts";
import { callbackProxies } from "./callbacks.ts";
import type { ServiceEndpoint } from "./endpoint.ts";

/** Return `true` to accept a new dialog. Return `false`, or a reason to send to the client, to reject it. */
export type DialogFilter = (dialog: Dialog, endpoint: ServiceEndpoint) => boolean | string | Promise<boolean | string>;

/** What a host gives each of its listeners. */
export interface HostSettings {
  readonly credentials: Credentials | undefined;
  readonly behaviors: readonly Behavior[];
  readonly onError: ErrorHook;
  readonly includeExceptionDetail: boolean;
  readonly maxConcurrentCalls: number;
  readonly maxCallsPerSession: number;
  readonly sessions: Throttle;
  readonly ended: Promise<unknown>;
  readonly acceptDialog: DialogFilter | undefined;
  readonly shared: SharedState | undefined;
  readonly claimsOf: ((identity: CallerIdentity) => MaybeAsync<readonly Claim[]>) | undefined;
  instancesOf(service: Service): Instances;
}

/** Runs one listener for the endpoints that share its address and binding. */
export class Listening {
  readonly #endpoints: readonly ServiceEndpoint[];
  readonly #settings: HostSettings;
  readonly #listener: ChannelListener<CommunicationObject>;
  readonly #loop: AcceptLoop<CommunicationObject>;
  readonly #conversationSettings: ConversationSettings;
  readonly #conversations = new Set<Conversation>();

  // Each tells a service's `onSession` of a session.
  readonly #greetings: ((conversation: Conversation) => unknown)[] = [];
  readonly #needsDialogs: boolean;
  #stopped = false;

  constructor(endpoints: readonly [ServiceEndpoint, ...ServiceEndpoint[]], uri: URL, settings: HostSettings) {
    const { binding } = endpoints[0];
    const shape = chooseShape(
      endpoints.map((endpoint) => endpoint.contract),
      binding,
    );
    const entries = endpoints.flatMap(({ contract, service, behaviors: own }) => {
      const behaviors = [...settings.behaviors, ...own];
      const proxyOf = callbackProxies(contract, binding, behaviors);
      const { onSession } = service;
      if (onSession && isSessionShape(shape)) {
        const callback = (conversation: Conversation): unknown =>
          contract.callbacks.length > 0 ? proxyOf(conversation) : {};
        const guards = behaviors.filter(({ allowsSession, operations }) => allowsSession && !operations);
        this.#greetings.push((conversation) =>
          andThen(
            guards.length === 0 || this.#admits(guards, conversation),
            (admitted) => admitted && onSession(conversation.session as Session, callback(conversation) as never),
          ),
        );
      }
      const shared = {
        instances: settings.instancesOf(service),
        trims: service.extraProperties === "ignore",
        callback: (context: CallContext) => proxyOf(context.conversation, context),
      };
      const all = [...transactionBehaviors(contract, binding, "service"), ...behaviors];
      return contract.operations.map((operation) => ({
        operation,
        pipeline: new Pipeline(operation, all),
        ...shared,
      }));
    });
    let lastAccepted: string | undefined;
    const accepts = (to: string): boolean => {
      if (to === lastAccepted) return true;
      if (!endpoints.some((endpoint) => endpoint.accepts(to))) return false;
      lastAccepted = interned(to);
      return true;
    };
    const parameters = endpoints.reduce((all, endpoint) => all.assign(endpoint.parameters), new Properties());
    const operations = endpoints.flatMap(({ contract }) => [...contract.operations, ...contract.callbacks]);
    parameters
      .set(addressFilter, accepts)
      .set(ownerEnded, settings.ended)
      .set(
        endpointContracts,
        endpoints.map(({ contract }) => contract),
      )
      .set(
        endpointOperations,
        entries.map(({ operation }) => operation),
      )
      .set(
        faultActions,
        operations.flatMap(({ faults }) => faults.map(({ action }) => action)),
      )
      .set(
        operationActions,
        operations.map(({ action }) => action),
      );
    parameters.set(
      endpointAddresses,
      endpoints.every(({ knownAs }) => knownAs) ? endpoints.flatMap(({ knownAs = [] }) => knownAs) : "any",
    );
    if (settings.shared) parameters.set(sharedState, settings.shared);
    const keepsState = endpoints.some(
      ({ service, contract }) => service.instancing === "per-session" || contract.callbacks.length > 0,
    );
    parameters.set(keptForDialogs, this.#greetings.length > 0 ? "contact" : keepsState ? "state" : "nothing");
    if (endpoints.some((endpoint) => endpoint.publicAddress !== undefined)) parameters.set(behindProxy, true);
    const source = binding.transport.queued ? "queue" : "request";
    const onError = (error: Error): void => settings.onError(error, { source });
    this.#endpoints = endpoints;
    this.#settings = settings;
    this.#listener = binding.buildChannelListener(shape, uri, {
      credentials: settings.credentials,
      parameters: withStreamPaths(
        parameters,
        binding,
        entries.map(({ operation }) => operation),
        endpoints.flatMap(({ contract }) => contract.callbacks),
      ),
      onError,
    });
    const offered = binding.elements.map((element) => element.get?.(dialogs)).find((each) => each !== undefined);
    this.#needsDialogs = offered !== undefined && (offered.durable || settings.acceptDialog !== undefined);
    if (this.#needsDialogs && this.#listener.get(dialogs) === undefined) throw hiddenDialogs(binding);
    const session = isSessionShape(shape);
    this.#loop = new AcceptLoop(this.#listener, {
      serve: (channel) => this.#serve(channel),
      onError: (error) => this.#report(error),
      throttle: session ? settings.sessions : undefined,
    });
    this.#conversationSettings = conversationSettings(
      {
        shape,
        accepted: true,
        timeouts: binding.timeouts,
        idleTimeoutMs: session ? binding.timeouts.idleTimeoutMs : Infinity,
        maxConcurrent: session ? settings.maxCallsPerSession : settings.maxConcurrentCalls,
        limitName: session ? "maxCallsPerSession" : "maxConcurrentCalls",
        halfClose: shape === "duplex-session" && endpoints.some((endpoint) => endpoint.service.halfClose),
      },
      new Dispatcher(entries, { ...settings, accepts, streamed: binding.streamed }),
      binding,
    );
  }

  get dialogs(): Dialog[] {
    return [...this.#conversations].flatMap(({ dialog }) => dialog ?? []);
  }

  /** Starts listening, and returns the actual address. */
  async open(options: CallOptions): Promise<URL> {
    await this.#listener.open(options);
    for (const endpoint of this.#endpoints) endpoint.listensAt(this.#listener.uri);
    this.#loop.start((error) => this.#report(error));
    // Dialogs from a store are waiting already, and are taken up before the host counts as open.
    await setImmediate();
    return this.#listener.uri;
  }

  /** Takes no more sessions or calls, and finishes those under way. */
  async close(options: CallOptions): Promise<void> {
    this.#stopped = true;
    // A session that fails to close is reported as it ends, and is no failure of the host.
    const sessions = [...this.#conversations].map((conversation) => conversation.stop(options).catch(() => undefined));
    await Promise.all([this.#listener.close(options), ...sessions, this.#loop.idle()]);
  }

  abort(reason: Error | undefined): void {
    this.#stopped = true;
    this.#loop.abort(reason);
  }

  async #serve(channel: CommunicationObject): Promise<void> {
    if (!(await this.#accepts(channel))) return;
    if (!this.#stopped) await channel.open();
    if (this.#stopped) {
      channel.abort();
      return;
    }
    if (dialogOf(channel)?.durable && !channel.get(settlement))
      throw hiddenDialogs(this.#endpoints[0]?.binding as Binding);
    const conversation = new Conversation(channel, this.#conversationSettings);
    this.#conversations.add(conversation);
    if (this.#greetings.length > 0) this.#greet(conversation);
    const error = await conversation.settled();
    this.#conversations.delete(conversation);
    if (error && !wasDismissed(error)) this.#report(isOwnDoing(error) ? reportAsLoss(error) : error);
    for (const { service } of this.#endpoints) await this.#settings.instancesOf(service).release(conversation);
  }

  async #admits(guards: readonly Behavior[], { dialog, channel }: Conversation): Promise<boolean> {
    const proved = dialog?.identity ?? channel.get(callerIdentity);
    const added = proved && (await this.#settings.claimsOf?.(proved));
    const identity = proved && withClaims(proved, added ?? []);
    for (const guard of guards) if ((await guard.allowsSession?.(identity)) !== true) return false;
    return true;
  }

  #greet(conversation: Conversation): void {
    let greeted: Promise<undefined> | undefined;
    try {
      greeted = inTurn(this.#greetings, (greet) => unfinished(greet(conversation)));
    } catch (thrown) {
      greeted = Promise.reject(thrown);
    }
    if (greeted === undefined) return;
    const { openTimeoutMs } = this.#conversationSettings.timeouts;
    conversation.greeting = withDeadline(greeted, undefined, openTimeoutMs, "The wait for the promise of onSession");
    conversation.greeting.then(
      () => {
        conversation.greeting = undefined;
      },
      (thrown) => {
        this.#settings.onError(toError(thrown), { source: "service" });
        conversation.stop({}).catch((error) => this.#report(error));
      },
    );
  }

  async #accepts(channel: CommunicationObject): Promise<boolean> {
    const { acceptDialog } = this.#settings;
    const dialog = dialogOf(channel);
    if (dialog === undefined && this.#needsDialogs) throw hiddenDialogs(this.#endpoints[0]?.binding as Binding);
    if (acceptDialog === undefined || dialog === undefined || dialog.resumed) return true;
    const verdict = await this.#guarded(() => acceptDialog(dialog, this.#endpoints[0] as ServiceEndpoint));
    if (verdict !== true)
      channel.abort(
        new DialogError("DIALOG_REFUSED", typeof verdict === "string" ? verdict : "The service rejected this session."),
      );
    return verdict === true;
  }

  /** Runs a hook of the application's, and reports its failure. */
  async #guarded<T>(hook: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await hook();
    } catch (thrown) {
      this.#settings.onError(toError(thrown), { source: "service" });
      return undefined;
    }
  }

  #report(thrown: unknown): void {
    this.#settings.onError(toError(thrown), { source: "channel" });
  }
}

function hiddenDialogs(binding: Binding): ConfigurationError {
  return new ConfigurationError(
    `An element of the stack ${binding} hides its dialogs, so the host could neither ask acceptDialog nor settle stored messages. ` +
      "Put the reliable session above it, or have it pass on capabilities, as LayeredListener and LayeredChannel do.",
  );
}

/** Whether the host ended a session over something that it would not take, which drops what came behind. */
function isOwnDoing(error: Error): boolean {
  return (
    wasNotDelivered(error) || error instanceof LimitError || error instanceof ProtocolError || error instanceof XmlError
  );
}
