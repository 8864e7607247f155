import {
  Message,
  MessageBody,
  type MessageEncoder,
  MessageHeader,
  type MessageVersion,
  messageVersion,
  readEnvelope,
  writeEnvelope,
} from "@indigojs/core";
import {
  BaseXmlWriter,
  checkSurrogates,
  type LexicalKind,
  type PackedKind,
  TextXmlReader,
  TextXmlWriter,
  type XmlName,
  type XmlWriter,
} from "@indigojs/xml";

type Step = (writer: XmlWriter, first: never, second: never) => void;

const START = (writer: XmlWriter, name: XmlName): void => writer.startElement(name);
const DECLARE = (writer: XmlWriter, prefix: string, namespace: string): void => writer.declare(prefix, namespace);
const ATTRIBUTE = (writer: XmlWriter, name: XmlName, value: string): void => writer.attribute(name, value);
const END = (writer: XmlWriter): void => writer.endElement();
const VALUE = (writer: XmlWriter, value: string | boolean | bigint | Uint8Array): void => writer.value(value);
const INT = (writer: XmlWriter, value: number): void => writer.int(value);
const FLOAT = (writer: XmlWriter, value: number): void => writer.float(value);
const DOUBLE = (writer: XmlWriter, value: number): void => writer.double(value);
const INSTANT = (writer: XmlWriter, time: number): void => writer.instant(time);
const LEXICAL = (writer: XmlWriter, kind: LexicalKind, text: string): void => writer.lexical(kind, text);
const ARRAY = (writer: XmlWriter, name: XmlName, [kind, values]: [PackedKind, number[]]): void =>
  writer.array(name, kind, values);

/** Notes each call, so that any encoder can later be given the same ones, with their types. */
class Recorder extends BaseXmlWriter {
  readonly steps: unknown[] = [];

  protected writeStart(_prefix: string, name: XmlName): void {
    this.steps.push(START, name, undefined);
  }

  protected writeDeclaration(prefix: string, namespace: string): void {
    this.steps.push(DECLARE, prefix, namespace);
  }

  protected writeAttribute(_prefix: string, name: XmlName, value: string): void {
    checkSurrogates(value);
    this.steps.push(ATTRIBUTE, name, value);
  }

  protected writeEnd(): void {
    this.steps.push(END, undefined, undefined);
  }

  text(value: string): void {
    checkSurrogates(value);
    if (value !== "") this.#content(VALUE, value);
  }

  override boolean(value: boolean): void {
    this.#content(VALUE, value);
  }

  override int(value: number): void {
    this.#content(INT, value);
  }

  override long(value: bigint): void {
    this.#content(VALUE, value);
  }

  override float(value: number): void {
    this.#content(FLOAT, value);
  }

  override double(value: number): void {
    this.#content(DOUBLE, value);
  }

  override bytes(value: Uint8Array): void {
    this.#content(VALUE, new Uint8Array(value));
  }

  override instant(time: number): void {
    this.#content(INSTANT, time);
  }

  override lexical(kind: LexicalKind, text: string): void {
    checkSurrogates(text);
    this.#content(LEXICAL, kind, text);
  }

  override array(name: XmlName, kind: PackedKind, values: readonly (number | boolean | bigint)[]): void {
    if (values.length > 0) this.#content(ARRAY, name, [kind, [...values]]);
  }

  #content(step: Step, first: unknown, second?: unknown): void {
    this.inStartTag = false;
    this.steps.push(step, first, second);
  }
}

class RecordedBody extends MessageBody {
  readonly #steps: readonly unknown[];

  constructor(steps: readonly unknown[]) {
    super();
    this.#steps = steps;
  }

  write(writer: XmlWriter): void {
    const steps = this.#steps;
    for (let at = 0; at < steps.length; at += 3)
      (steps[at] as Step)(writer, steps[at + 1] as never, steps[at + 2] as never);
  }
}

/**
 * A copy that no longer depends on the caller's values, and that can be encoded again and again.
 * A value that does not fit its contract fails here, before the message has a number.
 */
export function snapshot(message: Message, encoder: Pick<MessageEncoder, "messageVersion" | "capture">): Message {
  const version = encoder.messageVersion;
  const copy = message.clone();
  const { body, headers } = message;
  const captured = encoder.capture?.(body);
  if (captured) copy.body = captured;
  else if (body.fault) body.write(new Recorder(), version);
  else if (!body.isEmpty) {
    const recorder = new Recorder();
    body.write(recorder, version);
    copy.body = new RecordedBody(recorder.steps);
  }
  if (headers.size === 0) return copy;
  for (const { localName, namespace } of headers) copy.headers.remove(localName, namespace);
  for (const header of headers) {
    const { element } = header;
    element.write(new Recorder());
    copy.headers.add(new MessageHeader(element, header));
  }
  return copy;
}

const STORED_VERSION = messageVersion("1.2", "1.0");
// The encoder has applied its limits already.
const NO_LIMITS = {
  maxDepth: Infinity,
  maxAttributes: Infinity,
  maxHeaders: Infinity,
  maxElements: Infinity,
  maxTreeNodes: Infinity,
};

/** A message as a store keeps it: a SOAP 1.2 envelope as text, without the headers that lower layers have acted on. */
export function toStored(message: Message): string {
  let kept = message;
  for (const { understood, localName, namespace } of message.headers) {
    if (!understood) continue;
    if (kept === message) kept = message.clone();
    kept.headers.remove(localName, namespace);
  }
  const writer = new TextXmlWriter();
  writeEnvelope(writer, kept, STORED_VERSION);
  return writer.toString();
}

export function fromStored(text: string, version: MessageVersion): Message {
  const { headers, body } = readEnvelope(() => new TextXmlReader(text, NO_LIMITS), STORED_VERSION, NO_LIMITS);
  const message = new Message({ version, body });
  message.headers = headers;
  return message;
}
