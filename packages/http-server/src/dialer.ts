import { once } from "node:events";
import { connect, isIP, type Socket } from "node:net";
import type { SecureContext, SecureVersion, TLSSocket } from "node:tls";
import { type Credentials, type EndpointIdentity, socketHost, startTimer } from "@indigojs/core";
import { tlsChecks, tlsClientOptions } from "@indigojs/trust";
import { portOf } from "./port.ts";
import type { HttpProxy } from "./proxies.ts";
import { tunnel } from "./tunnel.ts";

/** The settings for connecting to one server. */
export interface DialSettings {
  readonly credentials: Credentials;
  readonly identity?: EndpointIdentity | undefined;
  readonly proxy?: HttpProxy | undefined;
  /** Whether the binding specifies TLS without a client certificate. */
  readonly anonymous?: boolean | undefined;
  /**
   * Set to `false` if every connection needs the server's certificate, which a resumed TLS session does not provide.
   */
  readonly resumes?: boolean | undefined;
  readonly timeoutMs?: number | undefined;
}

// To read some hundred issuers takes longer than a handshake.
const contexts = new WeakMap<Credentials, Map<SecureVersion | undefined, SecureContext>>();

function contextOf(credentials: Credentials, maxVersion: SecureVersion | undefined): SecureContext {
  const known = contexts.get(credentials) ?? new Map();
  const context =
    known.get(maxVersion) ??
    process.getBuiltinModule("node:tls").createSecureContext({ ...tlsClientOptions(credentials), maxVersion });
  contexts.set(credentials, known.set(maxVersion, context));
  return context;
}

// A client has these only from a server's request for its certificate.
const wasAskedForCertificate = (socket: TLSSocket): boolean => socket.getSharedSigalgs?.().length !== 0;

/** Opens a client's connections to one server, directly or through a proxy, and with TLS if the address requires it. */
export class Dialer {
  /** Whether connections go to a forwarding proxy, which receives the requests itself, instead of to the server. */
  readonly forwards: boolean;
  readonly #url: URL;
  readonly #settings: DialSettings;
  readonly #sockets = new Set<Socket>();
  // Settled once it is known which version gets the client's certificate to this server.
  #versions: "unsettled" | "any" | "TLSv1.2";
  #session: Buffer | undefined;
  #ended: Error | undefined;

  /** @param mayForward False for a protocol that needs a tunnel even to an http address. */
  constructor(url: URL, settings: DialSettings, mayForward: boolean = false) {
    const { credentials, proxy, anonymous } = settings;
    this.#url = url;
    this.#settings = settings;
    this.forwards = mayForward && proxy?.forwards(url) === true;
    this.#versions = (credentials.cert || credentials.pfx) && !anonymous ? "unsettled" : "any";
  }

  /** Whether no connection is open or being opened. */
  get isIdle(): boolean {
    return this.#sockets.size === 0;
  }

  /**
   * Opens a connection.
   *
   * IIS asks for a client certificate only after it has seen the request. Node cannot respond to that under TLS 1.3, so
   * IIS resets the connection, and the request cannot safely be resent. So if a server did not ask for the certificate
   * in its handshake, the dialer uses TLS 1.2 from the start, provided that the server supports it.
   */
  async dial(): Promise<Socket> {
    if (this.#url.protocol !== "https:") return this.#reach();
    const limit = this.#versions === "TLSv1.2" ? this.#versions : undefined;
    const socket = await this.#handshake(limit);
    if (limit || this.#versions === "any") return socket;
    if (socket.getProtocol() !== "TLSv1.3" || wasAskedForCertificate(socket)) {
      this.#versions = "any";
      return socket;
    }
    socket.destroy();
    try {
      const older = await this.#handshake("TLSv1.2");
      this.#versions = "TLSv1.2";
      return older;
    } catch (thrown) {
      // A connection that merely broke says nothing of the next.
      if (/^ERR_SSL|^EPROTO/.test(`${(thrown as NodeJS.ErrnoException).code}`)) this.#versions = "any";
      return this.#handshake(undefined);
    }
  }

  /** Closes every connection immediately, and prevents new ones. */
  destroy(reason: Error): void {
    this.#ended = reason;
    for (const socket of this.#sockets) socket.destroy(reason);
  }

  async #handshake(maxVersion: SecureVersion | undefined): Promise<TLSSocket> {
    const { credentials, identity, resumes = true } = this.#settings;
    const options = { secureContext: contextOf(credentials, maxVersion), ...tlsChecks(credentials, identity) };
    const session = this.#session;
    const socket = this.#secure(await this.#reach(), this.#url, { ...options, session });
    socket.on("session", (next: Buffer) => {
      if (resumes && this.#versions !== "unsettled" && socket.authorized) this.#session = next;
    });
    try {
      return await this.#until(socket, "secureConnect");
    } catch (thrown) {
      this.#session = undefined;
      throw thrown;
    }
  }

  #reach(): Promise<Socket> {
    const { proxy, credentials, timeoutMs } = this.#settings;
    if (!proxy) return this.#connect(this.#url);
    const toProxy = async (): Promise<Socket> => {
      const socket = await this.#connect(proxy.url);
      if (proxy.url.protocol !== "https:") return socket;
      // The client's own certificate is for the service alone.
      const secure = this.#secure(socket, proxy.url, tlsClientOptions({ ca: credentials.ca }));
      return this.#until(secure, "secureConnect");
    };
    return this.forwards ? toProxy() : tunnel(this.#url, proxy, toProxy, timeoutMs);
  }

  async #connect(url: URL): Promise<Socket> {
    if (this.#ended) throw this.#ended;
    const port = portOf(url);
    const socket = await this.#until(this.#track(connect({ host: socketHost(url), port, noDelay: true })), "connect");
    return socket.setKeepAlive(true, 60_000);
  }

  #secure(socket: Socket, url: URL, options: object): TLSSocket {
    const host = socketHost(url);
    const names = { host, ...(!isIP(host) && { servername: host }), ALPNProtocols: ["http/1.1"] };
    return this.#track(process.getBuiltinModule("node:tls").connect({ ...options, ...names, socket }));
  }

  async #until<S extends Socket>(socket: S, event: string): Promise<S> {
    const { timeoutMs = Infinity } = this.#settings;
    const timer = startTimer(timeoutMs, () => socket.destroy(new Error(`no connection within ${timeoutMs} ms`)));
    try {
      await once(socket, event);
      return socket;
    } finally {
      clearTimeout(timer);
    }
  }

  #track<S extends Socket>(socket: S): S {
    this.#sockets.add(socket);
    // Whoever uses the socket hears of its errors too.
    return socket.on("error", () => undefined).once("close", () => this.#sockets.delete(socket));
  }
}
