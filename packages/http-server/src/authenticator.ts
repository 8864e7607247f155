import type { Credentials } from "@indigojs/core";
import type { HttpAuthentication, HttpConnection, HttpLegs, OutgoingHttpRequest } from "@indigojs/core/security";
import { parseChallenges } from "./challenges.ts";

const MAX_LEGS = 8;

const WORDS = {
  service: { status: 401, challenge: "www-authenticate", header: "authorization" },
  proxy: { status: 407, challenge: "proxy-authenticate", header: "proxy-authorization" },
} as const;

/** The parts of an HTTP response that authentication needs. */
export interface LegResponse {
  readonly status: number;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
}

/** Runs the client's side of HTTP authentication, independently of how requests are sent. */
export class Authenticator {
  /** Whether each request needs a dedicated connection. */
  readonly connectionBound: boolean;
  /** The status code and header names of the exchange, which differ between a server and a proxy. */
  readonly words: { readonly status: number; readonly challenge: string; readonly header: string };
  readonly #choices: { schemes: readonly string[]; begin(request: OutgoingHttpRequest): HttpLegs }[];

  constructor(
    authentications: readonly Pick<HttpAuthentication, "schemes" | "connectionBound" | "client">[],
    credentials: Credentials,
    party: "service" | "proxy" = "service",
  ) {
    this.words = WORDS[party];
    this.connectionBound = authentications.some((each) => each.connectionBound);
    this.#choices = authentications.map((each) => ({ schemes: each.schemes, begin: each.client(credentials, party) }));
  }

  /**
   * Sends a request until it is authenticated or there is nothing left to try, and returns the last response. If
   * several schemes are configured, it waits for a challenge and uses the first one that the service offers.
   *
   * @param send Sends the request with an `Authorization` header, if one is given. A provisional one is likely to be challenged.
   * @param connection Returns the connection that the next leg is to use.
   */
  async run<R extends LegResponse>(
    request: OutgoingHttpRequest,
    send: (authorization: string | undefined, provisional: boolean) => Promise<R>,
    connection: () => HttpConnection | undefined,
  ): Promise<R> {
    let legs = this.#choices.length === 1 ? this.#choices[0]?.begin(request) : undefined;
    try {
      let authorization = await legs?.next(undefined, connection());
      for (let count = 1; ; count++) {
        const response = await send(authorization, authorization === undefined || legs?.provisional === true);
        const challenges = parseChallenges(response.headers[this.words.challenge]);
        if (response.status !== this.words.status) {
          await legs?.finish?.(challenges, response.status);
          return response;
        }
        legs ??= this.#choices
          .find(({ schemes }) => challenges.some(({ scheme }) => schemes.includes(scheme)))
          ?.begin(request);
        authorization = count < MAX_LEGS ? await legs?.next(challenges, connection()) : undefined;
        if (authorization === undefined) return response;
      }
    } finally {
      legs?.dispose?.();
    }
  }
}
