import type { QName, XmlWriter } from "@indigojs/xml";
import { AbortError, StateError } from "../errors.ts";
import { MessageBody } from "../message/body.ts";
import type { MessageVersion } from "../message/version.ts";
import { Key } from "../properties.ts";
import type { ByteStream } from "./byte-stream.ts";

/** The element names from a body's first element down to the one that contains the stream, which must be the last. */
export type StreamPath = readonly QName[];

/**
 * The parameter that tells a streaming transport which elements contain streams. A message with such an element is
 * delivered as soon as the element starts, with a {@link StreamedBody}. Other messages are buffered.
 */
export const streamPaths: Key<readonly StreamPath[]> = new Key("stream paths");

/** A body that ends in a live stream. */
export class StreamedBody extends MessageBody {
  /** The body without the stream's bytes. A received one has an empty element in their place. */
  readonly head: MessageBody;
  readonly stream: ByteStream;
  /** On a received body, where the stream was found. */
  readonly path: StreamPath | undefined;

  constructor(head: MessageBody, stream: ByteStream, path?: StreamPath) {
    super();
    this.head = head;
    this.stream = stream;
    this.path = path;
  }

  override get isStreamed(): boolean {
    return true;
  }

  override get firstElement(): QName | undefined {
    return this.path ? this.path[0] : super.firstElement;
  }

  write(writer: XmlWriter, version: MessageVersion): void {
    if (this.path) throw new StateError("The body holds a live stream, which only its operation can read.");
    this.head.write(writer, version);
  }
}

/**
 * The reason for cancelling a request's stream once its reply has arrived, when truncation can no longer mislead the
 * peer.
 */
export class AnsweredError extends AbortError {
  constructor() {
    super("The call has been answered, so the rest of its stream is not sent.");
  }
}
