import type { XmlWriter } from "@indigojs/xml";
import { XmlName } from "@indigojs/xml";
import type { MessageEncoder } from "../binding/encoder.ts";
import { FaultBody, MessageBody } from "./body.ts";
import { Fault } from "./fault.ts";
import type { Message } from "./message.ts";
import { Recorder, Recording } from "./recorder.ts";
import type { MessageVersion } from "./version.ts";

/** The encoder that a captured message will be given to. */
export type CapturingEncoder = Pick<MessageEncoder, "messageVersion" | "capture">;

const BODY = new XmlName("Body");
const MESSAGE_SIZE = 512;

class RecordedBody extends MessageBody {
  readonly #recording: Recording;

  constructor(recording: Recording) {
    super();
    this.#recording = recording;
  }

  override get isCaptured(): boolean {
    return true;
  }

  override get size(): number {
    return this.#recording.size;
  }

  write(writer: XmlWriter, version: MessageVersion): void {
    this.#recording.replay(writer, version);
  }
}

/**
 * Returns a snapshot of a message, independent of the caller's values, for sending later or again. Throws if a value
 * does not match its contract. A live stream is not buffered.
 *
 * @param encoder Makes the copy cheaper, but valid only for that encoder's message version.
 * @param checked Also parses a received body to its end, so that the copy is certain to encode.
 */
export function captureMessage(message: Message, encoder?: CapturingEncoder, checked = false): Message {
  return captureInPlace(message.clone(), encoder, checked);
}

/**
 * Like {@link captureMessage}, but modifies the message. Use it if other code still holds the message and may add to
 * it.
 */
export function captureInPlace(message: Message, encoder?: CapturingEncoder, checked = false): Message {
  const { body } = message;
  const { fault } = body;
  const version = encoder?.messageVersion;
  // A body that has been signed or encrypted may still show its fault.
  if (fault && !body.isCaptured) {
    message.body = new FaultBody(
      new Fault(fault.reason, { ...fault, detail: fault.detail.map((each) => each.clone()) }),
    );
    if (checked) message.body.write(new Recorder(), version ?? message.version);
  } else if (!body.isStreamed && !body.isEmpty && !(checked ? body instanceof RecordedBody : body.isCaptured)) {
    message.body =
      (body.typed && encoder?.capture?.(body)) ||
      new RecordedBody(new Recording(BODY, (writer, asked) => body.write(writer, asked), version));
  }
  const headersSize = message.headers.capture(version);
  message.size = Math.max(message.size, MESSAGE_SIZE + message.body.size + headersSize);
  return message;
}
