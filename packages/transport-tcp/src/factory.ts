import { connect } from "node:net";
import {
  BaseChannelFactory,
  type BuildContext,
  CommunicationError,
  connectError,
  type DuplexSessionChannel,
  EndpointAddress,
  ProtocolError,
  socketHost,
} from "@indigojs/core";
import { Connection } from "./connection.ts";
import { DUPLEX_MODE, encodingRecord, type FramingRecord } from "./framing/records.ts";
import { TcpSession } from "./session.ts";
import { portOf, type TcpTransportOptions, tcpAddress, wcfSpelling } from "./settings.ts";

class ClientSession extends TcpSession {
  readonly #via: URL;
  // Present until the service acknowledges the preamble.
  #acknowledged: (() => void) | undefined;
  #connected = false;

  constructor(to: EndpointAddress, via: URL, context: BuildContext, options: TcpTransportOptions) {
    super(via.href, new EndpointAddress(wcfSpelling(to.uri), to), context, options);
    this.#via = via;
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
    connection.write({ type: "version", major: 1, minor: 0 });
    connection.write({ type: "mode", mode: DUPLEX_MODE });
    connection.write({ type: "via", text: this.#via.href });
    connection.write(encodingRecord(this.encoder.contentType));
    connection.write({ type: "preambleEnd" });
    return new Promise((resolve) => {
      this.#acknowledged = resolve;
    });
  }

  override onRecord(record: FramingRecord): void {
    if (this.#acknowledged === undefined || record.type === "fault") {
      super.onRecord(record);
      return;
    }
    if (record.type !== "preambleAck")
      throw new ProtocolError(`${this.peerName} answered the preamble with a ${record.type} record.`);
    (this.connection as Connection).decoder.maxMessageSize = this.maxMessageSize;
    this.#acknowledged();
    this.#acknowledged = undefined;
  }

  override onGone(cause: Error | undefined): void {
    if (this.#acknowledged === undefined) {
      // Mono answers a client's end record by closing the connection. With no reset, it has read all that was sent.
      if (this.sentEnd && this.state === "closing" && cause === undefined) this.peerDone();
      else super.onGone(cause);
    } else if (cause && !this.#connected) {
      this.fault(connectError(this.peerName, cause));
    } else {
      const message = `${this.peerName} closed the connection before the session began. Check that it is a net.tcp endpoint with the same security and encoder.`;
      this.fault(new CommunicationError("CONNECTION_FAILED", message, { cause }));
    }
  }

  protected release(connection: Connection): void {
    connection.end();
  }
}

export class TcpChannelFactory extends BaseChannelFactory<DuplexSessionChannel> {
  readonly #context: BuildContext;
  readonly #options: TcpTransportOptions;

  constructor(context: BuildContext, options: TcpTransportOptions) {
    super("The net.tcp channel factory", context.timeouts);
    this.#context = context;
    this.#options = options;
  }

  protected onCreateChannel(to: EndpointAddress, via: string): DuplexSessionChannel {
    return new ClientSession(to, tcpAddress(via), this.#context, this.#options);
  }
}
