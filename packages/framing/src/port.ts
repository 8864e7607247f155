import type { Duplex } from "node:stream";
import type { Properties } from "@indigojs/core";
import {
  CommunicationError,
  ConfigurationError,
  type ContentType,
  normalizePath,
  parseContentType,
  startTimer,
  TimeoutError,
  toError,
} from "@indigojs/core";
import { type PortOwner, portOwner } from "@indigojs/core/hosting";
import type { Listening } from "./carrier.ts";
import { Connection } from "./connection.ts";
import { FramingError } from "./decoder.ts";
import { DUPLEX_MODE, type FramingRecord, KNOWN_ENCODINGS, STREAMED_MODE } from "./records.ts";
import { placeOf, type Settings } from "./settings.ts";
import type { UpgradeAcceptor } from "./upgrade.ts";

/** A listener, as its port sees it. */
export interface Route {
  /** The framing mode that it serves. */
  readonly mode: number;
  readonly security: UpgradeAcceptor;
  /** Begins a session, or throws a {@link FramingError}. */
  connect(connection: Connection, contentType: ContentType, port: Port): void;
  reportError(error: Error): void;
}

// WCF's clients keep a connection for two minutes after a session, to begin the next one on it.
const POOLED_IDLE_MS = 150_000;

const ports = new Map<string, Port>();

/** One listening socket, which reads each connection's preamble and hands it to the listener of its path. */
export class Port {
  readonly #routes = new Map<string, Route>();
  // Paths whose listeners have closed, while their hosts finish their work.
  readonly #draining = new Set<string>();
  readonly #waiting = new Set<Connection>();
  readonly #listening: Promise<Listening>;
  readonly #preambleTimeoutMs: number;
  readonly #owner: PortOwner | undefined;
  #key: string;
  #open: Listening | undefined;

  private constructor(
    address: URL,
    { carrier, preambleTimeoutMs = 30_000, maxConnections = 65_536 }: Settings,
    parameters: Properties,
  ) {
    this.#owner = parameters.get(portOwner);
    this.#key = placeOf(carrier, address);
    this.#preambleTimeoutMs = preambleTimeoutMs;
    if (address.port !== "0") ports.set(this.#key, this);
    const accept = (stream: Duplex): void => this.#greet(new Connection(stream), false);
    const listen = async (): Promise<Listening> =>
      carrier.listen({
        address,
        accept,
        maxConnections,
        parameters,
        reportError: (error) => this.#report(undefined, error),
      });
    this.#listening = listen().then(
      (listening) => {
        if (listening.port !== undefined)
          this.#key = placeOf(carrier, Object.assign(new URL(address), { port: listening.port }));
        if (this.#routes.size > 0) ports.set(this.#key, this);
        this.#open = listening;
        return listening;
      },
      (cause) => {
        throw new CommunicationError("LISTEN_FAILED", `Cannot listen at ${address.href}: ${toError(cause).message}`, {
          cause,
        });
      },
    );
  }

  /** Adds a path to the port of an address. The first listener on a port sets the limits on its connections. */
  static attach(
    uri: URL,
    route: Route,
    options: Settings,
    parameters: Properties,
  ): { listening: Promise<number | undefined>; detach(busyUntil?: Promise<unknown>): void } {
    const port = ports.get(placeOf(options.carrier, uri)) ?? new Port(uri, options, parameters);
    const path = normalizePath(uri.pathname);
    if (port.#routes.has(path))
      throw new ConfigurationError(`Another listener has the address ${uri.href}. Give each its own path.`);
    port.#routes.set(path, route);
    return {
      listening: port.#listening.then((open) => open.port),
      detach: (busyUntil) => port.#detach(path, busyUntil),
    };
  }

  /** Takes back a connection whose session has ended in good order. */
  reuse(connection: Connection): void {
    // WCF would go on beneath the upgrade, which Node's TLS cannot. Its client then opens a new connection.
    if (this.#routes.size > 0 && !this.#owner?.draining && !connection.socket.destroyed && !connection.isUpgraded)
      this.#greet(connection, true);
    else connection.end();
  }

  #detach(path: string, busyUntil: Promise<unknown> | undefined): void {
    if (busyUntil) this.#draining.add(path);
    void busyUntil?.then(() => this.#draining.delete(path));
    this.#routes.delete(path);
    if (this.#routes.size > 0) return;
    if (ports.get(this.#key) === this) ports.delete(this.#key);
    for (const connection of this.#waiting) connection.end();
    if (this.#open) this.#open.close();
    else
      this.#listening.then(
        (open) => open.close(),
        () => undefined,
      );
  }

  #greet(connection: Connection, pooled: boolean): void {
    const records: FramingRecord[] = [];
    let route: Route | undefined;
    let contentType = "";
    const leave = (): void => {
      clearTimeout(timer);
      this.#waiting.delete(connection);
      connection.socket.off("close", leave);
    };
    const timer = startTimer(pooled ? POOLED_IDLE_MS : this.#preambleTimeoutMs, () => {
      connection.destroy();
      if (pooled) return;
      this.#report(
        route,
        new TimeoutError(
          `A connection did not send a complete preamble within ${this.#preambleTimeoutMs} ms (preambleTimeoutMs).`,
        ),
      );
    })?.unref();
    const onRecord = (record: FramingRecord): void => {
      checkPreamble(record, records.push(record));
      if (record.type === "via") onVia(record.text);
      if (record.type === "knownEncoding" || record.type === "extensibleEncoding")
        checkMode(records[1], route as Route);
      if (record.type === "knownEncoding") contentType = KNOWN_ENCODINGS[record.encoding] ?? "";
      if (record.type === "extensibleEncoding") contentType = record.text;
      if (record.type === "upgradeRequest") route?.security.accept(connection, record.text).catch(onFailedUpgrade);
      if (record.type !== "preambleEnd") return;
      route?.security.check(connection);
      route?.connect(connection, parseContentType(contentType), this);
      leave();
    };
    const onVia = (via: string): void => {
      const loading = URL.canParse(via) ? this.#owner?.activate(new URL(via).pathname) : undefined;
      if (loading === undefined) {
        route = this.#route(via);
        return;
      }
      connection.pause();
      const loaded = (): void => {
        route = this.#route(via);
        connection.resume();
      };
      loading.then(loaded).catch(onFailedUpgrade);
    };
    const onBadInput = (error: Error): void => {
      leave();
      connection.end(error instanceof FramingError ? error.fault : "ConnectionDispatchFailed");
      this.#report(route, error);
    };
    // The deadline and the closing of the port take the handler away, and have had their say.
    const onFailedUpgrade = (thrown: unknown): void => {
      if (connection.handler?.onRecord === onRecord) onBadInput(toError(thrown));
    };
    this.#waiting.add(connection);
    connection.socket.once("close", leave);
    connection.decoder.maxMessageSize = 0;
    connection.handler = { onRecord, onBadInput, onGone: leave };
    connection.resume();
  }

  // As in WCF, the host and port of the via are not compared: they may be those of a proxy.
  #route(via: string): Route {
    const path = URL.canParse(via) ? normalizePath(new URL(via).pathname) : undefined;
    const route = path === undefined ? undefined : this.#routes.get(path);
    if (!route && path !== undefined && this.#draining.has(path))
      throw new FramingError(
        "EndpointUnavailable",
        `A client asked for ${JSON.stringify(via)}, whose host is closing.`,
      );
    if (!route)
      throw new FramingError(
        "EndpointNotFound",
        `A client asked for ${JSON.stringify(via)}, where no endpoint listens.`,
      );
    return route;
  }

  #report(route: Route | undefined, error: Error): void {
    (route ?? this.#routes.values().next().value)?.reportError(error);
  }
}

const PREAMBLE = [
  ["version"],
  ["mode"],
  ["via"],
  ["knownEncoding", "extensibleEncoding"],
  ["preambleEnd", "upgradeRequest"],
  ["preambleEnd"],
];

function checkPreamble(record: FramingRecord, position: number): void {
  if (!PREAMBLE[position - 1]?.includes(record.type)) {
    throw new FramingError(
      "InvalidRecordSequence",
      `A client sent a ${record.type} record out of turn in its preamble.`,
    );
  }
  if (record.type === "version" && record.major !== 1) {
    throw new FramingError(
      "UnsupportedVersion",
      `A client asked for version ${record.major}.${record.minor} of the framing.`,
    );
  }
  if (record.type === "mode" && record.mode !== DUPLEX_MODE && record.mode !== STREAMED_MODE) {
    throw new FramingError(
      "UnsupportedMode",
      `A client asked for framing mode ${record.mode}, which is neither the buffered nor the streamed one.`,
    );
  }
}

function checkMode(record: FramingRecord | undefined, { mode }: Route): void {
  if (record?.type !== "mode" || record.mode === mode) return;
  const [asked, own] = mode === DUPLEX_MODE ? ["streamed", "buffered"] : ["buffered", "streamed"];
  throw new FramingError("UnsupportedMode", `A client asked for the ${asked} mode, and this endpoint is ${own}.`);
}
