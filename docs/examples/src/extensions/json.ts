// An encoder, as a third party would write it. An element is an array of its name, its attributes and its content:
// ["s:Envelope", { "xmlns:s": "…" }, ["s:Body", {}, ["Add", { "xmlns": "…" }, ["n1", {}, "100"]]]]
import {
  type ConfigSections,
  type EncoderElement,
  type EnvelopeLimits,
  encodingConfig,
  type MessageEncoder,
  type MessageVersion,
  messageVersion,
  ProtocolError,
  readEnvelope,
  toError,
  writeEnvelope,
} from "@indigojs/core";
import {
  BaseXmlReader,
  BaseXmlWriter,
  isXmlName,
  type RawAttribute,
  type XmlLimits,
  type XmlName,
} from "@indigojs/xml";

export type JsonEncoderOptions = Partial<MessageVersion> & XmlLimits & EnvelopeLimits;

const CONTENT_TYPE = "application/soap+json";
const quote = (prefix: string, name: string): string => JSON.stringify(prefix ? `${prefix}:${name}` : name);

// The base class chooses prefixes and turns numbers, dates and bytes into text.
class JsonWriter extends BaseXmlWriter {
  json = "";
  #separator = "";

  text(value: string): void {
    this.#endStartTag();
    this.json += `,${JSON.stringify(value)}`;
  }

  protected writeStart(prefix: string, name: XmlName): void {
    this.#endStartTag();
    this.json += `${this.depth > 0 ? "," : ""}[${quote(prefix, name.localName)},{`;
    this.#separator = "";
  }

  protected writeDeclaration(prefix: string, namespace: string): void {
    this.#member(prefix ? quote("xmlns", prefix) : '"xmlns"', namespace);
  }

  protected writeAttribute(prefix: string, name: XmlName, value: string): void {
    this.#member(quote(prefix, name.localName), value);
  }

  protected writeEnd(): void {
    this.#endStartTag();
    this.json += "]";
  }

  #member(key: string, value: string): void {
    this.json += `${this.#separator}${key}:${JSON.stringify(value)}`;
    this.#separator = ",";
  }

  #endStartTag(): void {
    if (this.inStartTag) this.json += "}";
    this.inStartTag = false;
  }
}

// The base class resolves prefixes and enforces the limits.
class JsonReader extends BaseXmlReader {
  readonly #open: { readonly nodes: readonly unknown[]; index: number }[];

  constructor(root: unknown, limits: XmlLimits) {
    super(limits);
    this.#open = [{ nodes: [root], index: 0 }];
    this.next();
  }

  protected advance(): void {
    const level = this.#open.at(-1);
    const node = level?.nodes[level.index++];
    if (node === undefined) {
      this.#open.pop();
      this.kind = this.#open.length > 0 ? "end" : "eof";
    } else if (typeof node === "string") {
      this.kind = "text";
      this.value = node;
    } else if (Array.isArray(node) && typeof node[0] === "string" && typeof node[1] === "object" && node[1]) {
      this.#start(node[0], node[1]);
      this.#open.push({ nodes: node, index: 2 });
    } else throw this.malformed("a node is neither a string nor [name, attributes, …]");
  }

  #start(tag: string, members: object): void {
    this.enter();
    const attributes: RawAttribute[] = [];
    for (const [key, value] of Object.entries(members)) {
      if (typeof value !== "string") throw this.malformed(`an attribute of <${tag}> is not a string`);
      const [prefix, localName] = this.#split(key);
      if (key === "xmlns") this.declare("", value);
      else if (prefix === "xmlns") this.declare(localName, value);
      else attributes.push({ prefix, localName, namespace: "", value });
    }
    this.resolve(...this.#split(tag), attributes);
  }

  #split(name: string): [prefix: string, localName: string] {
    const colon = name.indexOf(":");
    const [prefix, localName] = [name.slice(0, Math.max(colon, 0)), name.slice(colon + 1)];
    if (isXmlName(localName) && (colon < 0 || isXmlName(prefix))) return [prefix, localName];
    throw this.malformed(`${JSON.stringify(name.slice(0, 80))} is not a name`);
  }
}

function parse(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch (cause) {
    throw new ProtocolError(`The message is not JSON in UTF-8: ${toError(cause).message}`, { cause });
  }
}

export function jsonEncoder(options: JsonEncoderOptions = {}): EncoderElement {
  const version = messageVersion(options.soap, options.addressing);
  const encoder: MessageEncoder = {
    messageVersion: version,
    contentType: CONTENT_TYPE,
    accepts: ({ mediaType }) => mediaType === CONTENT_TYPE,
    encode(message) {
      const writer = new JsonWriter();
      writeEnvelope(writer, message, version);
      return { bytes: Buffer.from(writer.json), contentType: CONTENT_TYPE };
    },
    decode(bytes) {
      const root = parse(bytes);
      return readEnvelope(() => new JsonReader(root, options), version, options);
    },
  };
  return {
    kind: "encoder",
    name: "jsonEncoder",
    messageVersion: version,
    // It keeps nothing between messages, so all connections can share it.
    createEncoder: () => encoder,
    withDefaultVersion: (preset) => jsonEncoder({ ...preset, ...options }),
  };
}

export const sections: ConfigSections = {
  elements: {
    jsonMessageEncoding: { shape: encodingConfig.shape, read: (reader) => jsonEncoder(encodingConfig.read(reader)) },
  },
};
