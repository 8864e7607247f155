// A stream in text XML is one run of base64. It passes the XML parser by, which would hold all of it.
import {
  type ByteStream,
  checkTail,
  cutShort,
  type Message,
  type StreamReading,
  type StreamSyntax,
  seekStream,
} from "@indigojs/core";
import {
  asBuffer,
  decodeXmlText,
  parseBase64,
  TextXmlReader,
  TextXmlWriter,
  XmlError,
  type XmlLimits,
} from "@indigojs/xml";

const [OPEN, CLOSE] = Buffer.from("<>") as unknown as [number, number];
const MAX_REFERENCE = 16;

/** Writes a document that has a live stream in it. */
export class StreamingTextWriter extends TextXmlWriter {
  readonly #streams: { readonly at: number; readonly source: AsyncIterable<Uint8Array> }[] = [];

  override stream(source: AsyncIterable<Uint8Array>): void {
    this.plain("");
    this.#streams.push({ at: this.size, source });
  }

  /** The document in pieces, with its streams read as it goes. */
  async *chunks(): AsyncGenerator<Uint8Array> {
    const written = this.toBytes();
    let done = 0;
    for (const { at, source } of this.#streams) {
      yield written.subarray(done, at);
      done = at;
      let held: Buffer = Buffer.alloc(0);
      for await (const chunk of source) {
        const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : asBuffer(chunk);
        const whole = bytes.length - (bytes.length % 3);
        held = bytes.subarray(whole);
        if (whole > 0) yield Buffer.from(bytes.toString("base64", 0, whole), "latin1");
      }
      if (held.length > 0) yield Buffer.from(held.toString("base64"));
    }
    yield written.subarray(done);
  }
}

/** Decodes base64 that is cut anywhere. */
class Base64Decoder {
  #held = "";
  #padded = false;

  write(bytes: Buffer, last: boolean): Uint8Array {
    let text = this.#held + bytes.toString("latin1");
    if (!last && !this.#padded && !text.includes("-") && !text.includes("_")) {
      // Node skips what is not base64, so the size of its result tells whether there was any.
      const whole = text.length - (text.length % 4);
      const decoded = Buffer.from(text.slice(0, whole), "base64");
      if (decoded.length === (whole / 4) * 3) {
        this.#held = text.slice(whole);
        return decoded;
      }
    }
    text = text.replace(/[ \t\r\n]+|&#(?:x0*(?:[9aAdD]|20)|0*(?:9|1[03]|32));/g, "");
    const reference = last ? -1 : text.indexOf("&", Math.max(0, text.length - MAX_REFERENCE));
    const digits = reference < 0 ? text.length : reference;
    const whole = last ? digits : digits - (digits % 4);
    if (this.#padded && whole > 0) throw new XmlError("The text is not valid base64.");
    this.#padded ||= text[whole - 1] === "=";
    this.#held = text.slice(whole);
    return parseBase64(text.slice(0, whole));
  }
}

async function* base64Content(input: ByteStream): AsyncGenerator<Uint8Array> {
  const decoder = new Base64Decoder();
  for (let end = -1; end < 0; ) {
    const chunk = await input.read();
    if (chunk === undefined) throw cutShort();
    end = chunk.indexOf(OPEN);
    if (end >= 0) input.unshift(chunk.subarray(end));
    yield decoder.write(end < 0 ? chunk : chunk.subarray(0, end), end >= 0);
  }
}

/** Finds the stream in a message that is in UTF-8. Any other is read whole. */
export function textSyntax(
  charset: string | undefined,
  limits: XmlLimits,
  { paths, maxMessageSize }: StreamReading,
  decode: (bytes: Buffer) => Message,
): StreamSyntax {
  return {
    decode,
    split(head) {
      const usable = head.subarray(0, head.lastIndexOf(CLOSE) + 1);
      if (head.subarray(0, 4).includes(0)) return "whole";
      const text = decodeXmlText(usable, charset);
      const reader = new TextXmlReader(text, limits);
      const found = seekStream(reader, paths);
      if (found === undefined || text[reader.offset - 2] === "/") return "whole";
      const before = Buffer.from(text.slice(0, reader.offset));
      const mark = head[0] === 0xef ? 3 : 0;
      const start = head.subarray(0, mark + before.length);
      if (!before.equals(start.subarray(mark))) return "whole";
      return {
        message: decode(Buffer.concat([start, Buffer.from(found.open.map((name) => `</${name}>`).join(""))])),
        path: found.path,
        rest: head.subarray(start.length),
        async *content(input) {
          yield* base64Content(input);
          const rest = Buffer.concat([start, await input.readAll(maxMessageSize)]);
          checkTail(new TextXmlReader(rest, { ...limits, charset }), found.path);
        },
      };
    },
  };
}
