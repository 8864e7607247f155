import { CommunicationError } from "@indigojs/core";
import type { HttpChallenge, HttpConnection, HttpLegs, OutgoingHttpRequest } from "@indigojs/core/security";
import type { SecurityContext } from "@indigojs/spnego";
import { serverEndPoint, targetName, type WindowsClient } from "@indigojs/spnego";

/** The HTTP authentication schemes for Windows authentication (RFC 4559), in lower case. */
export type WindowsScheme = "negotiate" | "ntlm";

export const TITLES = { negotiate: "Negotiate", ntlm: "NTLM" } as const;

/** What a client has learnt of the server that it last called. */
interface Server {
  readonly origin: string;
  /** The scheme that worked, with which the next request can begin at once. */
  scheme?: WindowsScheme | undefined;
  /** Whether it wants a login for each request, as WCF's own hosts do. IIS remembers one for its connection. */
  forgets: boolean;
  readonly loggedIn: WeakSet<HttpConnection>;
}

class Legs implements HttpLegs {
  provisional = false;
  readonly #client: WindowsClient;
  readonly #request: OutgoingHttpRequest;
  readonly #server: Server;
  readonly #untried: Set<WindowsScheme>;
  #scheme: WindowsScheme = "negotiate";
  #context: SecurityContext | undefined;
  #challenged = false;
  #connection: HttpConnection | undefined;

  constructor(client: WindowsClient, schemes: readonly WindowsScheme[], request: OutgoingHttpRequest, server: Server) {
    this.#client = client;
    this.#untried = new Set(schemes);
    this.#request = request;
    this.#server = server;
  }

  async next(
    challenges: readonly HttpChallenge[] | undefined,
    connection: HttpConnection | undefined,
  ): Promise<string | undefined> {
    const server = this.#server;
    const loggedIn = connection !== undefined && server.loggedIn.has(connection);
    const before = this.#connection;
    this.#connection = connection;
    if (challenges === undefined) {
      // A login over TLS has to wait for the certificate that it is bound to.
      const waits = (loggedIn && !server.forgets) || (this.#request.url.protocol === "https:" && !connection);
      return server.scheme && !waits ? this.#begin(server.scheme) : undefined;
    }
    if (loggedIn && connection === before && !this.#context) server.forgets = true;
    const token = this.#tokenIn(challenges);
    // Once the password has been tried, to try it again would only bring the account nearer to being locked.
    const other = this.#challenged
      ? undefined
      : [...this.#untried].find((each) => challenges.some(({ scheme }) => scheme === each));
    if (token && this.#context && !this.#context.done) {
      try {
        const next = await this.#context.step(token);
        this.#challenged = true;
        this.provisional = false;
        return this.#header(next);
      } catch (thrown) {
        if (!other) throw thrown;
      }
    }
    return other && this.#begin(other);
  }

  async finish(challenges: readonly HttpChallenge[]): Promise<void> {
    if (!this.#context) return;
    const token = this.#tokenIn(challenges);
    if (token && !this.#context.done) await this.#context.step(token);
    this.#server.scheme = this.#scheme;
    if (this.#connection) this.#server.loggedIn.add(this.#connection);
  }

  dispose(): void {
    this.#context?.dispose();
  }

  async #begin(scheme: WindowsScheme): Promise<string | undefined> {
    const certificate = this.#connection?.certificate;
    // Otherwise a server could get a login that is bound to nothing by closing at the right moment.
    if (!certificate && this.#request.url.protocol === "https:")
      throw new CommunicationError(
        "CONNECTION_FAILED",
        `${this.#request.url.origin} closed the connection before the login began.`,
      );
    const channelBinding = certificate && serverEndPoint(certificate);
    const terms = { target: targetName(this.#request, "HTTP"), protection: "none", channelBinding } as const;
    this.dispose();
    this.#untried.delete(scheme);
    this.#scheme = scheme;
    this.#context = scheme === "ntlm" ? this.#client.bare(terms) : this.#client.negotiate(terms);
    const first = await this.#context.step();
    // NTLM's first message is never its last, bare or inside SPNEGO.
    this.provisional = first?.includes("NTLMSSP\0") ?? false;
    return this.#header(first);
  }

  #tokenIn(challenges: readonly HttpChallenge[]): Buffer | undefined {
    const token = challenges.find((challenge) => challenge.scheme === this.#scheme && challenge.token)?.token;
    return token === undefined ? undefined : Buffer.from(token, "base64");
  }

  #header(token: Buffer | undefined): string | undefined {
    return token && `${TITLES[this.#scheme]} ${token.toString("base64")}`;
  }
}

/** The client's side. It takes whichever scheme is offered, and `preferred` if both are. */
export function httpClient(
  client: WindowsClient,
  preferred: WindowsScheme,
): (request: OutgoingHttpRequest) => HttpLegs {
  const schemes: WindowsScheme[] = client.mechanism === "ntlm" ? [preferred, "negotiate", "ntlm"] : ["negotiate"];
  let server: Server | undefined;
  return (request) => {
    const { origin } = request.url;
    if (server?.origin !== origin) server = { origin, forgets: false, loggedIn: new WeakSet() };
    return new Legs(client, schemes, request, server);
  };
}
