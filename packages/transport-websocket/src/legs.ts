import { Agent, type IncomingMessage, type Server } from "node:http";
import type { Duplex } from "node:stream";
import type { TLSSocket } from "node:tls";
import { toError } from "@indigojs/core";
import type { HttpConnection } from "@indigojs/core/security";
import { type Admission, type Dialer, refuseUpgrade } from "@indigojs/http-server";

/** Connects for one handshake, and keeps a refused leg's connection for the next. */
export class HandshakeAgent extends Agent {
  readonly protocol: string;
  readonly defaultPort: number;
  readonly #dialer: Dialer;
  #certificate: Buffer | undefined;

  constructor(url: URL, dialer: Dialer) {
    super({ keepAlive: true, maxSockets: 1 });
    this.protocol = url.protocol;
    this.defaultPort = url.protocol === "https:" ? 443 : 80;
    this.#dialer = dialer;
  }

  override createConnection(_options: unknown, done?: (error: Error | null, socket: Duplex) => void): undefined {
    this.#dial().then(
      (socket) => done?.(null, socket),
      (thrown) => done?.(toError(thrown), undefined as never),
    );
  }

  // A login is bound to the first connection's certificate, so it must not go to a server that has another.
  async #dial(): Promise<Duplex> {
    const socket = await this.#dialer.dial();
    if (this.protocol !== "https:") return socket;
    const { raw } = (socket as TLSSocket).getPeerCertificate();
    this.#certificate ??= raw;
    if (raw?.equals(this.#certificate)) return socket;
    socket.destroy();
    throw new Error("its certificate changed during authentication");
  }
}

/** Reads a refusal to its end, so that its connection can carry the next leg, and describes that connection. */
export async function finishLeg(response: IncomingMessage): Promise<HttpConnection> {
  const certificate = (response.socket as TLSSocket).getPeerCertificate?.()?.raw;
  await new Promise((resolve) => response.on("error", resolve).once("close", resolve).resume());
  return { certificate };
}

// Each pass through the server leaves listeners on the socket.
const MAX_LEGS = 4;
const legs = new WeakMap<Duplex, number>();

/** Refuses a handshake. After a 401 the connection goes back to its server, since the next leg may need the same one. */
export function challenge(stream: Duplex, head: Buffer, { status, text, challenges }: Admission): void {
  const headers = challenges.map((value) => `www-authenticate: ${value}`);
  const { server, encrypted } = stream as { server?: Server; encrypted?: boolean };
  const count = (legs.get(stream) ?? 0) + 1;
  if (status !== 401 || server === undefined || count >= MAX_LEGS || head.length > 0 || !stream.writable) {
    refuseUpgrade(stream, status, text, headers);
    return;
  }
  legs.set(stream, count);
  stream.write(`${["HTTP/1.1 401 Unauthorized", ...headers, "content-length: 0"].join("\r\n")}\r\n\r\n`);
  server.emit(encrypted ? "secureConnection" : "connection", stream);
}
