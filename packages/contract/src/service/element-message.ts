import {
  type BodyType,
  ConfigurationError,
  defineOptions,
  type Message,
  option,
  type StreamPath,
} from "@indigojs/core";
import type { QName, XmlReader, XmlWriter } from "@indigojs/xml";
import { leavesOf } from "../schema/model.ts";
import { StreamType } from "../types/binary.ts";
import { DataContract } from "../types/data-contract.ts";
import type { ReplyPolicy } from "../types/departures.ts";
import { Field, fieldsOf, type Members } from "../types/field.ts";
import { asRecord, keyTaken } from "../types/members.ts";
import { type MemberSpec, readRoot, writeRoot } from "../types/type.ts";
import type { ObjectOf } from "../types/values.ts";
import { bufferStreams, type MessageFormat, type MessageStyle, PartsFormat } from "./format.ts";
import { MessageShape } from "./message-contract.ts";

/** The options of {@link elementMessage}. */
export interface ElementMessageDefinition<Spec extends MemberSpec = MemberSpec, Headers = Members | undefined> {
  readonly name: string;
  readonly namespace: string;
  readonly type: Spec;
  /** The SOAP headers. Their values are merged with the members of `type`, which must then be an object type. */
  readonly headers?: Headers;
}

const ELEMENT_MESSAGE_DEFINITION = defineOptions<ElementMessageDefinition>({
  name: option.any,
  namespace: option.any,
  type: option.any,
  headers: option.any,
});

/** The format of a message whose value is its body's single element, with any headers merged into that value. */
export class ElementFormat implements MessageFormat {
  readonly kind: string = "element";
  readonly element: Field;
  readonly headers: readonly Field[];
  readonly bodyElement: QName;
  readonly headerNames: readonly QName[];
  readonly use: "literal" | "encoded";
  /** The same message as a {@link PartsFormat}, with the element as the only body part. */
  readonly parts: PartsFormat;

  constructor(element: Field, headers: readonly Field[], use?: MessageStyle["use"]) {
    this.element = element;
    this.headers = headers;
    this.parts = new PartsFormat({ wrapper: undefined, body: [element], headers, single: headers.length === 0, use });
    this.bodyElement = element.name;
    this.headerNames = this.parts.headerNames;
    this.use = this.parts.use;
  }

  get buffer(): ((value: unknown) => Promise<unknown>) | undefined {
    const { type } = this.element;
    if (!(type instanceof DataContract)) return this.parts.buffer;
    const streams = type.fields.filter((field) => field.type instanceof StreamType);
    return streams.length === 0 ? undefined : (value) => bufferStreams(streams, asRecord(value ?? {}));
  }

  get streamPath(): StreamPath | undefined {
    return this.parts.streamPath;
  }

  toMessage(value: unknown, streamed?: boolean, unchecked?: boolean): Message {
    const { key, type } = this.element;
    if (this.headers.length === 0)
      return this.parts.toMessage(
        value === undefined && type instanceof DataContract ? {} : value,
        streamed,
        unchecked,
      );
    const content = { ...asRecord(value ?? {}) };
    const parts: Record<string, unknown> = { [key]: value === null ? null : content };
    for (const header of this.headers) {
      parts[header.key] = header.valueIn(content);
      delete content[header.key];
    }
    return this.parts.toMessage(parts, streamed, unchecked);
  }

  fromMessage(message: Message, policy?: ReplyPolicy): unknown {
    const value = this.parts.fromMessage(message, policy);
    if (this.headers.length === 0) return value;
    const { [this.element.key]: content, ...headers } = value as Record<string, unknown>;
    return Object.assign(content ?? {}, headers);
  }
}

/** A schema's global element, used as a whole request or reply, or as a message body. */
export class ElementMessage<Out = unknown, In = Out> extends MessageShape<Out, In> implements BodyType<Out, In> {
  readonly definition: ElementMessageDefinition;
  readonly #element: Field;

  constructor(definition: ElementMessageDefinition) {
    super();
    ELEMENT_MESSAGE_DEFINITION.check("elementMessage()", definition);
    const { name, namespace, type, headers = {} } = definition;
    this.definition = definition;
    const key = Object.hasOwn(headers, name) || name === "__proto__" ? "$body" : name;
    this.#element = new Field(key, type.named(name, namespace), namespace);
    if (Object.keys(headers).length === 0) return;
    const record = type.type.resolved;
    if (!(record instanceof DataContract)) {
      throw new ConfigurationError(
        `${name} is no record, so headers cannot lie beside its members. Use messageContract().`,
      );
    }
    const taken = record.fields.flatMap(leavesOf).find((field) => Object.hasOwn(headers, field.key));
    if (taken) throw keyTaken(taken.key);
  }

  format(_namespace: string, style?: MessageStyle): MessageFormat {
    const { namespace, headers = {} } = this.definition;
    return new ElementFormat(this.#element, fieldsOf(headers, namespace), style?.use);
  }

  write(writer: XmlWriter, value: In): void {
    writeRoot(writer, this.#element.name, this.definition.type, value);
  }

  read(reader: XmlReader): Out {
    return readRoot(reader, this.#element.name, this.definition.type) as Out;
  }
}

type Value<Spec extends MemberSpec, Headers, Side extends "out" | "in"> = Headers extends Members
  ? Spec["~types"][Side] & ObjectOf<Headers, Side>
  : Spec["~types"][Side];

/**
 * Defines a document-style message whose body is one element of any type. Headers use the element's namespace unless
 * `.named()` sets another.
 *
 * @example
 * ```ts
 * operation({ input: elementMessage({ name: "PlaceOrder", namespace: "urn:shop", type: Order }) });
 * ```
 */
export function elementMessage<Spec extends MemberSpec, Headers extends Members | undefined = undefined>(
  definition: ElementMessageDefinition<Spec, Headers>,
): ElementMessage<Value<Spec, Headers, "out">, Value<Spec, Headers, "in">> {
  return new ElementMessage(definition);
}
