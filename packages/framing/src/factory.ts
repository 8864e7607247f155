import { BaseChannelFactory, type BuildContext, type DuplexSessionChannel, EndpointAddress } from "@indigojs/core";
import type { Connection } from "./connection.ts";
import { type Opening, Preamble } from "./preamble.ts";
import { DUPLEX_MODE } from "./records.ts";
import { FramedSession } from "./session.ts";
import { addressOn, type Settings, wireSpelling } from "./settings.ts";
import { UpgradeInitiator } from "./upgrade.ts";

class ClientSession extends FramedSession {
  readonly #opening: Opening;

  constructor(to: EndpointAddress, via: URL, context: BuildContext, options: Settings, security: UpgradeInitiator) {
    super(via.href, new EndpointAddress(wireSpelling(options.carrier, to.uri), to), context, options);
    this.#opening = {
      carrier: options.carrier,
      via,
      mode: DUPLEX_MODE,
      contentType: this.encoder.contentType,
      identity: to.identity,
      security,
    };
  }

  protected override onOpen(): Promise<void> {
    return new Promise((resolve, reject) => {
      const { connection } = new Preamble(this.#opening, (error) => {
        if (error) return reject(error);
        connection.decoder.maxMessageSize = this.maxMessageSize;
        connection.handler = this;
        resolve();
      });
      this.connection = connection;
    });
  }

  override onGone(cause: Error | undefined): void {
    // Mono answers a client's end record by closing the connection. With no reset, it has read all that was sent.
    if (this.sentEnd && this.state === "closing" && cause === undefined && this.connection?.decoder.available === 0)
      this.peerDone();
    else super.onGone(cause);
  }

  protected release(connection: Connection): void {
    connection.end();
  }
}

export class SessionFactory extends BaseChannelFactory<DuplexSessionChannel> {
  readonly #context: BuildContext;
  readonly #options: Settings;
  readonly #security: UpgradeInitiator;

  constructor(context: BuildContext, options: Settings) {
    super(`The ${options.carrier.schemes[0]} channel factory`, context.timeouts);
    this.#context = context;
    this.#options = options;
    this.#security = new UpgradeInitiator(context, options);
  }

  protected onCreateChannel(to: EndpointAddress, via: string): DuplexSessionChannel {
    return new ClientSession(to, addressOn(this.#options.carrier, via), this.#context, this.#options, this.#security);
  }
}
