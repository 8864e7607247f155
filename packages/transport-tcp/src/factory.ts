import { connect } from "node:net";
import {
  BaseChannelFactory,
  type BuildContext,
  CommunicationError,
  connectError,
  type DuplexSessionChannel,
  EndpointAddress,
  type EndpointIdentity,
  ProtocolError,
  socketHost,
  toError,
} from "@indigojs/core";
import { Connection } from "./connection.ts";
import { DUPLEX_MODE, encodingRecord, FAULT_PREFIX, type FramingRecord } from "./framing/records.ts";
import { faultError, TcpSession } from "./session.ts";
import { portOf, type TcpTransportOptions, tcpAddress, wcfSpelling } from "./settings.ts";
import { UpgradeInitiator } from "./upgrade.ts";

class ClientSession extends TcpSession {
  readonly #via: URL;
  readonly #identity: EndpointIdentity | undefined;
  readonly #security: UpgradeInitiator;
  // Present until the service acknowledges the preamble.
  #acknowledged: (() => void) | undefined;
  #connected = false;

  constructor(
    to: EndpointAddress,
    via: URL,
    context: BuildContext,
    options: TcpTransportOptions,
    security: UpgradeInitiator,
  ) {
    super(via.href, new EndpointAddress(wcfSpelling(to.uri), to), context, options);
    this.#via = via;
    this.#identity = to.identity;
    this.#security = security;
  }

  protected override onOpen(): Promise<void> {
    const socket = connect({
      host: socketHost(this.#via),
      port: portOf(this.#via),
      noDelay: true,
      keepAlive: true,
      keepAliveInitialDelay: 60_000,
    });
    socket.once("connect", () => {
      this.#connected = true;
    });
    const connection = new Connection(socket);
    this.connection = connection;
    connection.handler = this;
    for (const record of this.#opening()) connection.write(record);
    const { protocol } = this.#security;
    connection.write(protocol ? { type: "upgradeRequest", text: protocol } : { type: "preambleEnd" });
    return new Promise((resolve) => {
      this.#acknowledged = resolve;
    });
  }

  override onRecord(record: FramingRecord): void {
    if (this.#acknowledged === undefined) {
      super.onRecord(record);
      return;
    }
    const connection = this.connection as Connection;
    const handshake = connection.isUpgraded ? undefined : this.#security.handshake;
    if (record.type === "fault") {
      const error = faultError(record.text, this.peerName, this.encoder.contentType);
      if (record.text === `${FAULT_PREFIX}UpgradeInvalid`) this.#refused(error);
      else this.fault(error);
    } else if (record.type !== (handshake ? "upgradeResponse" : "preambleAck")) {
      throw new ProtocolError(`${this.peerName} answered the preamble with a ${record.type} record.`);
    } else if (handshake) {
      connection
        .upgrade((socket) => handshake(socket, { url: this.#via, identity: this.#identity }))
        .then(
          () => connection.write({ type: "preambleEnd" }),
          (thrown) => this.fault(toError(thrown)),
        );
    } else {
      this.#security.accepted(this.#via);
      connection.decoder.maxMessageSize = this.maxMessageSize;
      this.#acknowledged();
      this.#acknowledged = undefined;
    }
  }

  override onGone(cause: Error | undefined): void {
    if (this.#acknowledged === undefined) {
      // Mono answers a client's end record by closing the connection. With no reset, it has read all that was sent.
      if (this.sentEnd && this.state === "closing" && cause === undefined) this.peerDone();
      else super.onGone(cause);
    } else if (cause && !this.#connected) {
      this.fault(connectError(this.peerName, cause));
    } else if (this.connection?.isUpgraded) {
      const message = `${this.peerName} closed the connection after the security handshake. Check that it accepts this client's credentials, and has the same encoder.`;
      this.fault(
        cause instanceof CommunicationError ? cause : new CommunicationError("CONNECTION_FAILED", message, { cause }),
      );
    } else {
      const message = `${this.peerName} closed the connection before the session began. Check that it is a net.tcp endpoint with the same security and encoder.`;
      this.#refused(new CommunicationError("CONNECTION_FAILED", message, { cause }));
    }
  }

  protected release(connection: Connection): void {
    connection.end();
  }

  #opening(): FramingRecord[] {
    return [
      { type: "version", major: 1, minor: 0 },
      { type: "mode", mode: DUPLEX_MODE },
      { type: "via", text: this.#via.href },
      encodingRecord(this.encoder.contentType),
    ];
  }

  #refused(error: Error): void {
    this.connection?.destroy();
    void this.#security.explain(this.#via, this.#opening()).then((better) => this.fault(better ?? error));
  }
}

export class TcpChannelFactory extends BaseChannelFactory<DuplexSessionChannel> {
  readonly #context: BuildContext;
  readonly #options: TcpTransportOptions;
  readonly #security: UpgradeInitiator;

  constructor(context: BuildContext, options: TcpTransportOptions) {
    super("The net.tcp channel factory", context.timeouts);
    this.#context = context;
    this.#options = options;
    this.#security = new UpgradeInitiator(context, options);
  }

  protected onCreateChannel(to: EndpointAddress, via: string): DuplexSessionChannel {
    return new ClientSession(to, tcpAddress(via), this.#context, this.#options, this.#security);
  }
}
