import type { Duplex } from "node:stream";
import {
  AbortError,
  AnsweredError,
  type ByteStream,
  type ContentType,
  type Message,
  type MessageStreams,
  type OutgoingBytes,
  startTimer,
  toError,
} from "@indigojs/core";
import { type FrameHandler, FrameSplitter } from "./frames.ts";
import { HIGH_WATER } from "./settings.ts";
import type { HalfClosingSocket } from "./socket.ts";

/** What a {@link StreamedReceiver} needs of its session. */
interface ReceiverOwner {
  readonly isService: boolean;
  readonly contentType: ContentType | undefined;
  /** How long the rest of a message that no one wants may take. The session can carry nothing else meanwhile. */
  readonly lingerMs: number;
  /** Takes each message, or the failure to read it, in order. The socket is not read until the promise resolves. */
  deliver(decoded: Promise<Message>): Promise<void>;
  /** Whether more messages can be taken now, or else a promise that resolves when they can. */
  space(): Promise<void> | undefined;
  onBadFrame(cause: Error): void;
  fault(error: Error): void;
}

/** Reads a socket's messages as they come, and leaves only its control frames to `ws`. */
export class StreamedReceiver implements FrameHandler {
  readonly #socket: HalfClosingSocket;
  readonly #streams: MessageStreams;
  readonly #owner: ReceiverOwner;
  readonly #control: (frame: Buffer) => void;
  #delivered: Promise<void> = Promise.resolve();
  #undelivered = 0;
  #input: ByteStream | undefined;
  #inputFull = false;
  #queueFull = false;
  #linger: NodeJS.Timeout | undefined;

  constructor(socket: HalfClosingSocket, stream: Duplex, streams: MessageStreams, owner: ReceiverOwner) {
    const splitter = new FrameSplitter(this, owner.isService);
    const own = stream.listeners("data").at(-1) as (chunk: Buffer) => void;
    const onData = (chunk: Buffer): void => {
      try {
        splitter.push(chunk);
      } catch (thrown) {
        stream.off("data", onData);
        owner.onBadFrame(toError(thrown));
      }
    };
    this.#socket = socket;
    this.#streams = streams;
    this.#owner = owner;
    this.#control = (frame) => own.call(stream, frame);
    stream.on("data", onData).off("data", own);
    // At the close, `ws` would read what a paused socket still holds, as if it began with a frame.
    stream.prependListener("close", () => {
      const sound = stream.listeners("data").includes(onData);
      const rest: Buffer | null = stream.off("data", onData).read();
      if (rest && sound) onData(rest);
    });
  }

  /** Runs something once the messages that have come so far are delivered. */
  after(run: () => void): void {
    this.#delivered = this.#delivered.then(run);
  }

  /** Fails the message that is under way. */
  end(error: Error): void {
    clearTimeout(this.#linger);
    this.#input?.end(error);
  }

  onMessageStart(): void {
    const room = (): void => {
      if (this.#input !== input) return;
      this.#inputFull = false;
      this.#regulate();
    };
    const cancel = (): void => {
      const unwanted = (): void =>
        this.#owner.fault(new AbortError("A stream was cancelled, which ends its WebSocket session."));
      this.#linger = startTimer(this.#owner.lingerMs, unwanted);
      room();
    };
    const input = this.#streams.createInput({ resume: room, cancel });
    this.#input = input;
    this.#undelivered++;
    this.#delivered = this.#delivered.then(async () => {
      await this.#owner.deliver(
        this.#streams.decode(input, this.#owner.contentType, this.#owner.isService ? Infinity : undefined),
      );
      this.#undelivered--;
      this.#regulate();
    });
  }

  onData(bytes: Buffer): void {
    if (this.#input?.push(bytes) !== false) return;
    this.#inputFull = true;
    this.#regulate();
  }

  onMessageEnd(): void {
    clearTimeout(this.#linger);
    this.#input?.end();
    this.#input = undefined;
    this.#inputFull = false;
    this.#regulate();
  }

  onControl(frame: Buffer): void {
    this.#control(frame);
  }

  #regulate(): void {
    const space = this.#queueFull ? undefined : this.#owner.space();
    if (space) {
      this.#queueFull = true;
      void space.then(() => {
        this.#queueFull = false;
        this.#regulate();
      });
    }
    // The oldest message that is undelivered may need more bytes, unless a later one has begun.
    const stop = this.#inputFull || this.#queueFull || this.#undelivered > 1;
    if (stop && !this.#socket.isPaused) this.#socket.pause();
    else if (!stop && this.#socket.isPaused) this.#socket.resume();
  }
}

/** Sends a message in fragments. If it rejects, the message is unfinished, and the session must end. */
export async function sendStreamed(
  socket: HalfClosingSocket,
  streams: MessageStreams,
  outgoing: OutgoingBytes,
  lost: () => Error,
): Promise<void> {
  const send = (chunk: Uint8Array, fin = false): Promise<unknown> | undefined => {
    if (socket.readyState !== socket.OPEN) throw lost();
    if (socket.bufferedAmount + chunk.length < HIGH_WATER) return void socket.send(chunk, { binary: true, fin });
    return new Promise((resolve) => socket.send(chunk, { binary: true, fin }, resolve));
  };
  // To end a message early keeps the session, but WCF's MTOM reader would take the cut stream for a whole one.
  await streams.send(outgoing, send).catch((error) => error instanceof AnsweredError || Promise.reject(error));
  void send(Buffer.alloc(0), true);
}
