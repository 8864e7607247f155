import { isIP } from "node:net";
import type { Duplex } from "node:stream";
import { connect, createSecureContext, createServer, type SecureContext, type TLSSocket } from "node:tls";
import { CommunicationError, ConfigurationError, type Credentials, connectError, socketHost } from "@indigojs/core";
import type { StreamUpgrade } from "@indigojs/core/security";
import {
  checkClientIssuers,
  checkOwnCertificate,
  tlsCaller,
  tlsChecks,
  tlsClientOptions,
  tlsOptions,
} from "@indigojs/trust";

/** TLS on a stream, as WCF's `SslStreamSecurityBindingElement` has it. */
export function tlsUpgrade(mutual: boolean): StreamUpgrade {
  return {
    protocol: "application/ssl-tls",
    confidential: true,
    client(credentials) {
      if (mutual) checkOwnCertificate(credentials, "client");
      const secureContext: SecureContext = usable(() => createSecureContext(tlsClientOptions(credentials)));
      return (socket, { url, identity }) =>
        new Promise((resolve, reject) => {
          const host = socketHost(url);
          const name = identity && "dns" in identity ? identity.dns : host;
          const servername = isIP(name) ? undefined : name;
          const stream = connect({ socket, host, servername, secureContext, ...tlsChecks(credentials, identity) });
          stream.once("secureConnect", () => resolve({ stream }));
          stream.on("error", (cause) => reject(connectError(url.href, cause)));
          stream.once("close", () => reject(connectError(url.href, new Error("it closed during the TLS handshake"))));
        });
    },
    service(credentials) {
      checkOwnCertificate(credentials, "service");
      if (mutual) checkClientIssuers(credentials);
      const accept = acceptor(credentials, mutual);
      return async (socket) => {
        const stream = await accept(socket);
        if (!mutual) return { stream };
        return tlsCaller(stream, credentials).then(
          (identity) => ({ stream, identity }),
          (refusal: Error) => ({ stream, refusal }),
        );
      };
    },
  };
}

// A TLSSocket does not say whether its client's certificate is trusted unless a server made it. This one never listens.
function acceptor(credentials: Credentials, requestCert: boolean): (socket: Duplex) => Promise<TLSSocket> {
  // The transport has the deadline.
  const options = { ...tlsOptions(credentials), requestCert, rejectUnauthorized: false, handshakeTimeout: 2 ** 31 - 1 };
  const server = usable(() => createServer(options));
  const waiting = new WeakMap<object, (stream: TLSSocket, error?: Error) => void>();
  // Node publishes no link from a TLS socket to the one beneath it.
  const settle = (stream: TLSSocket, error?: Error): void => {
    const { _parent, _handle } = stream as { _parent?: object; _handle?: { _parentWrap?: { stream?: object } } };
    waiting.get(_parent ?? _handle?._parentWrap?.stream ?? stream)?.(stream, error);
  };
  server.on("secureConnection", settle).on("tlsClientError", (error, stream) => settle(stream, error));
  return (socket) =>
    new Promise((resolve, reject) => {
      const fail = (cause: Error): void => {
        const reason = (cause as { reason?: string }).reason ?? cause.message;
        reject(new CommunicationError("CONNECTION_FAILED", `A client's TLS handshake failed: ${reason}.`, { cause }));
      };
      waiting.set(socket, (stream, error) => (error ? fail(error) : resolve(stream.on("error", () => undefined))));
      socket.once("close", () => setImmediate(fail, new Error("the connection closed")));
      server.emit("connection", socket);
    });
}

function usable<T>(make: () => T): T {
  try {
    return make();
  } catch (cause) {
    throw new ConfigurationError(`The certificates in credentials cannot be used: ${(cause as Error).message}`, {
      cause,
    });
  }
}
