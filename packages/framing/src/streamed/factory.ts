import {
  AbortError,
  applyAddress,
  BaseChannelFactory,
  BaseCommunicationObject,
  type BuildContext,
  type CallOptions,
  EndpointAddress,
  MemoryAccount,
  type Message,
  MessageStreams,
  type OutgoingBytes,
  type RequestChannel,
  ranOutOfTime,
  StreamedBody,
  type Timeouts,
  throwIfAborted,
  toError,
  withDeadline,
} from "@indigojs/core";
import type { Carrier } from "../carrier.ts";
import type { Connection } from "../connection.ts";
import { type Opening, Preamble } from "../preamble.ts";
import { STREAMED_MODE } from "../records.ts";
import { addressOn, type Settings, wireSpelling } from "../settings.ts";
import { UpgradeInitiator } from "../upgrade.ts";
import { Exchange } from "./exchange.ts";

const MAX_IDLE = 64;
const IDLE_MS = 30_000;
// A service sends its end record right behind its reply.
const END_MS = 2000;

/** A request under way, from its connecting to the end of its reply's stream. */
interface Call {
  fail(error: Error): void;
  reply: Promise<Message | undefined> | undefined;
}

class StreamedChannel extends BaseCommunicationObject implements RequestChannel {
  readonly #to: EndpointAddress;
  readonly #opening: Opening;
  readonly #streams: MessageStreams;
  readonly #account = new MemoryAccount();
  readonly #calls = new Set<Call>();
  readonly #idle = new Map<Connection, NodeJS.Timeout>();

  constructor(to: EndpointAddress, opening: Opening, streams: MessageStreams, timeouts: Timeouts) {
    super(`The channel to ${opening.via.href}`, timeouts);
    this.#to = new EndpointAddress(wireSpelling(opening.carrier, to.uri), to);
    this.#opening = opening;
    this.#streams = streams;
  }

  async request(message: Message, options?: CallOptions): Promise<Message | undefined> {
    const what = `The request to ${this.#opening.via.href}`;
    this.checkOpen();
    throwIfAborted(options, what);
    applyAddress(message, this.#to);
    const outgoing = this.#streams.encode(message);
    const size = outgoing.bytes?.length ?? 0;
    this.#account.reserve("clientUnsent", size);
    const call: Call = { fail: () => undefined, reply: undefined };
    this.#calls.add(call);
    call.reply = withDeadline(this.#run(call, outgoing), options, this.timeouts.sendTimeoutMs, what);
    return call.reply
      .catch((error: Error) => {
        this.#calls.delete(call);
        call.fail(error);
        outgoing.cancel(error);
        // Whatever has silenced this connection has likely silenced the idle ones too.
        if (ranOutOfTime(error)) for (const connection of this.#idle.keys()) this.#drop(connection);
        throw error;
      })
      .finally(() => this.#account.add("clientUnsent", -size));
  }

  protected override async onClose(): Promise<void> {
    await Promise.allSettled([...this.#calls].map((call) => call.reply));
  }

  protected override onEnd(error: Error | undefined): void {
    for (const call of this.#calls) call.fail(error ?? new AbortError(`${this.label} was closed.`));
    for (const connection of this.#idle.keys()) this.#drop(connection);
  }

  async #run(call: Call, outgoing: OutgoingBytes): Promise<Message | undefined> {
    const exchange = await this.#connect(call);
    void exchange.ended.then(() => this.#calls.delete(call));
    // A failure to send ends the exchange, and so the wait for the reply. The reply may also come first.
    exchange.send(outgoing).catch(() => undefined);
    const first = await exchange.input.read(Infinity);
    if (first) exchange.input.unshift(first);
    const reply = first && (await this.#streams.decode(exchange.input, undefined));
    const finish = (): void => {
      const unwanted = (): void => exchange.fail(new AbortError("The rest of the exchange was cancelled."));
      if (!exchange.received) unwanted();
      const timer = setTimeout(unwanted, END_MS).unref();
      void exchange.ended.then(() => clearTimeout(timer));
    };
    if (reply?.body instanceof StreamedBody) void reply.body.stream.settled.then(finish);
    else finish();
    return reply;
  }

  #connect(call: Call): Promise<Exchange> {
    return new Promise((resolve, reject) => {
      const attempt = (used: Connection | undefined): void => {
        const { connection } = new Preamble(
          this.#opening,
          (error) => {
            // The service may have dropped an idle connection just now. Nothing has been sent on it.
            if (error && used && this.#calls.has(call) && !this.hasEnded) attempt(undefined);
            else if (error) reject(error);
            else {
              const exchange = new Exchange(connection, this.#streams, this.#opening.via.href, () =>
                this.#keep(connection),
              );
              call.fail = (reason) => exchange.fail(reason);
              resolve(exchange);
            }
          },
          used,
        );
        call.fail = (reason) => {
          connection.destroy();
          reject(toError(reason));
        };
      };
      const [used] = this.#idle.keys();
      if (used) this.#leavePool(used).socket.ref?.();
      attempt(used);
    });
  }

  #keep(connection: Connection): void {
    if (connection.isUpgraded || this.hasEnded || this.#idle.size >= MAX_IDLE) {
      connection.end();
      return;
    }
    const drop = (): void => this.#drop(connection);
    this.#idle.set(connection, setTimeout(drop, IDLE_MS).unref());
    connection.handler = { onRecord: drop, onBadInput: drop, onGone: drop };
    connection.socket.unref?.();
    connection.resume();
  }

  #leavePool(connection: Connection): Connection {
    clearTimeout(this.#idle.get(connection));
    this.#idle.delete(connection);
    return connection;
  }

  #drop(connection: Connection): void {
    this.#leavePool(connection).end();
  }
}

export class StreamedChannelFactory extends BaseChannelFactory<RequestChannel> {
  readonly #streams: MessageStreams;
  readonly #security: UpgradeInitiator;
  readonly #carrier: Carrier;

  constructor(context: BuildContext, options: Settings) {
    super(`The ${options.carrier.schemes[0]} channel factory`, context.timeouts);
    const encoder = context.createEncoder({ fixedContentType: true, maxMessageSize: options.maxMessageSize });
    this.#streams = new MessageStreams(context, encoder, options);
    this.#security = new UpgradeInitiator(context, options);
    this.#carrier = options.carrier;
  }

  protected onCreateChannel(to: EndpointAddress, via: string): RequestChannel {
    const { contentType } = this.#streams.encoder;
    const opening = {
      carrier: this.#carrier,
      via: addressOn(this.#carrier, via),
      mode: STREAMED_MODE,
      contentType,
      identity: to.identity,
      security: this.#security,
    };
    return new StreamedChannel(to, opening, this.#streams, this.timeouts);
  }
}
