import {
  BaseCommunicationObject,
  type Binding,
  type BuildOptions,
  type CallOptions,
  ConfigurationError,
  credentialsOptions,
  type Delivery,
  defineOptions,
  hooksRule,
  isBinding,
  isSessionShape,
  MessageReceiver,
  type OptionsDefinition,
  option,
  ownerEnded,
  type PeerConnection,
  Properties,
  type Shape,
  StateError,
  safeReporter,
  shapeFor,
} from "@indigojs/core";
import { checkNotQueued } from "@indigojs/core/queues";
import { Forwarder, type RouterBehavior } from "./forwarder.ts";
import { type Destination, Outlet } from "./outlet.ts";
import { type Route, RoutingTable, routeOption } from "./routes.ts";
import { RoutedSession } from "./session.ts";
import { ShadowOutlet } from "./shadow.ts";
import { checkAddressing, SHAPES } from "./shapes.ts";

/** The options of {@link Router}. */
export interface RouterOptions {
  readonly routes: readonly Route[];
  /** Hooks that run around each routed message, in the order given. */
  readonly behaviors?: readonly RouterBehavior[] | undefined;
  /** The maximum number of routers that a message can pass through. This stops routing loops. Default 8. */
  readonly maxHops?: number | undefined;
  /** How many messages from one channel can be in progress before the router stops reading. Default 1,024. */
  readonly maxConcurrentMessages?: number | undefined;
  /**
   * Called when a message cannot be routed or a destination fails. By default, lost messages are reported on stderr.
   */
  readonly onError?: ((error: Error) => void) | undefined;
}

/** The options of an endpoint on which a router receives messages. */
export interface RouterEndpointOptions extends Omit<BuildOptions, "onError"> {
  readonly address: string | URL;
  readonly binding: Binding;
  /** A name that routes can match with their `endpoint` condition. */
  readonly name?: string | undefined;
  /** The channel shape to use, if the binding supports several. Default: request-reply, else duplex sessions. */
  readonly shape?: Shape | undefined;
}

/** An endpoint of a router. */
export interface RouterEndpoint {
  readonly name: string | undefined;
  /** The listening address. After the router opens, port 0 is replaced by the actual port. */
  readonly address: string;
}

const ROUTER_ENDPOINT_OPTIONS = defineOptions<RouterEndpointOptions>({
  address: option.any,
  binding: option.any,
  name: option.any,
  shape: option.any,
  credentials: credentialsOptions,
  parameters: option.any,
});

/** The validation rules for {@link RouterOptions}. */
export const routerOptions: OptionsDefinition<RouterOptions> = defineOptions({
  routes: option.listOf(routeOption),
  behaviors: option.listOf(hooksRule({ interceptForward: option.hook })),
  maxHops: option.positive,
  maxConcurrentMessages: option.positive,
  onError: option.hook,
});

/**
 * Forwards messages to other services without knowing their contracts. It can convert between any two bindings.
 *
 * @example
 * ```ts
 * const orders = { address: "net.tcp://orders:808/", binding: netTcp({ security: "none" }) };
 * const router = new Router({ routes: [{ match: { action: "urn:shop/IOrders/*" }, to: orders }] });
 * router.addEndpoint({ address: "http://127.0.0.1:8080/shop", binding: basicHttp() });
 * await router.open();
 * ```
 */
export class Router extends BaseCommunicationObject {
  readonly #options: RouterOptions;
  readonly #report: (error: Error) => void;
  readonly #outlets = new Map<Destination, Outlet>();
  readonly #shadows = new Map<Route, ShadowOutlet>();
  readonly #forwarder: Forwarder;
  readonly #endpoints: RouterEndpoint[] = [];
  readonly #receivers: MessageReceiver[] = [];
  readonly #sessions = new WeakMap<PeerConnection, RoutedSession>();

  constructor(options: RouterOptions) {
    super("The router");
    routerOptions.check("A router", options);
    const table = new RoutingTable(options.routes);
    this.#options = options;
    this.#report = safeReporter(options.onError);
    for (const destination of new Set(options.routes.flatMap(({ to, backups = [] }) => [to, ...backups])))
      this.#outlets.set(destination, new Outlet(destination, this.#report));
    for (const route of options.routes)
      if (route.shadow) this.#shadows.set(route, new ShadowOutlet(route.shadow, this.#report));
    this.#forwarder = new Forwarder(
      table,
      this.#outlets,
      this.#shadows,
      options.maxHops ?? 8,
      this.#report,
      options.behaviors ?? [],
    );
  }

  get endpoints(): readonly RouterEndpoint[] {
    return this.#endpoints;
  }

  addEndpoint(options: RouterEndpointOptions): RouterEndpoint {
    if (this.state !== "created") throw new StateError("Endpoints must be added before the router opens.");
    ROUTER_ENDPOINT_OPTIONS.check("A router's endpoint", options);
    const { address, binding, name, credentials, parameters } = options;
    if (!isBinding(binding)) throw new ConfigurationError("An endpoint needs a binding, such as basicHttp().");
    const owner = `The router's endpoint ${address}`;
    const shape = shapeFor(owner, binding, SHAPES, options.shape);
    checkAddressing(owner, binding, shape);
    const onError = this.#report;
    checkNotQueued(binding, "A router");
    const listener = binding.buildChannelListener(shape, address, {
      credentials,
      parameters: new Properties(parameters).set(ownerEnded, this.ended),
      onError,
    });
    const endpoint = {
      name,
      get address() {
        return listener.uri.href;
      },
    };
    const { timeouts } = binding;
    const handle = (delivery: Delivery): Promise<void> | void => {
      const session = isSessionShape(shape) ? this.#sessionOf(delivery.connection) : undefined;
      return this.#forwarder.handle(delivery, endpoint, session);
    };
    const onPeerDone = (connection: PeerConnection): Promise<void> | void => this.#sessions.get(connection)?.finish();
    const maxConcurrent = this.#options.maxConcurrentMessages;
    this.#receivers.push(
      new MessageReceiver(listener, { shape, timeouts, maxConcurrent, handle, onPeerDone, onError }),
    );
    this.#endpoints.push(endpoint);
    return endpoint;
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    if (this.#receivers.length === 0)
      throw new ConfigurationError("The router has no endpoint. Call addEndpoint() before open().");
    for (const part of [...this.#outlets.values(), ...this.#shadows.values(), ...this.#receivers])
      await part.open(deadline);
    for (const { ended } of this.#receivers) void ended.then((error) => error && this.fault(error));
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await Promise.all(this.#receivers.map((receiver) => receiver.close(deadline)));
    await Promise.all([...this.#outlets.values(), ...this.#shadows.values()].map((outlet) => outlet.close(deadline)));
  }

  protected override onEnd(error: Error | undefined): void {
    for (const part of [...this.#receivers, ...this.#outlets.values(), ...this.#shadows.values()]) part.abort(error);
  }

  #sessionOf(connection: PeerConnection): RoutedSession {
    const session = this.#sessions.get(connection) ?? new RoutedSession(connection, this.#report);
    this.#sessions.set(connection, session);
    return session;
  }
}
