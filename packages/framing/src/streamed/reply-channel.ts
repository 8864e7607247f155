import {
  AbortError,
  type BuildContext,
  CommunicationError,
  type ContentType,
  callerIdentity,
  holdReply,
  InvalidMessageError,
  LimitError,
  type Message,
  MessageStreams,
  peerOf,
  QueuedChannel,
  REQUEST_PATIENCE_MS,
  type RequestContext,
  remotePeer,
  StateError,
  startTimer,
  toError,
  wasNotDelivered,
  withDeadline,
} from "@indigojs/core";
import type { Connection } from "../connection.ts";
import { checkEncoding } from "../faults.ts";
import type { Port } from "../port.ts";
import type { Settings } from "../settings.ts";
import { Exchange } from "./exchange.ts";

/** The one channel of a streamed listener. Each connection brings it a request at a time. */
export class StreamedReplyChannel extends QueuedChannel<RequestContext> {
  readonly #context: BuildContext;
  readonly #streams: MessageStreams;
  readonly #maxPending: number;
  // Each exchange, with the promise of its answer once it has a request.
  readonly #exchanges = new Map<Exchange, Promise<unknown> | undefined>();

  constructor(label: string, context: BuildContext, options: Settings) {
    super(label, context.timeouts, Infinity);
    const encoder = context.createEncoder({ fixedContentType: true, maxMessageSize: options.maxMessageSize });
    this.#context = context;
    this.#streams = new MessageStreams(context, encoder, options);
    this.#maxPending = options.maxPendingSessions ?? 1024;
  }

  get hasRoom(): boolean {
    return !this.incoming.isEnded && this.incoming.size < this.#maxPending;
  }

  /** Takes a connection whose preamble has ended. */
  connect(connection: Connection, contentType: ContentType, port: Port): void {
    checkEncoding(this.#streams.encoder, contentType);
    const peer = peerOf(connection.socket, this.#context.parameters);
    const exchange = new Exchange(connection, this.#streams, `the client at ${peer.address}:${peer.port}`, () =>
      port.reuse(connection),
    );
    this.#exchanges.set(exchange, undefined);
    void exchange.ended.then(() => this.#exchanges.delete(exchange));
    connection.write({ type: "preambleAck" });
    const reading = this.#streams.decode(
      exchange.input,
      contentType.parameters.size > 0 ? contentType : undefined,
      REQUEST_PATIENCE_MS,
    );
    withDeadline(reading, undefined, this.timeouts.sendTimeoutMs, "The request, up to its stream,").then(
      (message) => {
        message.properties.set(remotePeer, peer);
        if (connection.identity) message.properties.set(callerIdentity, connection.identity);
        if (this.incoming.isEnded) connection.end("EndpointUnavailable");
        else this.incoming.push(this.#contextOf(message, exchange));
      },
      (error: Error) => {
        if (!(error instanceof CommunicationError && error.code === "CONNECTION_LOST"))
          this.#context.reportError(error);
        if (error instanceof InvalidMessageError)
          this.#contextOf(error.reply, exchange)
            .reply(error.reply)
            .catch(() => undefined);
        else if (error instanceof LimitError && error.option === "maxMessageSize") {
          this.#exchanges.delete(exchange);
          connection.end("MaxMessageSizeExceededFault");
        } else if (wasNotDelivered(error)) {
          this.#exchanges.delete(exchange);
          connection.end("ServerTooBusy");
        } else exchange.fail(error);
      },
    );
  }

  /** Takes no more requests, turns away those that no one has received, and waits for the rest to be answered. */
  async drain(): Promise<void> {
    this.incoming.end();
    for (const context of this.incoming.drain()) context.abort();
    await Promise.all(this.#exchanges.values());
  }

  protected override onClose(): Promise<void> {
    return this.drain();
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.incoming.drain();
    for (const exchange of this.#exchanges.keys()) exchange.fail(error ?? this.stateError());
  }

  #contextOf(message: Message, exchange: Exchange): RequestContext {
    const controller = new AbortController();
    let phase: "open" | "answering" | "answered" = "open";
    let answered!: () => void;
    if (this.#exchanges.has(exchange))
      this.#exchanges.set(
        exchange,
        Promise.race([
          exchange.ended,
          new Promise<void>((resolve) => {
            answered = resolve;
          }),
        ]),
      );
    void exchange.ended.then((error) => error && phase !== "answered" && controller.abort(error));
    const reply = async (answer?: Message): Promise<void> => {
      if (phase !== "open") throw new StateError("This request has been answered already.");
      const outgoing = answer && this.#streams.encode(answer);
      phase = "answering";
      const release = holdReply(outgoing?.bytes?.length ?? 0, (error) => exchange.fail(error));
      await exchange.send(outgoing).finally(release);
      phase = "answered";
      answered?.();
      // WCF reads no reply before it has sent all of its request, so the rest is read and dropped for a while.
      exchange.input.cancel();
      const timer = startTimer(this.timeouts.sendTimeoutMs, () =>
        exchange.fail(toError("The client did not end its request.")),
      );
      void exchange.ended.then(() => clearTimeout(timer));
    };
    return {
      message,
      signal: controller.signal,
      get gone() {
        return controller.signal.aborted;
      },
      reply,
      abort: () => exchange.fail(new AbortError("The request was aborted.")),
    };
  }
}
