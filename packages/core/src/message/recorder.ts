import {
  BaseXmlWriter,
  checkSurrogates,
  type LexicalKind,
  type PackedKind,
  type XmlAttachment,
  XmlError,
  type XmlName,
  type XmlWriter,
} from "@indigojs/xml";
import type { MessageVersion } from "./version.ts";

type Step = (writer: XmlWriter, first: never, second: never) => void;

const START = (writer: XmlWriter, name: XmlName): void => writer.startElement(name);
const DECLARE = (writer: XmlWriter, prefix: string, namespace: string): void => writer.declare(prefix, namespace);
const ATTRIBUTE = (writer: XmlWriter, name: XmlName, value: string): void => writer.attribute(name, value);
const END = (writer: XmlWriter): void => writer.endElement();
const VALUE = (writer: XmlWriter, value: string | boolean | bigint | Uint8Array): void => writer.value(value);
const ATTACH = (writer: XmlWriter, attachment: XmlAttachment): void => writer.attach(attachment);
const INT = (writer: XmlWriter, value: number): void => writer.int(value);
const FLOAT = (writer: XmlWriter, value: number): void => writer.float(value);
const DOUBLE = (writer: XmlWriter, value: number): void => writer.double(value);
const INSTANT = (writer: XmlWriter, time: number): void => writer.instant(time);
const LEXICAL = (writer: XmlWriter, kind: LexicalKind, text: string): void => writer.lexical(kind, text);
const ARRAY = (writer: XmlWriter, name: XmlName, [kind, values]: [PackedKind, number[]]): void =>
  writer.array(name, kind, values);

/** Notes each call, so that any encoder can later be given the same ones, with their types. */
export class Recorder extends BaseXmlWriter {
  readonly steps: unknown[] = [];
  #payload = 0;

  /** About how many bytes its steps hold. */
  get size(): number {
    return this.#payload + 16 * this.steps.length;
  }

  protected writeStart(_prefix: string, name: XmlName): void {
    this.steps.push(START, name, undefined);
  }

  protected writeDeclaration(prefix: string, namespace: string): void {
    this.steps.push(DECLARE, prefix, namespace);
  }

  protected writeAttribute(_prefix: string, name: XmlName, value: string): void {
    checkSurrogates(value);
    this.#payload += value.length;
    this.steps.push(ATTRIBUTE, name, value);
  }

  protected writeEnd(): void {
    this.steps.push(END, undefined, undefined);
  }

  text(value: string): void {
    checkSurrogates(value);
    this.#payload += value.length;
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
    this.#payload += value.length;
    this.#content(VALUE, new Uint8Array(value));
  }

  override attach(attachment: XmlAttachment): void {
    this.#payload += attachment.data.length;
    this.steps.push(ATTACH, { ...attachment, data: new Uint8Array(attachment.data) }, undefined);
  }

  override instant(time: number): void {
    this.#content(INSTANT, time);
  }

  override lexical(kind: LexicalKind, text: string): void {
    checkSurrogates(text);
    this.#payload += text.length;
    this.#content(LEXICAL, kind, text);
  }

  override array(name: XmlName, kind: PackedKind, values: readonly (number | boolean | bigint)[]): void {
    this.#payload += 8 * values.length;
    if (values.length > 0) this.#content(ARRAY, name, [kind, [...values]]);
  }

  #content(step: Step, first: unknown, second?: unknown): void {
    this.inStartTag = false;
    this.steps.push(step, first, second);
  }
}

const VERSIONS = (["1.1", "1.2"] as const).flatMap((soap) =>
  (["none", "1.0", "2004/08"] as const).map((addressing): MessageVersion => ({ soap, addressing })),
);
const keyOf = ({ soap, addressing }: MessageVersion): string => `${soap} ${addressing}`;

/** What a function writes into an element, kept so that it can be written again without the function. */
export class Recording {
  /** About how many bytes it holds. */
  size = 0;
  readonly #steps: readonly unknown[];
  readonly #byVersion: ReadonlyMap<string, readonly unknown[]> | undefined;

  /** @param version With none, a function that looks at the version is recorded for each. */
  constructor(element: XmlName, write: (writer: XmlWriter, version: MessageVersion) => void, version?: MessageVersion) {
    const record = (asked: MessageVersion): readonly unknown[] => {
      const recorder = new Recorder();
      recorder.startElement(element);
      write(recorder, asked);
      if (recorder.depth !== 1) throw new XmlError(`An element has been left open in <${element.localName}>.`);
      this.size += recorder.size;
      return recorder.steps;
    };
    let looked = false;
    const look = <T>(value: T): T => {
      looked = true;
      return value;
    };
    const watched: MessageVersion = {
      get soap() {
        return look("1.2" as const);
      },
      get addressing() {
        return look("1.0" as const);
      },
    };
    this.#steps = record(version ?? watched);
    this.#byVersion = looked ? new Map(VERSIONS.map((each) => [keyOf(each), record(each)])) : undefined;
  }

  /** Writes into the element's start tag, which the caller has opened. */
  replay(writer: XmlWriter, version: MessageVersion): void {
    const steps = this.#byVersion?.get(keyOf(version)) ?? this.#steps;
    for (let at = 3; at < steps.length; at += 3)
      (steps[at] as Step)(writer, steps[at + 1] as never, steps[at + 2] as never);
  }
}
