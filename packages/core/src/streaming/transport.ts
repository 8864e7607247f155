import { LimitError } from "@indigojs/xml";
import type { BuildContext } from "../binding/element.ts";
import { DEFAULT_MAX_MESSAGE_SIZE, decodeReceived, type MessageEncoder } from "../binding/encoder.ts";
import { withDeadline } from "../channel/deadline.ts";
import type { ContentType } from "../content-type.ts";
import { toError } from "../errors.ts";
import type { Message } from "../message/message.ts";
import { Inlet } from "../runtime/inlet.ts";
import { ByteCollector } from "./byte-collector.ts";
import { type ByteSource, ByteStream } from "./byte-stream.ts";
import type { StreamReading } from "./read-streamed.ts";
import { StreamedBody, streamPaths } from "./streamed-body.ts";

/** The options of a transport that can stream. */
export interface StreamedOption {
  /** Sends and receives a `t.stream` without buffering it, like WCF's `TransferMode.Streamed`. */
  readonly streamed?: boolean | undefined;
  /** The maximum size of a received stream, in bytes. Default: no limit. */
  readonly maxStreamSize?: number | undefined;
}

/** An encoded message that is being sent. */
export interface OutgoingBytes {
  readonly contentType: string;
  /** The complete bytes, unless the message is streamed. */
  readonly bytes: Uint8Array | undefined;
  readonly chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** Cancels the message's source. Call it if the connection is lost. */
  cancel(reason: Error): void;
}

/** Encodes and decodes messages on behalf of a streaming transport. */
export class MessageStreams {
  readonly encoder: MessageEncoder;
  readonly #reading: StreamReading;
  readonly #stallMs: number;

  constructor(
    context: BuildContext,
    encoder: MessageEncoder,
    {
      maxMessageSize = DEFAULT_MAX_MESSAGE_SIZE,
      maxStreamSize = Infinity,
    }: StreamedOption & { readonly maxMessageSize?: number | undefined },
  ) {
    this.encoder = encoder;
    this.#reading = { paths: context.parameters.get(streamPaths) ?? [], maxMessageSize, maxStreamSize };
    this.#stallMs = context.timeouts.sendTimeoutMs;
  }

  /** Whether a received message may have a stream. */
  get expected(): boolean {
    return this.#reading.paths.length > 0;
  }

  /** Creates the stream into which the transport pushes one message's bytes. */
  createInput(source: ByteSource): ByteStream {
    return new ByteStream({ stallMs: this.#stallMs, ...source });
  }

  /**
   * Resolves with a message as soon as its stream starts, or else when it is complete. On failure, the input is
   * cancelled.
   *
   * @param patienceMs On a service, how long it may wait for the memory budget. A client gives none, and does not wait.
   */
  async decode(input: ByteStream, contentType: ContentType | undefined, patienceMs?: number): Promise<Message> {
    const { encoder } = this;
    const inlet = patienceMs === undefined ? undefined : new Inlet((error) => input.end(error));
    const onHeld = inlet && ((bytes: number) => (inlet.admits(bytes) ? undefined : inlet.wait(patienceMs)));
    const reading = { ...this.#reading, onHeld };
    if (inlet) void input.settled.then(() => input.failure && inlet.close());
    try {
      if (this.expected && encoder.decodeStreamed) return await encoder.decodeStreamed(input, contentType, reading);
      const whole = new ByteCollector();
      for (let chunk = await input.read(); chunk; chunk = await input.read()) {
        whole.add(chunk);
        if (whole.size > reading.maxMessageSize)
          throw new LimitError("The message's size in bytes", "maxMessageSize", reading.maxMessageSize);
        await onHeld?.(whole.size);
      }
      if (inlet && !inlet.admitsWhole(whole.bytes, encoder)) await inlet.wait(patienceMs);
      return decodeReceived(encoder, whole.bytes, contentType);
    } catch (thrown) {
      input.cancel(toError(thrown));
      throw thrown;
    } finally {
      inlet?.close();
    }
  }

  encode(message: Message): OutgoingBytes {
    const { body } = message;
    if (body instanceof StreamedBody && this.encoder.encodeStreamed) {
      const { contentType, chunks } = this.encoder.encodeStreamed(message);
      return { contentType, chunks, bytes: undefined, cancel: (reason) => body.stream.cancel(reason) };
    }
    const { bytes, contentType } = this.encoder.encode(message);
    return { contentType, bytes, chunks: [bytes], cancel: () => undefined };
  }

  /** Writes each chunk. `write` returns a promise if the connection is full, which can take up to `sendTimeoutMs`. */
  async send(outgoing: OutgoingBytes, write: (chunk: Uint8Array) => Promise<unknown> | undefined): Promise<void> {
    try {
      for await (const chunk of outgoing.chunks) {
        const room = chunk.length > 0 ? write(chunk) : undefined;
        if (room)
          await withDeadline(room, undefined, this.#stallMs, "The wait for the peer to read more of the message");
      }
    } catch (thrown) {
      outgoing.cancel(toError(thrown));
      throw thrown;
    }
  }
}
