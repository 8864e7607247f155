import {
  BaseDuplexSession,
  type BuildContext,
  CommunicationError,
  type ContentType,
  DEFAULT_MAX_MESSAGE_SIZE,
  decodeReceived,
  type EndpointAddress,
  LimitError,
  type Message,
  type MessageEncoder,
  type PreparedMessage,
  ProtocolError,
} from "@indigojs/core";
import { type Connection, type ConnectionHandler, SESSION_ABORTED } from "./connection.ts";
import { faultError } from "./faults.ts";
import { FAULT_PREFIX, type FramingRecord } from "./records.ts";
import type { Settings } from "./settings.ts";

/** What both sides of a session do once the preamble is over. */
export abstract class FramedSession extends BaseDuplexSession implements ConnectionHandler {
  protected readonly encoder: MessageEncoder;
  protected readonly maxMessageSize: number;
  protected readonly peerName: string;
  protected connection: Connection | undefined;
  /** The content type that the peer announced. */
  protected contentType: ContentType | undefined;
  protected sentEnd = false;

  constructor(peerName: string, remote: EndpointAddress | undefined, context: BuildContext, options: Settings) {
    super(`The session with ${peerName}`, context.timeouts, remote, options);
    this.peerName = peerName;
    this.maxMessageSize = options.maxMessageSize ?? DEFAULT_MAX_MESSAGE_SIZE;
    this.encoder = context.createEncoder({ session: true, maxMessageSize: this.maxMessageSize });
  }

  /** Takes over a connection after both sides have sent their end records. */
  protected abstract release(connection: Connection): void;

  /** Lets go of the connection of a session that has ended without its end records. */
  protected drop(connection: Connection): void {
    connection.destroy();
  }

  protected decode(payload: Uint8Array): Message | undefined {
    return decodeReceived(this.encoder, payload, this.contentType);
  }

  onRecord(record: FramingRecord): void {
    if (record.type === "fault" && record.text === FAULT_PREFIX + SESSION_ABORTED) {
      this.fault(
        new CommunicationError(
          "CONNECTION_LOST",
          `The connection with ${this.peerName} ended before the session did (the service aborted it).`,
        ),
      );
    } else if (record.type === "fault") {
      this.fault(faultError(record.text, this.peerName, this.encoder.contentType));
    } else if (this.incoming.isEnded || (record.type !== "envelope" && record.type !== "end")) {
      throw new ProtocolError(`${this.peerName} sent a ${record.type} record out of turn.`);
    } else if (record.type === "envelope") {
      const message = this.decode(record.payload);
      if (message && !this.incoming.push(message)) this.#pauseUntil(this.incoming.space());
    } else {
      this.peerDone();
      this.#releaseIfDone();
    }
  }

  onBadInput(error: Error): void {
    if (error instanceof LimitError && error.option === "maxMessageSize")
      this.#detach()?.end("MaxMessageSizeExceededFault");
    this.fault(error);
  }

  onGone(cause: Error | undefined): void {
    // An upgrade's stream says why it refused what came, such as a frame that had been altered.
    if (cause instanceof CommunicationError) this.fault(cause);
    const how = cause ? ` (${cause.message})` : "";
    this.fault(
      new CommunicationError(
        "CONNECTION_LOST",
        `The connection with ${this.peerName} ended before the session did${how}.`,
        { cause },
      ),
    );
  }

  onDrain(): void {
    this.writable();
  }

  protected write(message: Message): boolean {
    return this.#writeBytes(this.encoder.encode(message).bytes);
  }

  protected override prepare(message: Message): PreparedMessage {
    const { bytes } = this.encoder.encode(message);
    return { size: bytes.length, write: () => this.#writeBytes(bytes) };
  }

  protected override get unsent(): number {
    return this.connection?.unsent ?? 0;
  }

  protected writeEnd(): void {
    this.sentEnd = true;
    this.connection?.write({ type: "end" });
    this.#releaseIfDone();
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    const connection = this.#detach();
    if (connection) this.drop(connection);
  }

  #writeBytes(payload: Uint8Array): boolean {
    return (this.connection as Connection).write({ type: "envelope", payload });
  }

  #pauseUntil(room: Promise<void>): void {
    this.connection?.pause();
    void room.then(() => this.connection?.resume());
  }

  #releaseIfDone(): void {
    const connection = this.sentEnd && this.incoming.isEnded ? this.#detach() : undefined;
    if (connection) this.release(connection);
  }

  #detach(): Connection | undefined {
    const { connection } = this;
    this.connection = undefined;
    return connection;
  }
}
