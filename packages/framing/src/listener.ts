import {
  BaseChannelListener,
  type BuildContext,
  type CallerIdentity,
  type ContentType,
  callerIdentity,
  type DuplexSessionChannel,
  Inlet,
  InvalidMessageError,
  type Message,
  ownerEnded,
  peerOf,
  type RemotePeer,
  type ReplyChannel,
  remotePeer,
  reportAsLoss,
} from "@indigojs/core";
import type { Connection } from "./connection.ts";
import { FramingError } from "./decoder.ts";
import { checkEncoding } from "./faults.ts";
import { Port, type Route } from "./port.ts";
import { DUPLEX_MODE, STREAMED_MODE } from "./records.ts";
import { FramedSession } from "./session.ts";
import { addressOn, type Settings } from "./settings.ts";
import { StreamedReplyChannel } from "./streamed/reply-channel.ts";
import { UpgradeAcceptor } from "./upgrade.ts";

class ServiceSession extends FramedSession {
  readonly gate = { inlet: new Inlet((error) => this.fault(error)), encoder: this.encoder };
  readonly #port: Port;
  readonly #context: BuildContext;
  #begun = false;
  readonly #peer: RemotePeer;
  readonly #identity: CallerIdentity | undefined;

  constructor(connection: Connection, contentType: ContentType, port: Port, context: BuildContext, options: Settings) {
    const peer = peerOf(connection.socket, context.parameters);
    super(`the client at ${peer.address}:${peer.port}`, undefined, context, options);
    checkEncoding(this.encoder, contentType);
    this.#port = port;
    this.#context = context;
    this.#peer = peer;
    this.#identity = connection.identity;
    if (this.#identity) this.provide(callerIdentity, this.#identity);
    this.contentType = contentType.parameters.size > 0 ? contentType : undefined;
    this.connection = connection;
    connection.decoder.maxMessageSize = this.maxMessageSize;
    connection.handler = this;
  }

  // The acknowledgement waits for open(), so a client's open does not finish until the session has been taken.
  protected override onOpen(): void {
    this.#begun = true;
    this.connection?.write({ type: "preambleAck" });
  }

  protected override decode(payload: Uint8Array): Message | undefined {
    try {
      const message = super.decode(payload);
      message?.properties.set(remotePeer, this.#peer);
      if (this.#identity) message?.properties.set(callerIdentity, this.#identity);
      return message;
    } catch (thrown) {
      if (!(thrown instanceof InvalidMessageError)) throw thrown;
      this.#context.reportError(reportAsLoss(thrown));
      this.send(thrown.reply).catch((error: Error) => this.fault(error));
      return undefined;
    }
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.gate.inlet.close();
  }

  protected override drop(connection: Connection): void {
    if (this.#begun && !this.sentEnd) connection.abort();
    else connection.destroy();
  }

  protected release(connection: Connection): void {
    this.#port.reuse(connection);
  }
}

export class FramedListener extends BaseChannelListener<DuplexSessionChannel | ReplyChannel> implements Route {
  readonly uri: URL;
  readonly mode: number;
  readonly security: UpgradeAcceptor;
  readonly #requests: StreamedReplyChannel | undefined;
  readonly #context: BuildContext;
  readonly #options: Settings;
  #detach: (() => void) | undefined;

  constructor(uri: URL, context: BuildContext, options: Settings) {
    super(`The listener at ${uri.href}`, context.timeouts, options.maxPendingSessions);
    this.uri = addressOn(options.carrier, uri);
    this.mode = options.streamed ? STREAMED_MODE : DUPLEX_MODE;
    this.#requests = options.streamed
      ? new StreamedReplyChannel(`The channel at ${uri.href}`, context, options)
      : undefined;
    this.security = new UpgradeAcceptor(context, options);
    this.#context = context;
    this.#options = options;
  }

  connect(connection: Connection, contentType: ContentType, port: Port): void {
    if (!(this.#requests?.hasRoom ?? this.canOffer)) {
      throw new FramingError(
        "ServerTooBusy",
        `A client was turned away from ${this.uri.href}: too many sessions wait (maxPendingSessions).`,
      );
    }
    if (this.#requests) this.#requests.connect(connection, contentType, port);
    else this.offer(new ServiceSession(connection, contentType, port, this.#context, this.#options));
  }

  reportError(error: Error): void {
    this.#context.reportError(error);
  }

  protected override async onOpen(): Promise<void> {
    const { listening, detach } = Port.attach(this.uri, this, this.#options, this.#context.parameters);
    this.#detach = () => detach(this.#context.parameters.get(ownerEnded));
    const port = await listening;
    if (this.uri.port === "0" && port !== undefined) this.uri.port = `${port}`;
    if (this.#requests) this.offer(this.#requests);
  }

  protected override onClose(): Promise<void> | undefined {
    return this.#requests?.drain();
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#detach?.();
  }
}
