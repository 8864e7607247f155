import {
  EndpointAddress,
  type Message,
  MessageBody,
  type MessageVersion,
  StreamedBody,
  writeEnvelope,
} from "@indigojs/core";
import { IndigoError, type NamespaceScope } from "@indigojs/xml";
import type { Mask } from "./mask.ts";
import { escapedText, FULL, LogWriter } from "./writer.ts";

/** What shapes a message's XML in the log. */
export interface RenderSettings {
  readonly mask: Mask;
  readonly maxMessageSize: number;
  readonly body: boolean;
}

/** An envelope up to its body, with a gap for the one id that differs from message to message. */
interface Head {
  readonly to: string | undefined;
  readonly form: number;
  readonly before: string;
  /** Absent when there is no id, or it is masked. */
  readonly after: string | undefined;
  readonly scope: NamespaceScope;
}

const MAX_HEADS = 256;
const MAX_HEAD_SIZE = 2048;
const GAP = "\0";
const IN_BODY = ["</s:Envelope>", "</s:Body>"];

/** Turns messages into well-formed XML on one line. A comment stands for whatever is left out. */
export class Renderer {
  readonly #version: MessageVersion;
  readonly #settings: RenderSettings;
  /** By action. Writing the addressing headers costs more than writing a small body. */
  readonly #heads = new Map<string | undefined, Head>();

  constructor(version: MessageVersion, settings: RenderSettings) {
    this.#version = version;
    this.#settings = settings;
  }

  render(message: Message): string {
    const { mask, maxMessageSize } = this.#settings;
    const writer = new LogWriter(mask, maxMessageSize);
    const body = this.#shownBody(message, writer);
    try {
      const head = body.isEmpty ? undefined : this.#headOf(message);
      if (head) {
        const id = message.headers.messageId ?? message.headers.relatesTo ?? "";
        const markup = head.after === undefined ? head.before : head.before + escapedText(id) + head.after;
        writer.resume(markup, head.scope, IN_BODY);
        body.write(writer, this.#version);
      } else
        writeEnvelope(
          writer,
          body === message.body ? message : Object.assign(message.clone(), { body }),
          this.#version,
        );
    } catch (thrown) {
      // The error's own message may quote a value that is to be masked.
      const code = thrown instanceof IndigoError ? ` (${thrown.code})` : "";
      writer.note(
        thrown === FULL
          ? `cut at ${maxMessageSize} characters (maxMessageSize)`
          : `the rest cannot be shown as XML${code}`,
      );
    }
    return writer.finish();
  }

  #shownBody({ body }: Message, writer: LogWriter): MessageBody {
    const wanted = this.#settings.body;
    if (!body.isStreamed && (wanted || body.isEmpty || body.fault)) return body;
    return MessageBody.from(() => {
      // Only an encoder can write the head of one that is being sent.
      if (wanted && body instanceof StreamedBody && body.path) body.head.write(writer, this.#version);
      writer.note(body.isStreamed ? "a stream" : "not logged");
    });
  }

  /** The head of a message whose only headers are the usual addressing ones. */
  #headOf(message: Message): Head | undefined {
    const { action, to, messageId, relatesTo, replyTo, faultTo, from, sealed, size } = message.headers;
    if (size > 0 || sealed || faultTo || from || (messageId !== undefined && relatesTo !== undefined)) return undefined;
    if (
      replyTo &&
      (replyTo.uri !== EndpointAddress.anonymous.uri || replyTo.referenceParameters[0] || replyTo.identity)
    )
      return undefined;
    // An escaped character takes at most eight.
    const mostText = 8 * ((action?.length ?? 0) + (to?.length ?? 0) + ((messageId ?? relatesTo)?.length ?? 0));
    if (mostText > 2 * MAX_HEAD_SIZE || mostText + MAX_HEAD_SIZE > this.#settings.maxMessageSize) return undefined;
    const form = (messageId === undefined ? 0 : 1) + (relatesTo === undefined ? 0 : 2) + (replyTo ? 4 : 0);
    const known = this.#heads.get(action);
    if (known?.form === form && known.to === to) return known;
    if (action?.includes(GAP) || to?.includes(GAP)) return undefined;

    const writer = new LogWriter(this.#settings.mask, Infinity);
    const model = message.clone();
    let scope: NamespaceScope | undefined;
    if (messageId !== undefined) model.headers.messageId = GAP;
    if (relatesTo !== undefined) model.headers.relatesTo = GAP;
    model.body = MessageBody.from(() => {
      scope = writer.scope;
      writer.text(GAP);
    });
    writeEnvelope(writer, model, this.#version);
    const pieces = writer.finish().split(escapedText(GAP));
    // A mask may hide the whole body.
    if (scope === undefined || pieces.pop() !== IN_BODY.toReversed().join("")) return undefined;
    // A received string may be a slice, which would keep its whole message in memory.
    const head = { to: structuredClone(to), form, before: pieces[0] as string, after: pieces[1], scope };
    if (this.#heads.size >= MAX_HEADS) this.#heads.clear();
    this.#heads.set(structuredClone(action), head);
    return head;
  }
}
