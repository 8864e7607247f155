import { jsonOfReceived, type MessageFormat, type OperationDescription } from "@indigojs/contract";
import { ConfigurationError, FaultError, Message, safeReporter, toError } from "@indigojs/core";
import type { ClientControls, InvokeOptions } from "@indigojs/service-model";
import { valueIn } from "./body.ts";
import { OriginGuard } from "./guard.ts";
import { hasResult, openApiOf, SESSION_HEADER } from "./openapi.ts";
import { type GatewayCall, type GatewayOptions, gatewayOptions, type Offer, offersOf } from "./options.ts";
import { Problem, problemOf } from "./problems.ts";
import { GatewaySession } from "./sessions.ts";

/** A request handler for any server that uses the Fetch API's `Request` and `Response`. Its promise never rejects. */
export interface JsonGateway {
  (request: Request): Promise<Response>;
  /** The OpenAPI 3.1 document, which is also served at `/openapi.json`. */
  readonly openApi: object;
  /** Closes the sessions that callers have opened. The clients passed to {@link jsonGateway} stay open. */
  close(): Promise<void>;
}

type Method = (input: unknown, options: InvokeOptions) => Promise<unknown>;

const COMMON_HEADERS = { "cache-control": "no-store", "x-content-type-options": "nosniff" };

class Gateway {
  readonly #options: GatewayOptions;
  readonly #offers: readonly Offer[];

  readonly #guard: OriginGuard;
  readonly #basePath: string;
  readonly #sessions = new Map<string, GatewaySession>();
  readonly #report: (error: Error) => void;
  #openApi: object | undefined;

  constructor(clients: readonly ClientControls[], options: GatewayOptions) {
    const { basePath = "", onError = (error) => console.error(`A call through the gateway failed: ${error.message}`) } =
      options;
    this.#options = options;

    this.#offers = offersOf(clients, options);
    this.#guard = new OriginGuard(options);
    this.#basePath = `/${basePath}/`.replace(/\/+/g, "/").slice(0, -1);
    this.#report = safeReporter(onError);
  }

  get openApi(): object {
    this.#openApi ??= openApiOf(this.#offers, this.#basePath);
    return this.#openApi;
  }

  async handle(request: Request): Promise<Response> {
    let cors = {};
    let response: Response;
    try {
      cors = this.#guard.admit(request);
      response = request.method === "OPTIONS" ? preflight(request) : await this.#route(request);
    } catch (thrown) {
      if (!(thrown instanceof Problem || request.signal.aborted)) this.#report(toError(thrown));
      response = (
        thrown instanceof Problem ? thrown : new Problem(500, "The gateway has failed. Its log has the cause.")
      ).toResponse();
    }
    for (const [name, value] of Object.entries({ ...COMMON_HEADERS, ...cors })) response.headers.set(name, value);
    return response;
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#sessions.values()].map(({ client }) => client.$close()));
  }

  async #route(request: Request): Promise<Response> {
    const [name, second, id, ...rest] = this.#segmentsOf(request);
    const offer = this.#offers.find(({ contract }) => contract.name === name);
    const isEvents = offer?.hasSessions && second === "events" && rest.length === 0;
    const operation = id === undefined ? offer?.operations.find(({ key }) => key === second) : undefined;
    const routes: Record<string, [GatewayCall["operation"], () => Promise<Response> | Response]> = {};
    if (name === "openapi.json" && second === undefined) routes.GET = [undefined, () => Response.json(this.openApi)];
    if (offer && isEvents && id === undefined) routes.GET = [undefined, () => this.#events(request, offer)];
    if (offer && isEvents && id !== undefined) routes.POST = [undefined, () => this.#answer(request, offer, id)];
    if (offer && operation) routes.POST = [operation.key, () => this.#call(request, offer, operation)];
    const route = Object.hasOwn(routes, request.method) ? routes[request.method] : undefined;
    const { authorize } = this.#options;
    // It comes first, so that a stranger does not learn which operations there are.
    if (authorize && (await authorize(request, { contract: offer?.contract.name, operation: route?.[0] })) !== true)
      throw new Problem(403, "The request is not authorised.");
    if (route) return route[1]();
    const allow = Object.keys(routes).join(", ");
    if (allow) throw new Problem(405, `Use ${allow}.`, {}, { allow });
    throw new Problem(404, `There is no such operation. ${this.#basePath}/openapi.json lists them.`);
  }

  #segmentsOf({ url }: Request): string[] {
    const { pathname } = new URL(url);
    if (!pathname.startsWith(`${this.#basePath}/`)) return [];
    const { unescape: decode } = process.getBuiltinModule("node:querystring");
    return pathname
      .slice(this.#basePath.length + 1)
      .split("/")
      .map((each) => decode(each));
  }

  #begin(offer: Offer, answerTimeoutMs: number): GatewaySession {
    const { maxSessions = 256 } = this.#options;
    if (this.#sessions.size >= maxSessions)
      throw new Problem(503, `The gateway has its maxSessions of ${maxSessions} open.`, { limit: maxSessions });
    const session = new GatewaySession(offer.client, answerTimeoutMs);
    this.#sessions.set(session.id, session);
    void session.client.$ended.then(() => this.#sessions.delete(session.id));
    return session;
  }

  #sessionOf({ headers }: Request, { contract }: Offer): GatewaySession {
    const session = this.#sessions.get(headers.get(SESSION_HEADER) ?? "");
    if (session?.client.$contract === contract) return session;
    throw new Problem(
      410,
      `The session in ${SESSION_HEADER} is not open. Open one at ${this.#basePath}/${contract.name}/events.`,
    );
  }

  async #events({ signal }: Request, offer: Offer): Promise<Response> {
    const session = this.#begin(offer, this.#options.timeoutMs ?? 60_000);
    signal.addEventListener("abort", () => session.end(), { once: true });
    try {
      await session.client.$open({ signal, timeoutMs: this.#options.timeoutMs });
    } catch (thrown) {
      session.client.$abort();
      throw await problemOf(toError(thrown), { faults: [] }, this.#report);
    }
    return new Response(session.events, {
      headers: { "content-type": "text/event-stream", "x-accel-buffering": "no" },
    });
  }

  async #answer(request: Request, offer: Offer, id: string): Promise<Response> {
    const { questions } = this.#sessionOf(request, offer);
    const waiting = () => {
      const question = questions.get(id);
      if (question) return question;
      throw new Problem(410, "No callback with this id waits for an answer.");
    };
    const result = await valueIn(request, waiting().operation.reply as MessageFormat, this.#options);
    waiting().answer(result);
    return new Response(null, { status: 204 });
  }

  async #call(request: Request, offer: Offer, operation: OperationDescription): Promise<Response> {
    const input = await valueIn(request, operation.request, this.#options);
    const isNamed = offer.hasSessions && request.headers.has(SESSION_HEADER);
    const passing = offer.hasSessions && !isNamed ? this.#begin(offer, 0) : undefined;
    const client = (isNamed ? this.#sessionOf(request, offer) : passing)?.client ?? offer.client;
    // No one reads the events of a session that lasts one call.
    void passing?.events.pipeTo(new WritableStream());
    const method = (client as unknown as Record<string, Method>)[operation.key] as Method;
    try {
      const result = await method(input, { signal: request.signal, timeoutMs: this.#options.timeoutMs });
      if (result instanceof Message && result.fault) throw new FaultError(result.fault);
      const json = await jsonOfReceived(result);
      // Only an orderly close shows that a one-way message has arrived.
      if (!operation.reply) await passing?.client.$close();
      return hasResult(operation) ? Response.json(json) : new Response(null, { status: operation.reply ? 204 : 202 });
    } catch (thrown) {
      throw await problemOf(toError(thrown), operation, request.signal.aborted ? () => undefined : this.#report);
    } finally {
      passing?.end();
    }
  }
}

function preflight({ headers }: Request): Response {
  const allowed = {
    "access-control-allow-methods": "GET, POST",
    "access-control-allow-headers": headers.get("access-control-request-headers") ?? "",
  };
  return new Response(null, { status: 204, headers: { ...allowed, "access-control-max-age": "600" } });
}

/**
 * Exposes a client, or one client for each of several contracts, as a JSON API. It serves `POST /<Contract>/<Operation>`
 * and `GET /openapi.json`. Calls are made with the client's credentials, so by default only requests addressed to a loopback
 * host name are accepted.
 *
 * @example
 * ```ts
 * const handle = jsonGateway(client, { omit: ["Delete"], authorize: (request) => isSignedIn(request) });
 * export const POST = handle;
 * ```
 */
export function jsonGateway(
  client: ClientControls | readonly ClientControls[],
  options: GatewayOptions = {},
): JsonGateway {
  gatewayOptions.check("jsonGateway()", options);
  const clients = [client].flat();
  if (clients.length === 0 || !clients.every((each) => each?.$contract))
    throw new ConfigurationError("jsonGateway() needs a client, such as createClient() returns.");
  const gateway = new Gateway(clients, options);
  return Object.defineProperties((request: Request) => gateway.handle(request), {
    openApi: { get: () => gateway.openApi },
    close: { value: () => gateway.close() },
  }) as JsonGateway;
}
