import type { ServiceContract } from "@indigojs/contract";
import {
  BaseCommunicationObject,
  type CallerIdentity,
  type CallOptions,
  type Claim,
  ConfigurationError,
  type Credentials,
  credentialsOptions,
  defineOptions,
  inTurn,
  type OptionsDefinition,
  option,
  StateError,
  Throttle,
  type Timeouts,
  unfinished,
  wrongOption,
} from "@indigojs/core";
import type { Dialog } from "@indigojs/core/dialogs";
import type { SharedState } from "@indigojs/core/hosting";
import { isTlsAddress } from "@indigojs/core/security";
import { addingClaims } from "../access.ts";
import { type Behavior, behaviorsOption, checkBehaviors } from "../behaviors.ts";
import { Instances } from "../dispatch/instances.ts";
import { type ErrorHook, safeHook } from "../error-hook.ts";
import type { Service } from "../service.ts";
import { type EndpointOptions, ServiceEndpoint } from "./endpoint.ts";
import { type DialogFilter, type HostSettings, Listening } from "./listening.ts";

/** The options of {@link ServiceHost}. Work that exceeds a concurrency limit waits in a queue. */
export interface ServiceHostOptions<C extends ServiceContract = ServiceContract> {
  /** The host's certificate, and the checks with which it authenticates callers. */
  readonly credentials?: Credentials | undefined;
  /** Hooks that apply to every endpoint, such as `serviceMetadata()` or `authorize()`. */
  readonly behaviors?: readonly Behavior<C>[] | undefined;
  /** Returns extra claims for a caller, such as roles. Called for each call, before the access rules are checked. */
  readonly claimsOf?: ((identity: CallerIdentity) => readonly Claim[] | Promise<readonly Claim[]>) | undefined;
  /**
   * Called with every error except the faults that operations throw. By default, the service's own errors and dropped
   * messages are written to stderr.
   */
  readonly onError?: ErrorHook | undefined;
  /** Sends an operation's unexpected error to the caller, with its stack trace. Use it only in development. */
  readonly includeExceptionDetail?: boolean | undefined;
  /**
   * A SQLite or PostgreSQL store in which replicas share message security state: the replay cache and security
   * contexts. Default: the store of the binding's reliable session.
   */
  readonly store?: { readonly shared: SharedState } | undefined;
  /** Accepts or rejects each new dialog. By default all are accepted. */
  readonly acceptDialog?: DialogFilter | undefined;
  /** The maximum number of calls that run at the same time. Default 1,024. */
  readonly maxConcurrentCalls?: number | undefined;
  /** The maximum number of open sessions. Default 65,536. */
  readonly maxConcurrentSessions?: number | undefined;
  /** The maximum number of service instances. Default 131,072. */
  readonly maxConcurrentInstances?: number | undefined;
  /** The number of calls that one session can have in progress before the host stops reading from it. Default 256. */
  readonly maxCallsPerSession?: number | undefined;
}

/** Validates the options of {@link ServiceHost}. */
export const hostOptions: OptionsDefinition<ServiceHostOptions> = defineOptions({
  credentials: credentialsOptions,
  behaviors: behaviorsOption,
  claimsOf: option.hook,
  onError: option.hook,
  includeExceptionDetail: option.flag,
  acceptDialog: option.hook,
  store(store, path, owner) {
    if (!(store as ServiceHostOptions["store"] | null)?.shared)
      throw wrongOption(path, owner, "a sqliteStore() or a postgresStore()", store);
  },
  maxConcurrentCalls: option.positive,
  maxConcurrentSessions: option.positive,
  maxConcurrentInstances: option.positive,
  maxCallsPerSession: option.positive,
});

/**
 * Hosts services at one or more endpoints. `close` waits for calls in progress, and leaves durable dialogs in their
 * stores.
 *
 * @example
 * ```ts
 * const host = new ServiceHost(calculator);
 * const endpoint = host.addEndpoint({ address: "http://127.0.0.1:0/calc", binding: basicHttp() });
 * await host.open(); // endpoint.address now has the real port
 * ```
 */
export class ServiceHost<S extends Service = Service> extends BaseCommunicationObject {
  readonly services: readonly Service[];
  readonly #endpoints: ServiceEndpoint[] = [];
  readonly #settings: HostSettings;
  readonly #instances = new Map<Service, Instances>();
  readonly #listeners: Listening[] = [];
  #sealed = false;

  constructor(service: S | readonly S[], options?: NoInfer<ServiceHostOptions<S["contracts"][number]>>);
  constructor(service: Service | readonly Service[], options: ServiceHostOptions = {}) {
    super("The service host");
    hostOptions.check("A host", options);
    this.services = [service].flat();
    if (this.services.some((each) => typeof each?.create !== "function")) {
      throw new ConfigurationError("A host takes a service: new ServiceHost(implement(contract, implementation)).");
    }
    const {
      credentials,
      claimsOf,
      includeExceptionDetail = false,
      maxConcurrentCalls = 1024,
      maxCallsPerSession = 256,
    } = options;
    const behaviors = [...(claimsOf ? [addingClaims(claimsOf)] : []), ...(options.behaviors ?? [])];
    const onError = safeHook(options.onError);
    const throttles = {
      calls: new Throttle(maxConcurrentCalls),
      instances: new Throttle(options.maxConcurrentInstances ?? 131_072),
      tight: options.maxConcurrentCalls !== undefined,
    };
    const instancesOf = (owner: Service): Instances => {
      const instances =
        this.#instances.get(owner) ?? new Instances(owner, throttles, (error) => onError(error, { source: "service" }));
      this.#instances.set(owner, instances);
      return instances;
    };
    const sessions = new Throttle(options.maxConcurrentSessions ?? 65_536);
    this.#settings = {
      credentials,
      behaviors,
      onError,
      includeExceptionDetail,
      maxConcurrentCalls,
      maxCallsPerSession,
      sessions,
      ended: this.ended,
      acceptDialog: options.acceptDialog,
      shared: options.store?.shared,
      claimsOf,
      instancesOf,
    };
    checkBehaviors(
      behaviors,
      this.services.flatMap(({ contracts }) =>
        contracts.flatMap((contract) => [...contract.operations, ...contract.callbacks]),
      ),
    );
  }

  /** The credentials passed to the constructor, for behaviours that need the host's certificate. */
  get credentials(): Credentials {
    return this.#settings.credentials ?? {};
  }

  get endpoints(): readonly ServiceEndpoint[] {
    return this.#endpoints;
  }

  /** The host's current dialogs, including those resumed from a store. */
  get dialogs(): readonly Dialog[] {
    return this.#listeners.flatMap((listening) => listening.dialogs);
  }

  /**
   * Adds an endpoint. Endpoints with port 0 and the same scheme and host share one port. Several contracts can share an
   * address if they use the same binding object.
   *
   * @example
   * ```ts
   * const endpoint = host.addEndpoint({ address: "http://127.0.0.1:8080/calculator", binding: basicHttp() });
   * ```
   */
  addEndpoint<C extends ServiceContract = S["contracts"][number]>(options: EndpointOptions<C>): ServiceEndpoint;
  addEndpoint(options: EndpointOptions): ServiceEndpoint {
    if (this.#sealed || this.hasEnded) throw new StateError("Endpoints must be added before the host opens.");
    const endpoint = new ServiceEndpoint(options, this.services);
    this.#endpoints.push(endpoint);
    return endpoint;
  }

  /** Opens every endpoint. `timeoutMs` defaults to the longest `openTimeoutMs` of their bindings. */
  override open(options?: CallOptions): Promise<void> {
    return super.open(this.#within(options, "openTimeoutMs"));
  }

  /** Waits for calls in progress, then closes. `timeoutMs` defaults to the longest `closeTimeoutMs` of the bindings. */
  override close(options?: CallOptions): Promise<void> {
    return super.close(this.#within(options, "closeTimeoutMs"));
  }

  #within(options: CallOptions | undefined, timeout: keyof Timeouts): CallOptions {
    const longest = Math.max(0, ...this.#endpoints.map(({ binding }) => binding.timeouts[timeout]));
    return { signal: options?.signal, timeoutMs: options?.timeoutMs ?? (longest || undefined) };
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    const configured = inTurn(this.#settings.behaviors, (behavior) => unfinished(behavior.configureHost?.(this)));
    if (configured) await configured;
    this.#sealed = true;
    if (this.#endpoints.length === 0)
      throw new ConfigurationError("The host has no endpoint. Call addEndpoint() before open().");
    const ports = new Map<string, string>();
    for (const group of this.#groups()) {
      if (this.hasEnded) return;
      const uri = new URL(group[0].listenAddress);
      const site = `${group[0].binding.transport.schemes[0]} ${isTlsAddress(uri)} ${uri.hostname}`;
      const anyPort = uri.port === "0";
      if (anyPort) uri.port = ports.get(site) ?? "0";
      const listening = new Listening(group, uri, this.#settings);
      this.#listeners.push(listening);
      const { port } = await listening.open(deadline);
      if (anyPort) ports.set(site, port);
    }
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await Promise.all(this.#listeners.map((listening) => listening.close(deadline)));
    await this.#releaseInstances();
  }

  protected override onEnd(error: Error | undefined): void {
    for (const listening of this.#listeners) listening.abort(error);
    this.#releaseInstances().catch(() => undefined);
  }

  async #releaseInstances(): Promise<void> {
    for (const instances of this.#instances.values()) await instances.release();
  }

  #groups(): [ServiceEndpoint, ...ServiceEndpoint[]][] {
    const groups: [ServiceEndpoint, ...ServiceEndpoint[]][] = [];
    for (const endpoint of this.#endpoints) {
      const group = groups.find(
        ([first]) => first.binding === endpoint.binding && first.listenAddress === endpoint.listenAddress,
      );
      if (group) group.push(endpoint);
      else groups.push([endpoint]);
    }
    return groups;
  }
}
