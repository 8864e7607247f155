import type { IncomingMessage } from "node:http";
import type { TLSSocket } from "node:tls";
import { type BuildContext, type CallerIdentity, CommunicationError, toError } from "@indigojs/core";
import type { HttpConnection, HttpVerdict } from "@indigojs/core/security";
import { tlsCaller } from "@indigojs/trust";
import { parseChallenges } from "./challenges.ts";
import { requestTarget } from "./routes.ts";
import type { HttpSecuritySettings } from "./security.ts";

/** The result of authenticating a request. */
export interface Admission {
  /** The caller's identity, if the request is allowed. */
  readonly identity?: CallerIdentity | undefined;
  /** The status to respond with if the request is rejected. */
  readonly status: number;
  readonly text: string;
  /** The `WWW-Authenticate` headers to send, whether or not the request is allowed. */
  readonly challenges: readonly string[];
}

/** Authenticates a request from its headers and its connection. It reports failures itself, and never rejects. */
export type Guard = (request: IncomingMessage) => Promise<Admission>;

class GuardedConnection implements HttpConnection {
  caller: Promise<CallerIdentity> | undefined;
  readonly #socket: TLSSocket;

  constructor(socket: TLSSocket) {
    this.#socket = socket;
  }

  get certificate(): Uint8Array | undefined {
    return (this.#socket.getCertificate?.() as { raw?: Buffer } | null | undefined)?.raw;
  }
}

/** Creates a listener's guard. Returns `undefined` if the listener needs no authentication. */
export function createGuard(
  { tls, authentications }: HttpSecuritySettings,
  { credentials, reportError }: Pick<BuildContext, "credentials" | "reportError">,
): Guard | undefined {
  if (tls !== "certificate" && authentications.length === 0) return undefined;
  const judges = authentications.map((each) => ({ schemes: each.schemes, judge: each.service(credentials) }));
  const connections = new WeakMap<object, GuardedConnection>();

  async function authenticate(request: IncomingMessage, connection: HttpConnection): Promise<HttpVerdict> {
    const [authorization] = parseChallenges(request.headers.authorization);
    const facts = { method: request.method ?? "", target: requestTarget(request), connection };
    const chosen = judges.find(({ schemes }) => schemes.includes(authorization?.scheme ?? ""));
    if (chosen) return chosen.judge({ ...facts, authorization });
    const verdicts = await Promise.all(judges.map(({ judge }) => judge({ ...facts, authorization: undefined })));
    return (
      verdicts.find(({ identity }) => identity) ?? { challenges: verdicts.flatMap((each) => each.challenges ?? []) }
    );
  }

  return async (request) => {
    const socket = request.socket as TLSSocket;
    const connection = connections.get(socket) ?? new GuardedConnection(socket);
    connections.set(socket, connection);
    try {
      if (tls === "certificate") connection.caller ??= tlsCaller(socket, credentials);
      const holder = await connection.caller;
      const {
        identity,
        challenges = [],
        error,
      } = judges.length > 0 ? await authenticate(request, connection) : { identity: holder };
      if (error) reportError(error);
      return {
        identity: identity && { ...holder, ...identity },
        status: 401,
        text: "This endpoint needs valid credentials.",
        challenges,
      };
    } catch (thrown) {
      // A validator that failed may work the next time.
      connection.caller = undefined;
      reportError(toError(thrown));
      return thrown instanceof CommunicationError && thrown.code === "ACCESS_DENIED"
        ? { status: 403, text: "Access is denied.", challenges: [] }
        : { status: 500, text: "The service failed. Its log has the cause.", challenges: [] };
    }
  };
}
