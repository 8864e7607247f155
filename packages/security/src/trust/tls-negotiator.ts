// A TLS handshake whose flights travel in SOAP messages. It is how WCF's clients learn a service's certificate.
import { constants } from "node:crypto";
import { isIP } from "node:net";
import { Duplex } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { connect, createSecureContext, createServer, DEFAULT_CIPHERS, type TLSSocket } from "node:tls";
import { type CallerIdentity, ConfigurationError, type Credentials, connectError, socketHost } from "@indigojs/core";
import type { TokenExchange, TokenNegotiator } from "@indigojs/core/security";
import { tlsCaller, tlsChecks, tlsClientOptions, tlsOptions } from "@indigojs/trust";
import { SecurityError } from "../errors.ts";
import type { MessageCredentialOptions } from "../options.ts";

type OldestVersion = NonNullable<MessageCredentialOptions["minTlsVersion"]>;

const QUIET_TURNS = 3;
const TOO_OLD = /unsupported protocol|protocol version|version too low/i;

function versionsFrom(minVersion: OldestVersion) {
  const old = minVersion !== "TLSv1.2" && {
    // OpenSSL takes the signatures of these handshakes only at its lowest level.
    ciphers: `${DEFAULT_CIPHERS}:@SECLEVEL=0`,
    // WCF reads the wrapped key from the first record alone.
    secureOptions: constants.SSL_OP_DONT_INSERT_EMPTY_FRAGMENTS,
  };
  // In TLS 1.3 the client has the last word, and the service's last message must have it here.
  return { minVersion, maxVersion: "TLSv1.2" as const, ...old };
}

function tooOld(cause: Error): SecurityError | undefined {
  if (!TOO_OLD.test(cause.message)) return undefined;
  return new SecurityError(
    'The peer negotiates with a version of TLS that this binding does not allow. An application that targets .NET 4.6.2 or lower has only TLS 1.0: pass minTlsVersion: "TLSv1" to messageSecurity().',
    { cause, code: "CONNECTION_FAILED" },
  );
}

class TlsExchange implements TokenExchange {
  identity: CallerIdentity | undefined;
  /** What TLS takes for the network. */
  readonly wire: Duplex;
  /** Returns the caller, once the handshake is done. */
  identify: ((socket: TLSSocket) => Promise<CallerIdentity>) | undefined;
  readonly #flight: Buffer[] = [];
  readonly #plain: Buffer[] = [];
  #socket: TLSSocket | undefined;
  #caller: Promise<CallerIdentity> | undefined;
  #error: Error | undefined;

  constructor() {
    this.wire = new Duplex({
      read: () => undefined,
      write: (chunk, _encoding, done) => {
        this.#flight.push(Buffer.from(chunk));
        done();
      },
    });
    this.wire.on("error", (error) => this.failed(error));
  }

  secured(socket: TLSSocket): void {
    this.#socket = socket;
    this.#caller = this.identify?.(socket);
    // The step that is under way waits for it.
    this.#caller?.catch(() => undefined);
    socket.on("data", (chunk: Buffer) => this.#plain.push(chunk)).on("error", (error) => this.failed(error));
  }

  failed(error: Error): void {
    this.#error ??= error;
  }

  async step(token?: Uint8Array): Promise<{ token: Uint8Array; done: boolean }> {
    if (token) this.wire.push(token);
    // A certificate with a false signature also breaks the socket, with an error that does not name the certificate.
    await this.#settled().finally(() => this.#caller);
    this.identity = await this.#caller;
    return { token: Buffer.concat(this.#flight.splice(0)), done: this.#socket !== undefined };
  }

  async wrap(key: Uint8Array): Promise<Uint8Array> {
    this.#socket?.write(key);
    await this.#settled();
    return Buffer.concat(this.#flight.splice(0));
  }

  async unwrap(wrapped: Uint8Array): Promise<Uint8Array> {
    this.wire.push(wrapped);
    await this.#settled();
    return Buffer.concat(this.#plain.splice(0));
  }

  dispose(): void {
    this.#socket?.destroy();
    this.wire.destroy();
  }

  // No I/O is involved, so TLS has done all that it can when some turns of the event loop bring nothing more.
  async #settled(): Promise<void> {
    for (let quiet = 0; quiet < QUIET_TURNS; ) {
      const before = this.#flight.length + this.#plain.length;
      await setImmediate();
      quiet = this.#flight.length + this.#plain.length === before ? quiet + 1 : 0;
    }
    if (this.#error) throw this.#error;
  }
}

function contextOptions(
  credentials: Credentials,
  showsCertificate: boolean,
  side: "A client" | "A service",
  oldest: OldestVersion,
) {
  const { ca, peers, crl, cert, pfx } = credentials;
  if (showsCertificate && !cert && !pfx)
    throw new ConfigurationError(`${side} with this message security needs credentials: { cert, key } or { pfx }.`);
  const optionsOf = side === "A client" ? tlsClientOptions : tlsOptions;
  const options = { ...optionsOf(showsCertificate ? credentials : { ca, peers, crl }), ...versionsFrom(oldest) };
  try {
    return { options, secureContext: createSecureContext(options) };
  } catch (cause) {
    throw new ConfigurationError(`The credentials cannot be used: ${(cause as Error).message}`, { cause });
  }
}

export const tlsNegotiator = (oldest: OldestVersion): TokenNegotiator => ({
  kind: "token-negotiator",
  name: "tlsNegotiator",
  mechanism: "tlsnego",

  client(credentials, { mutual }) {
    const { secureContext } = contextOptions(credentials, mutual, "A client", oldest);
    return ({ url, identity }) => {
      const exchange = new TlsExchange();
      const host = socketHost(url);
      const names = { host, servername: isIP(host) ? undefined : host };
      const socket = connect({ socket: exchange.wire, secureContext, ...names, ...tlsChecks(credentials, identity) });
      socket.on("secureConnect", () => exchange.secured(socket));
      socket.on("error", (cause) => {
        exchange.failed(
          tooOld(cause) ??
            new SecurityError(connectError(url.href, cause).message, { cause, code: "CONNECTION_FAILED" }),
        );
      });
      return exchange;
    };
  },

  service(credentials, { mutual }) {
    const { options } = contextOptions(credentials, true, "A service", oldest);
    if (mutual && !credentials.ca && !credentials.peers)
      throw new ConfigurationError("A service that takes certificates needs their issuers as credentials: { ca }.");
    return () => {
      const exchange = new TlsExchange();
      if (mutual) exchange.identify = (socket) => tlsCaller(socket, credentials);
      // It never listens. Only a server's sockets have their peer's certificate judged.
      createServer({ ...options, requestCert: mutual, rejectUnauthorized: false })
        .on("secureConnection", (socket) => exchange.secured(socket))
        .on("tlsClientError", (error) => exchange.failed(tooOld(error) ?? error))
        .emit("connection", exchange.wire);
      return exchange;
    };
  },
});
