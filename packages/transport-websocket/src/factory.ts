import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import {
  BaseChannelFactory,
  type BuildContext,
  CommunicationError,
  ConfigurationError,
  connectError,
  type DuplexSessionChannel,
  EndpointAddress,
  ProtocolError,
  parseAddress,
  parseContentType,
} from "@indigojs/core";
import { proxyFor } from "@indigojs/http-server";
import { type SessionParts, WebSocketSession } from "./session.ts";
import {
  CONTENT_TYPE_HEADER,
  httpSpelling,
  SCHEMES,
  TRANSFER_MODE_HEADER,
  type WebSocketTransportOptions,
} from "./settings.ts";
import type { HalfClosingSocket } from "./socket.ts";

class ClientSession extends WebSocketSession {
  readonly #via: URL;
  #connecting: HalfClosingSocket | undefined;

  constructor(via: URL, parts: SessionParts) {
    super(parts);
    this.#via = via;
  }

  protected override async onOpen(): Promise<void> {
    try {
      await this.#connect();
    } catch (cause) {
      // This is how Node refuses a header's name or value, and a proxy's URL.
      if (!(cause instanceof TypeError)) throw cause;
      const message = `The handshake with ${this.parts.peerName} cannot be sent: ${cause.message}. Check the headers and the proxy.`;
      throw new ConfigurationError(message, { cause });
    }
  }

  async #connect(): Promise<void> {
    const { encoder, options, context, peerName } = this.parts;
    const { subprotocol = "soap", cookies } = options;
    const { cert, key, pfx, passphrase, ca } = context.credentials;
    const cookie = typeof cookies === "object" ? await cookies.getCookieString(this.#via.href) : "";
    const proxy = proxyFor(this.#via, options.proxy);
    const agent = proxy ? new (await import("https-proxy-agent")).HttpsProxyAgent(proxy, { ca }) : undefined;
    const { HalfClosingSocket, socketOptions } = await import("./socket.ts");
    if (this.hasEnded) return;
    const socket = new HalfClosingSocket(this.#via, subprotocol ? [subprotocol] : [], {
      ...socketOptions(this.maxMessageSize),
      ...{ cert, key, pfx, passphrase, ca },
      agent,
      headers: {
        ...(cookie && { cookie }),
        ...options.headers,
        [CONTENT_TYPE_HEADER]: encoder.contentType,
        ...(encoder.contentType.includes("msbin") && { [TRANSFER_MODE_HEADER]: "Buffered" }),
      },
    });
    this.#connecting = socket;
    let stream: Duplex;
    socket.once("upgrade", (response) => {
      stream = response.socket;
    });
    await new Promise<void>((resolve, reject) => {
      socket.on("error", (cause) => reject(connectError(peerName, cause)));
      socket.once("unexpected-response", (_request, response) => reject(this.#refusal(response)));
      socket.once("open", () => {
        this.#connecting = undefined;
        this.attach(socket, stream);
        resolve();
      });
    });
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#connecting?.terminate();
  }

  #refusal({ statusCode: status = 0, statusMessage }: IncomingMessage): CommunicationError {
    const head = `${this.parts.peerName} answered the WebSocket handshake with ${status} ${statusMessage}`.trim();
    if (status === 404) {
      const message = `${head}. Check the path, and that the endpoint has a session or callbacks.`;
      return new CommunicationError("ENDPOINT_NOT_FOUND", message);
    }
    if (status === 503 || status === 429) return new CommunicationError("SERVER_TOO_BUSY", `${head}. Try again later.`);
    if (status === 401 || status === 403 || status === 407)
      return new CommunicationError("ACCESS_DENIED", `${head}. Check the credentials and the binding's security.`);
    if (status === 415) {
      const { contentType } = this.parts.encoder;
      return new ProtocolError(`${head}. It does not take ${contentType}: use the same encoder on both sides.`);
    }
    return new ProtocolError(`${head}. Check that it takes WebSockets, with the same subprotocol.`);
  }
}

export class WebSocketFactory extends BaseChannelFactory<DuplexSessionChannel> {
  readonly #context: BuildContext;
  readonly #options: WebSocketTransportOptions;

  constructor(context: BuildContext, options: WebSocketTransportOptions) {
    super("The WebSocket channel factory", context.timeouts);
    this.#context = context;
    this.#options = options;
  }

  protected onCreateChannel(to: EndpointAddress, via: string): DuplexSessionChannel {
    const url = new URL(httpSpelling(parseAddress(via, SCHEMES).href));
    url.hash = "";
    const encoder = this.#context.createEncoder({ session: true, maxMessageSize: this.#options.maxMessageSize });
    return new ClientSession(url, {
      // With no user name, password or query, which may be secret.
      peerName: url.origin + url.pathname,
      remote: new EndpointAddress(httpSpelling(to.uri), to),
      encoder,
      decoder: encoder,
      contentType: parseContentType(encoder.contentType),
      context: this.#context,
      options: this.#options,
    });
  }
}
