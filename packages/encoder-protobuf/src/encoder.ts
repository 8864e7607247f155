import {
  type ContentType,
  type EncodedMessage,
  EndpointAddress,
  type EnvelopeLimits,
  IndigoError,
  Message,
  MessageBody,
  type MessageEncoder,
  type MessageVersion,
  readEnvelope,
  SOAP_NAMESPACES,
  writeEnvelope,
} from "@indigojs/core";
import { checkSurrogates, TextXmlReader, TextXmlWriter, XmlElement, type XmlLimits } from "@indigojs/xml";
import type { Reader, Writer } from "protobufjs/minimal.js";
import { protobuf } from "../protobuf.cjs";
import { ProtobufBody, writeValue } from "./body.ts";
import { readString, tagOf, Wire } from "./codec.ts";
import { malformed } from "./description.ts";
import { finish, takeWriter } from "./writers.ts";

/** The envelope, as `protoc` reads it. */
export const ENVELOPE = `message IndigoEnvelope {
  // The body, as one of the other messages, and that message's description.
  optional bytes body = 1;
  optional string schema = 2;
  // WS-Addressing.
  optional string action = 4;
  optional string to = 6;
  optional string message_id = 8;
  optional string relates_to = 9;
  optional bool anonymous_reply = 10;
  // A SOAP envelope, for what the fields above cannot say. It has all the headers, and the body if that is not above.
  optional string xml = 11;
  // In a session, each schema, action and to is numbered from 0 as it first comes, while the table has room.
  optional uint32 schema_ref = 3;
  optional uint32 action_ref = 5;
  optional uint32 to_ref = 7;
  // Always last, so that an envelope which is cut between two fields is no envelope.
  uint32 version = 15;
}`;

const [BODY, SCHEMA, ACTION, TO, MESSAGE_ID, RELATES_TO, XML] = [10, 18, 34, 50, 66, 74, 90];
// From a string's tag to that of its number.
const REF = tagOf(1, Wire.varint) - Wire.delimited;
const [ANONYMOUS_REPLY, VERSION] = [80, 120];
const MAX_SYMBOLS_SIZE = 256 * 1024;
// Each costs this much beside its text, which bounds their number.
const SYMBOL_COST = 16;

/** The strings that one side of a session has numbered. */
class Symbols {
  readonly texts: string[] = [];
  readonly ids: Map<string, number> = new Map();
  #size = 0;

  add(text: string): string {
    if (this.#size + text.length + SYMBOL_COST > MAX_SYMBOLS_SIZE) return text;
    this.#size += text.length + SYMBOL_COST;
    this.ids.set(text, this.texts.push(text) - 1);
    return text;
  }
}

/** What an envelope holds beside addressing. */
interface Contents {
  schema: string | undefined;
  xml: string | undefined;
  start: number;
  end: number;
}

export class ProtobufMessageEncoder implements MessageEncoder {
  readonly messageVersion: MessageVersion;
  readonly contentType: string;
  readonly #limits: XmlLimits & EnvelopeLimits;
  readonly #sent: Symbols | undefined;
  readonly #received: Symbols | undefined;

  constructor(version: MessageVersion, limits: XmlLimits & EnvelopeLimits, session: boolean) {
    this.messageVersion = version;
    this.contentType = session ? "application/x-indigo-session+protobuf" : "application/x-indigo+protobuf";
    this.#limits = limits;
    this.#sent = session ? new Symbols() : undefined;
    this.#received = session ? new Symbols() : undefined;
  }

  accepts({ mediaType }: ContentType): boolean {
    return mediaType === this.contentType;
  }

  capture({ typed }: MessageBody): MessageBody | undefined {
    if (typed === undefined) return undefined;
    const writer = takeWriter();
    const start = writer.pos;
    const schema = writeValue(writer, typed);
    if (schema === undefined) return undefined;
    const bytes = finish(writer, start);
    return new ProtobufBody(schema, bytes, 0, bytes.length, this.#limits);
  }

  encode(message: Message): EncodedMessage {
    const { body, headers } = message;
    const { typed } = body;
    let writer = takeWriter();
    let start = writer.pos;
    writer.uint32(BODY);
    if (body instanceof ProtobufBody) writer.raw(body.delimited);
    const schema = body instanceof ProtobufBody ? body.description : typed && writeValue(writer, typed);
    if (schema === undefined && typed) {
      writer = takeWriter();
      start = 0;
    } else if (schema === undefined) writer.pos = start;
    const { replyTo } = headers;
    const simple = replyTo === undefined || (replyTo.isAnonymous && replyTo.referenceParameters.length === 0);
    if (headers.size > 0 || !simple || headers.faultTo || headers.from || (schema === undefined && !body.isEmpty)) {
      const xml = new TextXmlWriter();
      const rest = schema === undefined ? message : Object.assign(new Message(), { headers });
      writeEnvelope(xml, rest, this.messageVersion);
      writer.uint32(XML).string(xml.toString());
    } else if (this.messageVersion.addressing !== "none") {
      const { action, to, messageId, relatesTo } = headers;
      // Nothing may fail once a string has been numbered.
      for (const text of [action, to, messageId, relatesTo]) if (text !== undefined) checkSurrogates(text);
      this.#writeSymbol(writer, ACTION, action);
      this.#writeSymbol(writer, TO, to);
      if (messageId !== undefined) writer.uint32(MESSAGE_ID).string(messageId);
      if (relatesTo !== undefined) writer.uint32(RELATES_TO).string(relatesTo);
      if (replyTo) writer.uint32(ANONYMOUS_REPLY).bool(true);
    }
    this.#writeSymbol(writer, SCHEMA, schema);
    return { bytes: finish(writer.uint32(VERSION).uint32(1), start), contentType: this.contentType };
  }

  decode(bytes: Uint8Array): Message {
    const message = new Message({ version: this.messageVersion });
    const contents: Contents = { schema: undefined, xml: undefined, start: -1, end: -1 };
    try {
      this.#readFields(protobuf().Reader.create(bytes), message, contents);
    } catch (thrown) {
      throw thrown instanceof IndigoError ? thrown : malformed("the envelope breaks off", thrown);
    }
    const { schema, xml, start, end } = contents;
    if ((schema === undefined) !== start < 0)
      throw malformed("it has a body without a schema, or a schema without a body");
    if (schema !== undefined) message.body = new ProtobufBody(schema, bytes, start, end, this.#limits);
    return xml === undefined ? message : this.#withXml(xml, message.body);
  }

  #withXml(xml: string, body: MessageBody): Message {
    const open = (): TextXmlReader => new TextXmlReader(xml, this.#limits);
    const message = readEnvelope(open, this.messageVersion, this.#limits);
    if (body === MessageBody.empty) return message;
    if (!message.body.isEmpty) throw malformed("it has two bodies");
    message.body = body;
    // Whoever checks a signature must see the body that the operation would get.
    message.source = () => {
      const envelope = XmlElement.read(open());
      const holder = envelope.element("Body", SOAP_NAMESPACES[this.messageVersion.soap]) as XmlElement;
      for (const element of body.elements()) holder.children.push(element);
      return envelope.reader(this.#limits);
    };
    return message;
  }

  #readFields(reader: Reader, { headers }: Message, contents: Contents): void {
    for (let tag = reader.uint32(); tag !== VERSION; tag = reader.uint32()) {
      if (tag === BODY) {
        contents.start = reader.pos;
        contents.end = reader.skipType(Wire.delimited).pos;
      } else if (tag === SCHEMA || tag === SCHEMA + REF) contents.schema = this.#readSymbol(reader, tag);
      else if (tag === ACTION || tag === ACTION + REF) headers.action = this.#readSymbol(reader, tag);
      else if (tag === TO || tag === TO + REF) headers.to = this.#readSymbol(reader, tag);
      else if (tag === MESSAGE_ID) headers.messageId = readString(reader);
      else if (tag === RELATES_TO) headers.relatesTo = readString(reader);
      else if (tag === ANONYMOUS_REPLY) headers.replyTo = reader.bool() ? EndpointAddress.anonymous : undefined;
      else if (tag === XML) contents.xml = readString(reader);
      else reader.skipType(tag & 7);
    }
    const version = reader.uint32();
    if (version !== 1) throw malformed(`it has the version ${version}, and this side knows only 1`);
    if (reader.pos < reader.len) throw malformed("bytes follow its version");
  }

  #writeSymbol(writer: Writer, tag: number, text: string | undefined): void {
    if (text === undefined) return;
    const id = this.#sent?.ids.get(text);
    if (id === undefined) writer.uint32(tag).string(this.#sent?.add(text) ?? text);
    else writer.uint32(tag + REF).uint32(id);
  }

  #readSymbol(reader: Reader, tag: number): string {
    const text = (tag & 7) === Wire.varint ? this.#received?.texts[reader.uint32()] : readString(reader);
    if (text === undefined) throw malformed("it names a string that the session does not have");
    return (tag & 7) === Wire.varint ? text : (this.#received?.add(text) ?? text);
  }
}
