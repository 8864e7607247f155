import { Agent as HttpAgent, type IncomingMessage, type Server } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import type { Duplex } from "node:stream";
import type { TLSSocket } from "node:tls";
import type { HttpConnection } from "@indigojs/core/security";
import { type Admission, refuseUpgrade } from "@indigojs/http-server";

/** The options of an agent that keeps a refused handshake's connection for the next leg. */
export const ONE_CONNECTION = { keepAlive: true, maxSockets: 1, maxCachedSessions: 0 } as const;

// A login is bound to the first connection's certificate, so it must not go to a server that has another.
class PinningAgent extends HttpsAgent {
  #certificate: Buffer | undefined;

  override createConnection(...args: Parameters<HttpsAgent["createConnection"]>): Duplex {
    const socket = super.createConnection(...args) as TLSSocket;
    return socket.once("secureConnect", () => {
      const { raw } = socket.getPeerCertificate();
      this.#certificate ??= raw;
      if (!raw?.equals(this.#certificate)) socket.destroy(new Error("its certificate changed during authentication"));
    });
  }
}

/** Such an agent, for a direct connection. */
export function legAgent(url: URL): HttpAgent {
  return new (url.protocol === "https:" ? PinningAgent : HttpAgent)(ONE_CONNECTION);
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
