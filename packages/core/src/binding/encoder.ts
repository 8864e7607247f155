import type { ContentType } from "../content-type.ts";
import type { MessageBody } from "../message/body.ts";
import { Message } from "../message/message.ts";
import type { MessageVersion } from "../message/version.ts";
import { checkSameCopy } from "../properties.ts";

import type { ByteStream } from "../streaming/byte-stream.ts";
import type { StreamReading } from "../streaming/read-streamed.ts";

/** The largest buffered message that a transport takes unless told otherwise: 32 MiB. */
export const DEFAULT_MAX_MESSAGE_SIZE: number = 32 * 1024 * 1024;

/** A message as bytes. */
export interface EncodedMessage {
  readonly bytes: Uint8Array;
  /** The full content type, which some encoders vary from message to message. */
  readonly contentType: string;
}

/** A message as bytes that are still to come. */
export interface StreamedMessage {
  readonly chunks: AsyncIterable<Uint8Array>;
  readonly contentType: string;
}

/** Turns messages into bytes and back. */
export interface MessageEncoder {
  readonly messageVersion: MessageVersion;
  /** The content type that a session announces. */
  readonly contentType: string;
  /** Whether it can decode this content type. */
  accepts(contentType: ContentType): boolean;
  /** Writes a message in the encoder's version. When it throws, the encoder is as it was before. */
  encode(message: Message): EncodedMessage;
  /**
   * Gives a body in its own form, which no longer depends on the caller's values. An element
   * that sends a message later or again asks for it. It leaves the encoder as it was.
   */
  capture?(body: MessageBody): MessageBody | undefined;
  /** For an encoder that expands what it reads: the size that these bytes come to, or any number above `atMost`. */
  decodedSize?(bytes: Uint8Array, atMost: number): number;
  /** Reads a message as far as its body. The bytes must stay unchanged for as long as the message is in use. */
  decode(bytes: Uint8Array, contentType?: ContentType): Message;
  /**
   * As {@link decode}, for a client that reads an HTTP response of any XML or multipart type. It takes what has one
   * sensible reading, and notes each departure with `noteDeviation`.
   */
  decodeReply?(bytes: Uint8Array, contentType: ContentType): Message;
  /** Writes a message that has a `StreamedBody`. All but the stream is checked at once. */
  encodeStreamed?(message: Message): StreamedMessage;
  /** Reads a message as it comes, and gives it as soon as its stream begins. `readStreamed` does most of it. */
  decodeStreamed?(input: ByteStream, contentType: ContentType | undefined, reading: StreamReading): Promise<Message>;
}

/** What a transport tells an encoder. */
export interface EncoderOptions {
  /** The encoder serves one connection, and sees all its messages in order, so it may keep state between them. */
  readonly session?: boolean | undefined;
  /** The transport announces the content type once, and cannot carry one for each message. A session implies it. */
  readonly fixedContentType?: boolean | undefined;
  /** The transport's limit, for an encoder that expands what it reads. */
  readonly maxMessageSize?: number | undefined;
}

/** Decodes a message that a transport has received, and notes its size for the memory budget. */
export function decodeReceived(encoder: MessageEncoder, bytes: Uint8Array, contentType?: ContentType): Message {
  const message = encoder.decode(bytes, contentType);
  if (!(message instanceof Message)) checkSameCopy(message, "The encoder");
  if (message.size < bytes.length) message.size = bytes.length;
  return message;
}
