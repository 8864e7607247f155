import {
  type ByteStream,
  CommunicationError,
  type MessageStreams,
  type OutgoingBytes,
  ProtocolError,
  toError,
} from "@indigojs/core";
import type { Connection, ConnectionHandler } from "../connection.ts";
import { faultError } from "../faults.ts";
import type { FramingRecord } from "../records.ts";

/** One side of the singleton unsized mode (MC-NMF 3.2.4): each side sends at most one message, and then its end. */
export class Exchange implements ConnectionHandler {
  /** The peer's message. It is empty when the peer sends none. */
  readonly input: ByteStream;
  /** Resolves when the connection is free for another exchange, or with the error that has ended it. */
  readonly ended: Promise<Error | undefined>;
  readonly #connection: Connection;
  readonly #streams: MessageStreams;
  readonly #peerName: string;
  readonly #release: () => void;
  #end!: (error: Error | undefined) => void;
  #outgoing: OutgoingBytes | undefined;
  #room: (() => void) | undefined;
  #receiving: "start" | "message" | "end" | "done" = "start";
  #sentEnd = false;
  #failure: Error | undefined;

  /** @param release Takes the connection back, at once, when both sides have ended. */
  constructor(connection: Connection, streams: MessageStreams, peerName: string, release: () => void) {
    this.#connection = connection;
    this.#streams = streams;
    this.#peerName = peerName;
    this.#release = release;
    // What a cancelled input is given, it drops.
    this.input = streams.createInput({ resume: () => this.#resume(), cancel: () => this.#resume() });
    this.ended = new Promise((resolve) => {
      this.#end = resolve;
    });
    connection.decoder.unsized = true;
    connection.handler = this;
  }

  /** Whether all of the peer's message has come. */
  get received(): boolean {
    return this.#receiving === "end" || this.#receiving === "done";
  }

  async send(outgoing: OutgoingBytes | undefined): Promise<void> {
    const connection = this.#connection;
    const write = (record: FramingRecord): Promise<void> | undefined => {
      if (this.#failure) throw this.#failure;
      return connection.write(record)
        ? undefined
        : new Promise((resolve) => {
            this.#room = resolve;
          });
    };
    this.#outgoing = outgoing;
    try {
      if (outgoing) {
        void write({ type: "unsizedEnvelope" });
        await this.#streams.send(outgoing, (payload) => write({ type: "data", payload }));
        void write({ type: "dataEnd" });
      }
      void write({ type: "end" });
    } catch (thrown) {
      this.fail(toError(thrown));
      outgoing?.cancel(toError(thrown));
      throw thrown;
    }
    this.#sentEnd = true;
    this.#releaseIfDone();
  }

  /** Ends it at once, unless it is over. */
  fail(error: Error): void {
    if (this.#failure || this.#isOver) return;
    this.#failure = error;
    this.#connection.destroy();
    this.input.end(error);
    this.#outgoing?.cancel(error);
    this.#room?.();
    this.#end(error);
  }

  onRecord(record: FramingRecord): void {
    if (record.type === "data") {
      if (!this.input.push(record.payload)) this.#connection.pause();
    } else if (record.type === "fault") {
      this.fail(faultError(record.text, this.#peerName, this.#streams.encoder.contentType));
    } else if (record.type === "unsizedEnvelope" && this.#receiving === "start") {
      this.#receiving = "message";
    } else if (record.type === "dataEnd") {
      this.#receiving = "end";
      this.input.end();
    } else if (record.type === "end" && this.#receiving !== "done") {
      this.#receiving = "done";
      this.input.end();
      // A client may begin its next exchange on this connection as soon as it has the reply.
      this.#releaseIfDone();
    } else {
      throw new ProtocolError(`${this.#peerName} sent a ${record.type} record out of turn.`);
    }
  }

  onBadInput(error: Error): void {
    this.fail(error);
  }

  onGone(cause: Error | undefined): void {
    const how = cause ? ` (${cause.message})` : "";
    const message = `The connection with ${this.#peerName} ended in the middle of a call${how}. The request may have been processed.`;
    this.fail(new CommunicationError("CONNECTION_LOST", message, { cause }));
  }

  onDrain(): void {
    this.#room?.();
  }

  get #isOver(): boolean {
    return this.#sentEnd && this.#receiving === "done";
  }

  #resume(): void {
    if (this.#connection.handler === this) this.#connection.resume();
  }

  #releaseIfDone(): void {
    if (!this.#isOver || this.#failure) return;
    this.#connection.decoder.unsized = false;
    this.#release();
    this.#end(undefined);
  }
}
