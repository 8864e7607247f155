import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import {
  BaseChannelListener,
  type BuildContext,
  type CallerIdentity,
  CommunicationError,
  callerIdentity,
  DEFAULT_MAX_MESSAGE_SIZE,
  type DuplexSessionChannel,
  documentProvider,
  InvalidMessageError,
  type Message,
  type MessageEncoder,
  ProtocolError,
  parseContentType,
  peerOf,
  type RemotePeer,
  remotePeer,
  reportAsLoss,
  toError,
} from "@indigojs/core";
import {
  type Admission,
  type AttachedRoute,
  attachRoute,
  createGuard,
  type Guard,
  httpSecurity,
  isForwarded,
  refuseUpgrade,
  respondWithText,
  serveDocument,
} from "@indigojs/http-server";
import { challenge } from "./legs.ts";
import { type SessionParts, WebSocketSession } from "./session.ts";
import { CONTENT_TYPE_HEADER, httpSpelling, TRANSFER_MODE_HEADER, type WebSocketTransportOptions } from "./settings.ts";
import type { HalfClosingSocket, WebSocketServer } from "./socket.ts";

type Server = InstanceType<typeof WebSocketServer<typeof HalfClosingSocket>>;

interface Handshake {
  readonly server: Server;
  readonly request: IncomingMessage;
  readonly stream: Duplex;
  readonly head: Buffer;
  readonly admission: Admission | undefined;
}

class ServiceSession extends WebSocketSession {
  readonly #peer: RemotePeer;
  readonly #identity: CallerIdentity | undefined;
  #handshake: Handshake | undefined;

  constructor(handshake: Handshake, peer: RemotePeer, parts: SessionParts) {
    super(parts);
    this.#handshake = handshake;
    this.#peer = peer;
    this.#identity = handshake.admission?.identity;
    if (this.#identity) this.provide(callerIdentity, this.#identity);
  }

  // The handshake's answer waits for open(), so a client's open does not finish until the session has been taken.
  protected override onOpen(): void {
    const { server, request, stream, head, admission } = this.#handshake as Handshake;
    this.#handshake = undefined;
    const gone = !stream.readable || !stream.writable;
    const prove = (headers: string[]) =>
      headers.push(...(admission?.challenges ?? []).map((value) => `WWW-Authenticate: ${value}`));
    server.on("headers", prove).handleUpgrade(request, stream, head, (socket) => this.attach(socket, stream));
    server.off("headers", prove);
    if (this.isAttached) return;
    throw gone ? this.lost() : new ProtocolError(`The WebSocket handshake of ${this.parts.peerName} is not valid.`);
  }

  protected override received(message: Message): Message {
    message.properties.set(remotePeer, this.#peer);
    if (this.#identity) message.properties.set(callerIdentity, this.#identity);
    return message;
  }

  protected override unreadable(error: Error): void {
    if (!(error instanceof InvalidMessageError)) {
      super.unreadable(error);
      return;
    }
    this.parts.context.reportError(reportAsLoss(error));
    this.send(error.reply).catch((failure: Error) => this.fault(failure));
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    if (this.#handshake) refuseUpgrade(this.#handshake.stream, 503, "The service is closing.");
  }
}

export class WebSocketListener extends BaseChannelListener<DuplexSessionChannel> {
  uri: URL;
  readonly #context: BuildContext;
  readonly #options: WebSocketTransportOptions;
  readonly #subprotocol: string;
  readonly #guard: Guard | undefined;
  #route: AttachedRoute | undefined;

  constructor(uri: URL, context: BuildContext, options: WebSocketTransportOptions) {
    super(`The listener at ${uri.href}`, context.timeouts, options.maxPendingSessions);
    this.uri = uri;
    this.#context = context;
    this.#options = options;
    this.#guard = createGuard(httpSecurity("webSocketTransport()", options), context);
    this.#subprotocol = (options.subprotocol ?? "soap").toLowerCase();
  }

  protected override async onOpen(): Promise<void> {
    const { HalfClosingSocket, socketOptions, WebSocketServer } = await import("./socket.ts");
    if (this.hasEnded) return;
    const server = new WebSocketServer({
      ...socketOptions(this.#options.maxMessageSize ?? DEFAULT_MAX_MESSAGE_SIZE),
      noServer: true,
      clientTracking: false,
      WebSocket: HalfClosingSocket,
      handleProtocols: (offered) => [...offered].find((name) => name.toLowerCase() === this.#subprotocol) ?? false,
    });
    const route = { upgrade: this.#upgrade.bind(this, server), fallback: this.#request.bind(this) };
    this.#route = attachRoute(this.uri, route, this.#options, this.#context);
    this.uri = await this.#route.listening;
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#route?.detach();
  }

  #upgrade(server: Server, request: IncomingMessage, stream: Duplex, head: Buffer): void {
    // Under a mount, no one else listens for errors on the socket.
    stream.on("error", () => stream.destroy());
    const handshake = { server, request, stream, head, admission: undefined };
    if (this.#guard === undefined) this.#offer(handshake);
    this.#guard?.(request)
      .then((admission) =>
        admission.identity ? this.#offer({ ...handshake, admission }) : challenge(stream, head, admission),
      )
      .catch((thrown) => {
        stream.destroy();
        this.#context.reportError(toError(thrown));
      });
  }

  #offer(handshake: Handshake): void {
    const { request, stream } = handshake;
    const context = this.#context;
    const options = this.#options;
    const refuse = (status: number, error: Error): void => {
      refuseUpgrade(stream, status, error.message);
      context.reportError(error);
    };
    const offered = (request.headers["sec-websocket-protocol"] ?? "").toLowerCase().split(/\s*,\s*/);
    // A web page cannot set this header, so one from another site cannot open a session with a visitor's cookies.
    const header = `${request.headers[CONTENT_TYPE_HEADER] ?? ""}`;
    const contentType = parseContentType(header);
    const encoderFor = (session: boolean) =>
      context.createEncoder({ session, fixedContentType: true, maxMessageSize: options.maxMessageSize });
    const usual = encoderFor(true);
    if (!offered.includes(this.#subprotocol)) {
      const wanted = this.#subprotocol ? `the subprotocol ${this.#subprotocol}` : "no subprotocol";
      refuse(400, new ProtocolError(`This endpoint takes WebSockets with ${wanted}.`));
    } else if (!usual.accepts(contentType)) {
      const reason = `This endpoint takes the ${CONTENT_TYPE_HEADER} ${usual.contentType}, not ${JSON.stringify(header)}.`;
      refuse(415, new ProtocolError(reason));
    } else if (!this.canOffer) {
      refuse(503, new CommunicationError("SERVER_TOO_BUSY", "Too many sessions are waiting (maxPendingSessions)."));
    } else {
      const peer = peerOf(request.socket, context.parameters, isForwarded(request.headers));
      const peerName = `the client at ${peer.address}:${peer.port}`;
      // In a direction that WCF streams, it keeps no dictionary for the session, though its content type says so.
      const mode = `${request.headers[TRANSFER_MODE_HEADER]}`.toLowerCase();
      const [decoder, encoder] = ["streamedrequest", "streamedresponse"].map((oneSided) =>
        mode === "streamed" || mode === oneSided ? encoderFor(false) : usual,
      ) as [MessageEncoder, MessageEncoder];
      const parts = { peerName, remote: undefined, encoder, decoder, announced: header, contentType, context, options };
      this.offer(new ServiceSession(handshake, peer, parts));
    }
  }

  #request(request: IncomingMessage, response: ServerResponse): void {
    try {
      const uri = new URL(httpSpelling(this.uri.href));
      if (serveDocument(request, response, uri, this.#context.parameters.get(documentProvider))) return;
      respondWithText(response, 426, "This SOAP endpoint takes WebSockets only.", { upgrade: "websocket" });
    } catch (thrown) {
      respondWithText(response, 500, "The service failed. Its log has the cause.");
      this.#context.reportError(toError(thrown));
    }
  }
}
