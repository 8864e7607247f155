import {
  type CallOptions,
  type ChannelListener,
  type CommunicationObject,
  type Credentials,
  isSessionShape,
  Properties,
  toError,
} from "@indigojs/core";
import { type Behavior, Pipeline } from "../behaviors.ts";
import { Conversation, type ConversationOptions } from "../conversation.ts";
import { Dispatcher, type ErrorHook } from "../dispatch/dispatcher.ts";
import type { Instances } from "../dispatch/instances.ts";
import type { Service } from "../service.ts";
import { chooseShape } from "../shape.ts";
import { Activity, type Throttle } from "../throttle.ts";
import { callbackProxies } from "./callbacks.ts";
import type { ServiceEndpoint } from "./endpoint.ts";

/** What a host gives each of its listeners. */
export interface HostSettings {
  readonly credentials: Credentials | undefined;
  readonly behaviors: readonly Behavior[];
  readonly onError: ErrorHook;
  readonly includeExceptionDetail: boolean;
  readonly maxConcurrentCalls: number;
  readonly maxCallsPerSession: number;
  readonly sessions: Throttle;
  instancesOf(service: Service): Instances;
}

/** One listener at work, for the endpoints that share its address and binding. */
export class Listening {
  readonly #endpoints: readonly ServiceEndpoint[];
  readonly #settings: HostSettings;
  readonly #listener: ChannelListener<CommunicationObject>;
  readonly #conversationOptions: ConversationOptions;
  readonly #conversations = new Set<Conversation>();
  readonly #serving = new Activity();
  #stopped = false;

  constructor(endpoints: readonly [ServiceEndpoint, ...ServiceEndpoint[]], uri: URL, settings: HostSettings) {
    const { binding } = endpoints[0];
    const shape = chooseShape(
      endpoints.map((endpoint) => endpoint.contract),
      binding,
    );
    const entries = endpoints.flatMap(({ contract, service, behaviors: own }) => {
      const behaviors = [...settings.behaviors, ...own];
      const shared = {
        instances: settings.instancesOf(service),
        callback: callbackProxies(contract, binding, behaviors),
      };
      return contract.operations.map((operation) => ({
        operation,
        pipeline: new Pipeline(operation, behaviors),
        ...shared,
      }));
    });
    let lastAccepted: string | undefined;
    const accepts = (to: string): boolean => {
      if (to !== lastAccepted && !endpoints.some((endpoint) => endpoint.accepts(to))) return false;
      lastAccepted = to;
      return true;
    };
    const parameters = endpoints.reduce((all, endpoint) => all.assign(endpoint.parameters), new Properties());
    const onError = (error: Error): void => settings.onError(error, { source: "request" });
    this.#endpoints = endpoints;
    this.#settings = settings;
    this.#listener = binding.buildChannelListener(shape, uri, {
      credentials: settings.credentials,
      parameters,
      onError,
    });
    this.#conversationOptions = {
      shape,
      side: "service",
      timeouts: binding.timeouts,
      receiver: new Dispatcher(entries, { ...settings, accepts }),
      maxCalls: isSessionShape(shape) ? settings.maxCallsPerSession : settings.maxConcurrentCalls,
      halfClose: shape === "duplex-session" && endpoints.some((endpoint) => endpoint.service.halfClose),
    };
  }

  /** Gives the address that it listens at. */
  async open(options: CallOptions): Promise<URL> {
    await this.#listener.open(options);
    for (const endpoint of this.#endpoints) endpoint.listensAt(this.#listener.uri);
    this.#acceptAll().catch((thrown) => this.#report(thrown));
    return this.#listener.uri;
  }

  /** Takes no more sessions or calls, and finishes those under way. */
  async close(options: CallOptions): Promise<void> {
    this.#stopped = true;
    // A session that fails to close is reported as it ends, and is no failure of the host.
    const sessions = [...this.#conversations].map((conversation) => conversation.close(options).catch(() => undefined));
    await Promise.all([this.#listener.close(options), ...sessions, this.#serving.idle()]);
  }

  abort(reason: Error | undefined): void {
    this.#stopped = true;
    this.#listener.abort(reason);
    for (const conversation of this.#conversations) conversation.abort(reason);
  }

  async #acceptAll(): Promise<void> {
    const throttle = isSessionShape(this.#conversationOptions.shape) ? this.#settings.sessions : undefined;
    for await (const channel of this.#listener) {
      await throttle?.acquire();
      this.#serving.begin();
      void this.#serve(channel)
        .catch((thrown) => this.#report(thrown))
        .finally(() => {
          throttle?.release();
          this.#serving.end();
        });
    }
  }

  async #serve(channel: CommunicationObject): Promise<void> {
    if (!this.#stopped) await channel.open();
    if (this.#stopped) {
      channel.abort();
      return;
    }
    const conversation = new Conversation(channel, this.#conversationOptions);
    this.#conversations.add(conversation);
    const error = await conversation.settled();
    this.#conversations.delete(conversation);
    if (error) this.#report(error);
    for (const { service } of this.#endpoints) await this.#settings.instancesOf(service).release(conversation);
  }

  #report(thrown: unknown): void {
    this.#settings.onError(toError(thrown), { source: "channel" });
  }
}
