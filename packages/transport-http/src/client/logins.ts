import { CommunicationError, type EndpointIdentity } from "@indigojs/core";
import type { HttpConnection } from "@indigojs/core/security";
import type { Authenticator } from "@indigojs/http-server";
import { type HttpResponse, type StreamReceiver, shown } from "./exchange.ts";

/** One request as it goes out. */
export interface Leg {
  readonly url: URL;
  readonly method: string;
  readonly headers: Record<string, string>;
  readonly body: Uint8Array | AsyncIterable<Uint8Array> | null;
  readonly receive: StreamReceiver | undefined;
}

export type Send = (leg: Leg) => Promise<HttpResponse>;

/** A service or a proxy that wants a login. */
export interface Party {
  readonly authenticator: Authenticator;
  readonly url: URL;
  readonly identity?: EndpointIdentity | undefined;
}

const SMALL_BODY = 16 * 1024;
// The connections on which a proxy has passed a request on.
const letThrough = new WeakSet<HttpConnection>();

const headOf = (leg: Leg): Leg => ({ ...leg, method: "HEAD", body: null, receive: undefined });

export function isFlowing(body: Leg["body"]): boolean {
  return body !== null && !(body instanceof Uint8Array);
}

/**
 * Sends a request as often as a party's login needs.
 *
 * @param connection Returns the connection that the next leg is to use.
 */
export function withLogin(
  send: Send,
  { authenticator, url, identity }: Party,
  connection: () => HttpConnection | undefined,
): Send {
  const { status: refused, header } = authenticator.words;
  const sendWith = (leg: Leg, authorization: string | undefined): Promise<HttpResponse> =>
    send(authorization ? { ...leg, headers: { ...leg.headers, [header]: authorization } } : leg);
  const run = (method: string, sendLeg: Parameters<typeof authenticator.run<HttpResponse>>[1]): Promise<HttpResponse> =>
    authenticator.run({ url, method, identity }, sendLeg, connection);

  // Squid stops reading a large body that it has refused, and the connection then hangs.
  const sendSparingly = async (
    leg: Leg,
    authorization: string | undefined,
    provisional: boolean,
  ): Promise<HttpResponse> => {
    const known = connection();
    const isDoubtful = provisional && (authorization !== undefined || !known || !letThrough.has(known));
    const probe =
      isDoubtful && ((leg.body as Uint8Array | null)?.length ?? 0) > SMALL_BODY
        ? await sendWith(headOf(leg), authorization)
        : undefined;
    return probe?.status === refused ? probe : sendWith(leg, probe ? undefined : authorization);
  };

  return async (leg) => {
    if (!isFlowing(leg.body)) {
      if (refused !== 407 || !authenticator.connectionBound)
        return run(leg.method, (authorization) => sendWith(leg, authorization));
      const response = await run(leg.method, (authorization, provisional) =>
        sendSparingly(leg, authorization, provisional),
      );
      const used = connection();
      if (used && response.status !== refused) letThrough.add(used);
      return response;
    }
    // A stream can be sent only once, so a HEAD takes the challenges in its place, as in WCF.
    const head = headOf(leg);
    // A nonce that is known already may have gone stale.
    if (!authenticator.connectionBound && refused === 401) {
      const response = await run("HEAD", (authorization) => sendWith(head, authorization));
      if (response.status === refused) return response;
    }
    let spent = false;
    return run(leg.method, async (authorization, provisional) => {
      if (spent)
        throw new CommunicationError(
          "ACCESS_DENIED",
          `${shown(url)} refused the credentials, or asked for them again after the request's stream had been sent.`,
        );
      const probe = provisional ? await sendWith(head, authorization) : undefined;
      spent = probe?.status !== refused;
      return spent ? sendWith(leg, provisional ? undefined : authorization) : (probe as HttpResponse);
    });
  };
}
