import type { ContentType } from "../content-type.ts";
import type { MessageBody } from "../message/body.ts";
import { Message } from "../message/message.ts";
import type { MessageVersion } from "../message/version.ts";
import { checkSameCopy } from "../same-copy.ts";

import type { ByteStream } from "../streaming/byte-stream.ts";
import type { StreamReading } from "../streaming/read-streamed.ts";

/** The default size limit for a buffered message: 32 MiB. */
export const DEFAULT_MAX_MESSAGE_SIZE: number = 32 * 1024 * 1024;

/** The bytes of an encoded message. */
export interface EncodedMessage {
  readonly bytes: Uint8Array;
  /** The full content type, which some encoders vary from message to message. */
  readonly contentType: string;
}

/** An encoded message whose bytes are produced as a stream. */
export interface StreamedMessage {
  readonly chunks: AsyncIterable<Uint8Array>;
  readonly contentType: string;
}

/** Converts messages to and from bytes. */
export interface MessageEncoder {
  readonly messageVersion: MessageVersion;
  /** The content type to announce at the start of a session. */
  readonly contentType: string;
  /** Returns whether the encoder can decode this content type. */
  accepts(contentType: ContentType): boolean;
  /** Encodes a message in the encoder's message version. If it throws, the encoder's state is unchanged. */
  encode(message: Message): EncodedMessage;
  /**
   * Returns a snapshot of a body in the encoder's format, independent of the caller's values. Elements that delay or
   * resend a message call it. It must not change the encoder's state.
   */
  capture?(body: MessageBody): MessageBody | undefined;
  /** For an encoder that decompresses: returns the decoded size, or any number above `atMost` if it exceeds that. */
  decodedSize?(bytes: Uint8Array, atMost: number): number;
  /** Decodes a message up to its body. The bytes must not be modified while the message is in use. */
  decode(bytes: Uint8Array, contentType?: ContentType): Message;
  /**
   * A lenient {@link decode}, for a client that reads an HTTP response of any XML or multipart type. It accepts any
   * unambiguous input, and records each deviation with `noteDeviation`.
   */
  decodeReply?(bytes: Uint8Array, contentType: ContentType): Message;
  /** Encodes a message that has a `StreamedBody`. Everything except the stream is validated immediately. */
  encodeStreamed?(message: Message): StreamedMessage;
  /** Decodes a message incrementally, and resolves as soon as its stream starts. Implement it with `readStreamed`. */
  decodeStreamed?(input: ByteStream, contentType: ContentType | undefined, reading: StreamReading): Promise<Message>;
}

/** The options that a transport passes when it creates an encoder. */
export interface EncoderOptions {
  /** The encoder serves one connection and sees all its messages in order, so it can keep state between them. */
  readonly session?: boolean | undefined;
  /** The transport announces the content type once instead of with each message. `session` implies this. */
  readonly fixedContentType?: boolean | undefined;
  /** The transport's size limit, for an encoder that decompresses. */
  readonly maxMessageSize?: number | undefined;
}

/** Decodes a message that a transport has received, and records its size for the memory budget. */
export function decodeReceived(encoder: MessageEncoder, bytes: Uint8Array, contentType?: ContentType): Message {
  const message = encoder.decode(bytes, contentType);
  if (!(message instanceof Message)) checkSameCopy(message, "The encoder");
  if (message.size < bytes.length) message.size = bytes.length;
  return message;
}
