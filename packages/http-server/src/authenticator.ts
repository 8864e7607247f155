import type { Credentials } from "@indigojs/core";
import type { HttpAuthentication, HttpConnection, HttpLegs, OutgoingHttpRequest } from "@indigojs/core/security";
import { parseChallenges } from "./challenges.ts";

const MAX_LEGS = 8;

const WORDS = {
  service: { status: 401, challenge: "www-authenticate", header: "authorization" },
  proxy: { status: 407, challenge: "proxy-authenticate", header: "proxy-authorization" },
} as const;

/** A response, as far as authentication cares. */
export interface LegResponse {
  readonly status: number;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
}

/** A client's side of HTTP authentication, for any way of sending a request. */
export class Authenticator {
  /** Whether each request needs a connection to itself. */
  readonly connectionBound: boolean;
  /** How the other party refuses and challenges, and the header that answers it. */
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
   * Sends a request until it is let in or there is nothing more to try, and gives the last response. With several
   * ways to authenticate, it waits to be challenged, and takes the first way that the service offers.
   *
   * @param send Sends the request with an `Authorization` header, if one is given. A provisional one is likely to be challenged.
   * @param connection Gives the connection that the next leg is to use.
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
