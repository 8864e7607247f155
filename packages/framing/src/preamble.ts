import { CommunicationError, connectError, type EndpointIdentity, ProtocolError, toError } from "@indigojs/core";
import type { Carrier } from "./carrier.ts";
import { Connection, type ConnectionHandler } from "./connection.ts";
import { faultError } from "./faults.ts";
import { encodingRecord, FAULT_PREFIX, type FramingRecord } from "./records.ts";
import type { UpgradeInitiator } from "./upgrade.ts";

/** What a client asks of a service. */
export interface Opening {
  readonly carrier: Carrier;
  readonly via: URL;
  readonly mode: number;
  readonly contentType: string;
  readonly identity: EndpointIdentity | undefined;
  readonly security: UpgradeInitiator;
}

/** The client's side of a connection, until the service has acknowledged its preamble. */
export class Preamble implements ConnectionHandler {
  readonly connection: Connection;
  readonly #opening: Opening;
  readonly #done: (error?: Error) => void;
  #connected: boolean;

  /**
   * @param done With no error, it must give the connection its next handler at once.
   * @param used A connection that has carried an earlier exchange.
   */
  constructor(opening: Opening, done: (error?: Error) => void, used?: Connection) {
    const { carrier, via, security } = opening;
    this.connection = used ?? new Connection(carrier.dial(via));
    this.#opening = opening;
    this.#done = done;
    this.#connected = used !== undefined;
    // A stream that is no socket has only its first bytes to show for a connection.
    if (!used)
      this.connection.socket.once(this.connection.socket.connecting ? "connect" : "data", () => {
        this.#connected = true;
      });
    this.connection.handler = this;
    for (const record of this.#records()) this.connection.write(record);
    this.connection.write(
      security.protocol ? { type: "upgradeRequest", text: security.protocol } : { type: "preambleEnd" },
    );
  }

  onRecord(record: FramingRecord): void {
    const { connection } = this;
    const { via, contentType, identity, security } = this.#opening;
    const handshake = connection.isUpgraded ? undefined : security.handshake;
    if (record.type === "fault") {
      const error = faultError(record.text, via.href, contentType);
      if (record.text === `${FAULT_PREFIX}UpgradeInvalid`) this.#refused(error);
      else this.onBadInput(error);
    } else if (record.type !== (handshake ? "upgradeResponse" : "preambleAck")) {
      throw new ProtocolError(`${via.href} answered the preamble with a ${record.type} record.`);
    } else if (handshake) {
      connection
        .upgrade((socket) => handshake(socket, { url: via, identity }))
        .then(
          () => connection.write({ type: "preambleEnd" }),
          (thrown) => this.onBadInput(toError(thrown)),
        );
    } else {
      security.accepted(via);
      this.#done();
    }
  }

  onBadInput(error: Error): void {
    this.connection.destroy();
    this.#done(error);
  }

  onGone(cause: Error | undefined): void {
    const { href } = this.#opening.via;
    if (cause && !this.#connected) {
      this.onBadInput(connectError(href, cause));
    } else if (this.connection.isUpgraded) {
      const message = `${href} closed the connection after the security handshake. Check that it accepts this client's credentials, and has the same encoder.`;
      this.onBadInput(
        cause instanceof CommunicationError ? cause : new CommunicationError("CONNECTION_FAILED", message, { cause }),
      );
    } else {
      const message = `${href} closed the connection before the session began. Check that it is a ${this.#opening.carrier.schemes[0]} endpoint with the same security and encoder.`;
      this.#refused(new CommunicationError("CONNECTION_FAILED", message, { cause }));
    }
  }

  #records(): FramingRecord[] {
    const { via, mode, contentType } = this.#opening;
    return [
      { type: "version", major: 1, minor: 0 },
      { type: "mode", mode },
      { type: "via", text: via.href },
      encodingRecord(contentType),
    ];
  }

  #refused(error: Error): void {
    const { via, security } = this.#opening;
    this.connection.destroy();
    void security.explain(via, this.#records()).then((better) => this.#done(better ?? error));
  }
}
