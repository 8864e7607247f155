import type { IncomingMessage } from "node:http";
import {
  AbortError,
  BaseChannelFactory,
  type BuildContext,
  CommunicationError,
  ConfigurationError,
  connectError,
  type DuplexSessionChannel,
  EndpointAddress,
  IndigoError,
  ProtocolError,
  parseAddress,
  parseContentType,
} from "@indigojs/core";
import type { HttpConnection } from "@indigojs/core/security";
import {
  Authenticator,
  accessAdvice,
  accessRefused,
  Dialer,
  type DialSettings,
  httpSecurity,
  type LegResponse,
  Proxies,
} from "@indigojs/http-server";
import { checkOwnCertificate } from "@indigojs/trust";
import { finishLeg, HandshakeAgent } from "./legs.ts";
import { type SessionParts, WebSocketSession } from "./session.ts";
import {
  CONTENT_TYPE_HEADER,
  httpSpelling,
  SCHEMES,
  TRANSFER_MODE_HEADER,
  type WebSocketTransportOptions,
} from "./settings.ts";
import type { HalfClosingSocket } from "./socket.ts";

interface Answer extends LegResponse {
  readonly response: IncomingMessage;
}

class ClientSession extends WebSocketSession {
  readonly #via: URL;
  readonly #authenticator: Authenticator | undefined;
  readonly #dialer: Dialer;
  #connecting: HalfClosingSocket | undefined;

  constructor(via: URL, parts: SessionParts, authenticator: Authenticator | undefined, dialer: Dialer) {
    super(parts);
    this.#dialer = dialer;
    this.#via = via;
    this.#authenticator = authenticator;
  }

  protected override async onOpen(): Promise<void> {
    try {
      await this.#connect();
    } catch (cause) {
      // This is how Node refuses a header's name or value.
      if (!(cause instanceof TypeError)) throw cause;
      const message = `The handshake with ${this.parts.peerName} cannot be sent: ${cause.message}. Check the headers.`;
      throw new ConfigurationError(message, { cause });
    }
  }

  async #connect(): Promise<void> {
    const { announced, options, remote } = this.parts;
    const { subprotocol = "soap", cookies } = options;
    const authenticator = this.#authenticator;
    const url = this.#via;
    const cookie = typeof cookies === "object" ? await cookies.getCookieString(url.href) : "";
    const agent = new HandshakeAgent(url, this.#dialer);
    const { HalfClosingSocket, socketOptions } = await import("./socket.ts");
    let connection: HttpConnection | undefined;
    const send = async (authorization: string | undefined): Promise<Answer> => {
      if (this.hasEnded) throw this.stateError();
      this.#connecting = new HalfClosingSocket(url, subprotocol ? [subprotocol] : [], {
        ...socketOptions(this.maxMessageSize),
        agent,
        headers: {
          ...(cookie && { cookie }),
          ...options.headers,
          ...(authorization && { authorization }),
          [CONTENT_TYPE_HEADER]: announced,
          ...(announced.includes("msbin") && { [TRANSFER_MODE_HEADER]: options.streamed ? "Streamed" : "Buffered" }),
        },
      });
      const answer = await this.#answerTo(this.#connecting);
      if (authenticator && answer.status === 401) connection = await finishLeg(answer.response);
      return answer;
    };
    const request = { url, method: "GET", identity: remote?.identity };
    const { response } = await (authenticator?.run(request, send, () => connection) ?? send(undefined));
    if (!this.isAttached) throw this.#refusal(response);
  }

  #answerTo(socket: HalfClosingSocket): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const answer = (response: IncomingMessage): void =>
        resolve({ response, status: response.statusCode ?? 0, headers: response.headers });
      socket.on("error", (cause) =>
        reject(cause instanceof IndigoError ? cause : connectError(this.parts.peerName, cause)),
      );
      socket.once("unexpected-response", (_request, response) => answer(response));
      socket.once("upgrade", (response) =>
        socket.once("open", () => {
          this.#connecting = undefined;
          this.attach(socket, response.socket);
          answer(response);
        }),
      );
    });
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#connecting?.terminate();
    if (!this.isAttached) this.#dialer.destroy(new AbortError("The WebSocket handshake was given up."));
  }

  #refusal({ statusCode: status = 0, statusMessage, headers }: IncomingMessage): CommunicationError {
    const head = `${this.parts.peerName} answered the WebSocket handshake with ${status} ${statusMessage}`.trim();
    if (status === 404) {
      const message = `${head}. Check the path, and that the endpoint has a session or callbacks.`;
      return new CommunicationError("ENDPOINT_NOT_FOUND", message);
    }
    if (status === 503 || status === 429) return new CommunicationError("SERVER_TOO_BUSY", `${head}. Try again later.`);
    if (status === 401 || status === 403 || status === 407)
      return accessRefused(`${head}. ${accessAdvice(this.#via, status, headers)}`, status, headers);
    if (status === 415) {
      return new ProtocolError(
        `${head}. It does not take ${this.parts.announced}: use the same encoder on both sides.`,
      );
    }
    return new ProtocolError(`${head}. Check that it takes WebSockets, with the same subprotocol.`);
  }
}

export class WebSocketFactory extends BaseChannelFactory<DuplexSessionChannel> {
  readonly #context: BuildContext;
  readonly #options: WebSocketTransportOptions;
  readonly #schemes: readonly string[];
  readonly #authenticator: Authenticator | undefined;
  readonly #proxies: Proxies;
  readonly #dialing: DialSettings;

  constructor(context: BuildContext, options: WebSocketTransportOptions) {
    super("The WebSocket channel factory", context.timeouts);
    this.#context = context;
    this.#options = options;
    const { schemes, authentications, tls } = httpSecurity("webSocketTransport()", options);
    if (tls === "certificate") checkOwnCertificate(context.credentials, "client");
    this.#schemes = schemes(SCHEMES);
    this.#proxies = new Proxies("webSocketTransport()", options, context.credentials);
    this.#dialing = { credentials: { ...context.credentials }, anonymous: tls === "anonymous", resumes: false };
    this.#authenticator =
      authentications.length > 0 ? new Authenticator(authentications, context.credentials) : undefined;
  }

  protected onCreateChannel(to: EndpointAddress, via: string): DuplexSessionChannel {
    const url = new URL(httpSpelling(parseAddress(via, this.#schemes).href));
    url.hash = "";
    const { maxMessageSize, streamed } = this.#options;
    const usual = this.#context.createEncoder({ session: true, maxMessageSize });
    const encoder =
      streamed && usual.contentType.includes("msbin") ? this.#context.createEncoder({ maxMessageSize }) : usual;
    return new ClientSession(
      url,
      {
        // With no user name, password or query, which may be secret.
        peerName: url.origin + url.pathname,
        remote: new EndpointAddress(httpSpelling(to.uri), to),
        encoder,
        decoder: encoder,
        announced: usual.contentType,
        contentType: parseContentType(encoder.contentType),
        context: this.#context,
        options: this.#options,
      },
      this.#authenticator,
      new Dialer(url, { ...this.#dialing, identity: to.identity, proxy: this.#proxies.for(url) }),
    );
  }
}
