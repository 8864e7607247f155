import { createServer, type IncomingMessage, maxHeaderSize, type Server } from "node:http";
import { createServer as createSecureServer, type Server as SecureServer } from "node:https";
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import { isDeepStrictEqual } from "node:util";
import {
  CommunicationError,
  ConfigurationError,
  type Credentials,
  ownerEnded,
  type Properties,
  socketHost,
} from "@indigojs/core";
import { listenOn, type PortOwner, portOwner } from "@indigojs/core/hosting";
import { isTlsAddress, type TransportSecurityOption } from "@indigojs/core/security";
import { checkClientIssuers, tlsOptions } from "@indigojs/trust";
import { type HttpMount, httpMount } from "./mount.ts";
import { portOf } from "./port.ts";
import { type HttpRoute, refuseUpgrade } from "./routes.ts";
import { httpSecurity } from "./security.ts";

/** The options for an HTTP listener. The first listener on a port sets the connection limits for that port. */
export interface HttpServerOptions extends TransportSecurityOption {
  /** Serves through this handler from {@link httpMount}, instead of opening a port. */
  readonly mount?: HttpMount | undefined;
  /** How long a client can take to send a request's headers. Default 30 s. */
  readonly preambleTimeoutMs?: number | undefined;
  /** How long an idle connection stays open. Set it higher than your load balancer's idle timeout. Default 130 s. */
  readonly keepAliveTimeoutMs?: number | undefined;
  /** The maximum number of connections on one port. Default 65,536. */
  readonly maxConnections?: number | undefined;
}

/** A route that has been added to a port. */
export interface AttachedRoute {
  /** Resolves with the address once the port is open. Port 0 is replaced by the actual port. */
  readonly listening: Promise<URL>;
  /** Removes the route. Removing the last one closes the port and its connections, except upgraded ones. */
  detach(): void;
}

// A Windows token may have 65,535 bytes, which are 87,380 in base64.
const ROOM_FOR_TOKENS = 96 * 1024;

const servers = new Map<string, SharedServer>();

function wantsWebSocket({ headers }: IncomingMessage): boolean {
  return headers.upgrade?.toLowerCase() === "websocket";
}

class SharedServer {
  readonly mount = httpMount();
  readonly secure: boolean;
  readonly listening: Promise<number>;
  readonly #server: Server;
  // Node's closeAllConnections() knows nothing of a connection until its TLS handshake is over.
  readonly #handshaking = new Map<string, Socket>();
  readonly #credentials: Credentials;
  // Whom it trusts to issue clients' certificates, once an endpoint has asked for those.
  #trust: object | undefined;
  #key: string;

  constructor(
    uri: URL,
    options: HttpServerOptions,
    credentials: Credentials,
    onError: (error: Error) => void,
    owner: PortOwner | undefined,
  ) {
    this.#key = `${uri.hostname}:${portOf(uri)}`;
    this.secure = isTlsAddress(uri);
    this.#credentials = credentials;
    const server = this.#create(uri, options, credentials);
    this.#server = server;
    server.maxConnections = options.maxConnections ?? 65_536;
    if (this.secure) this.#watchHandshakes();
    server.on("request", (request, response) => this.mount(request, response));
    server.on("upgrade", (request, socket, head) => {
      if (!wantsWebSocket(request)) return this.#ignoreUpgrade(request, socket, head);
      socket.on("error", () => socket.destroy());
      if (!this.mount.upgrade(request, socket, head)) refuseUpgrade(socket, 404, "No WebSocket listens at this path.");
    });
    if (portOf(uri) !== 0) servers.set(this.#key, this);
    this.listening = new Promise((resolve, reject) => {
      server.on("error", (cause) => {
        if (server.listening) onError(cause);
        else
          reject(new CommunicationError("LISTEN_FAILED", `Cannot listen at ${uri.href}: ${cause.message}`, { cause }));
      });
      listenOn(server, { host: socketHost(uri), port: portOf(uri) }, owner, (port) => {
        this.#key = `${uri.hostname}:${port}`;
        if (!this.mount.routes.isEmpty) servers.set(this.#key, this);
        resolve(port);
      });
    });
  }

  /** Asks every client for a certificate from now on. The handshake lets all in: each endpoint judges for itself. */
  askForCertificates(uri: URL, credentials: Credentials): void {
    checkClientIssuers(credentials);
    const { ca, crl, pfx } = tlsOptions(credentials);
    // Peers need no issuer, so the handshake has nothing to judge.
    if (credentials.peers && !ca && !crl) {
      if (this.secure) Object.assign(this.#server, { requestCert: true, rejectUnauthorized: false });
      return;
    }
    if (this.#trust && !isDeepStrictEqual(this.#trust, { ca, crl, pfx })) {
      throw new ConfigurationError(
        `The port of ${uri.href} trusts other issuers of client certificates, or has another list of revoked ones. Give both listeners the same ca and crl, or use another port. Under a managed host, set both in the configuration file.`,
      );
    }
    if (this.#trust || !this.secure) return;
    try {
      (this.#server as SecureServer).setSecureContext({ ...tlsOptions(this.#credentials), ca, crl });
    } catch (cause) {
      throw new ConfigurationError(`The ca or crl for ${uri.href} cannot be used: ${(cause as Error).message}`, {
        cause,
      });
    }
    Object.assign(this.#server, { requestCert: true, rejectUnauthorized: false });
    this.#trust = { ca, crl, pfx };
  }

  /** Headers lie outside of the memory budget, so only a port that authenticates takes large ones. */
  allowTokens(): void {
    // Node reads this for each new connection.
    Object.assign(this.#server, { maxHeaderSize: Math.max(maxHeaderSize, ROOM_FOR_TOKENS) });
  }

  closeIfUnused(): void {
    if (!this.mount.routes.isEmpty) return;
    if (servers.get(this.#key) === this) servers.delete(this.#key);
    const close = (): void => {
      this.#server.close().closeAllConnections();
      for (const socket of this.#handshaking.values()) socket.destroy();
    };
    if (this.#server.listening) close();
    else this.listening.then(close, () => undefined);
  }

  #watchHandshakes(): void {
    const keyOf = (socket: Socket): string => `${socket.localAddress} ${socket.remoteAddress} ${socket.remotePort}`;
    this.#server.on("connection", (socket: Socket) => {
      const key = keyOf(socket);
      this.#handshaking.set(key, socket);
      socket.once("close", () => this.#handshaking.get(key) === socket && this.#handshaking.delete(key));
    });
    this.#server.on("secureConnection", (socket: Socket) => this.#handshaking.delete(keyOf(socket)));
  }

  // Java's client and curl offer h2c with ordinary requests. A Node with no shouldUpgradeCallback has let go of the
  // socket by now, so the request is put back without the offer, and parsed again.
  #ignoreUpgrade({ method, url, httpVersion, rawHeaders }: IncomingMessage, socket: Duplex, head: Buffer): void {
    const lines = [`${method} ${url} HTTP/${httpVersion}`];
    for (let index = 0; index < rawHeaders.length; index += 2) {
      if (rawHeaders[index]?.toLowerCase() !== "upgrade") lines.push(`${rawHeaders[index]}: ${rawHeaders[index + 1]}`);
    }
    // Each pass leaves listeners on the socket, so it is used for this request alone.
    lines.push("connection: close");
    socket.unshift(Buffer.concat([Buffer.from(`${lines.join("\r\n")}\r\n\r\n`, "latin1"), head]));
    this.#server.emit(this.secure ? "secureConnection" : "connection", socket);
  }

  #create(uri: URL, options: HttpServerOptions, { cert, key, pfx, passphrase }: Credentials): Server {
    const headersTimeout = Math.ceil(Math.min(options.preambleTimeoutMs ?? 30_000, 2 ** 31 - 1));
    const settings = {
      noDelay: true,
      headersTimeout,
      // Each listener has its own deadline for a body.
      requestTimeout: 0,
      connectionsCheckingInterval: Math.min(5000, Math.ceil(headersTimeout / 4)),
      // Longer than .NET's and most proxies' idle time, so that it is the client that closes an idle connection.
      keepAliveTimeout: Math.ceil(Math.min(options.keepAliveTimeoutMs ?? 130_000, 2 ** 31 - 2000)),
      shouldUpgradeCallback: wantsWebSocket,
    };
    if (!this.secure) return createServer(settings);
    if (!pfx && !(cert && key)) {
      throw new ConfigurationError(`Listening at ${uri.href} needs a certificate. Pass credentials: { cert, key }.`);
    }
    try {
      return createSecureServer({ ...settings, cert, key, pfx, passphrase, handshakeTimeout: headersTimeout });
    } catch (cause) {
      throw new ConfigurationError(`The certificate for ${uri.href} cannot be used: ${(cause as Error).message}`, {
        cause,
      });
    }
  }
}

/** Adds a route at an address. Opens the port, unless another route in this process has already opened it. */
export function attachRoute(
  uri: URL,
  route: HttpRoute,
  options: HttpServerOptions,
  context: { readonly credentials: Credentials; readonly parameters?: Properties; reportError(error: Error): void },
): AttachedRoute {
  const busyUntil = context.parameters?.get(ownerEnded);
  if (options.mount)
    return { listening: Promise.resolve(uri), detach: options.mount.routes.add(uri, route, busyUntil) };
  const server =
    servers.get(`${uri.hostname}:${portOf(uri)}`) ??
    new SharedServer(uri, options, context.credentials, context.reportError, context.parameters?.get(portOwner));
  if (server.secure !== isTlsAddress(uri)) {
    throw new ConfigurationError(
      `The port of ${uri.href} already serves ${server.secure ? "https" : "plain http"}. Use another port.`,
    );
  }
  try {
    const { tls, authentications } = httpSecurity("the transport", options);
    if (tls === "certificate") server.askForCertificates(uri, context.credentials);
    if (authentications.length > 0 || route.mayAuthenticate) server.allowTokens();
  } catch (thrown) {
    server.closeIfUnused();
    throw thrown;
  }
  const remove = server.mount.routes.add(uri, route, busyUntil);
  return {
    listening: server.listening.then((port) => Object.assign(new URL(uri), { port })),
    detach() {
      remove();
      server.closeIfUnused();
    },
  };
}
