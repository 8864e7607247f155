import { deepEqual, ok } from "node:assert/strict";
import {
  ByteStream,
  type EncoderElement,
  Message,
  MessageBody,
  type MessageEncoder,
  parseContentType,
  StreamedBody,
} from "@indigojs/core";
import { XmlName } from "@indigojs/xml";
import { type ConformanceCheck, failsWith } from "./check.ts";

type Streaming = Required<Pick<MessageEncoder, "encodeStreamed" | "decodeStreamed">>;

const [FILE, NAME, DATA] = ["file", "name", "data"].map((name) => new XmlName(name, "urn:conformance")) as [
  XmlName,
  XmlName,
  XmlName,
];
const CHUNKS = ["\r\n--", "a", "<&>é\0", "-\r", "\n".repeat(40), "\r"].map((text) => Buffer.from(text));
const READING = { paths: [[FILE, DATA]], maxMessageSize: 1 << 20, maxStreamSize: Infinity };

async function* each(chunks: readonly Uint8Array[]): AsyncGenerator<Uint8Array> {
  for (const chunk of chunks) {
    // Lets the reader take each by itself.
    await new Promise(setImmediate);
    yield chunk;
  }
}

async function collect(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  return ByteStream.from(chunks).readAll(Infinity);
}

/** The checks of an encoder that says it streams. */
export function streamedChecks(element: EncoderElement): ConformanceCheck[] {
  const create = (): Streaming => element.createEncoder() as Streaming;
  const encode = async (): Promise<{ bytes: Buffer; read(pieces: Uint8Array[]): Promise<[string, Buffer]> }> => {
    const stream = ByteStream.from(each(CHUNKS));
    const head = MessageBody.from((writer) => {
      writer.startElement(FILE);
      writer.startElement(NAME);
      writer.text("é>");
      writer.endElement();
      writer.startElement(DATA);
      writer.stream(stream);
      writer.endElement();
      writer.endElement();
    });
    const { chunks, contentType } = create().encodeStreamed(new Message({ body: new StreamedBody(head, stream) }));
    const read = async (pieces: Uint8Array[]): Promise<[string, Buffer]> => {
      const { body } = await create().decodeStreamed(
        ByteStream.from(each(pieces)),
        parseContentType(contentType),
        READING,
      );
      const [name = "", data = ""] =
        (body instanceof StreamedBody ? body.head : body)
          .elements()[0]
          ?.elements()
          .map(({ text }) => text) ?? [];
      return [name, body instanceof StreamedBody ? await collect(body.stream) : Buffer.from(data, "base64")];
    };
    return { bytes: await collect(chunks), read };
  };
  const checks = {
    async "reads the same stream wherever the bytes are split"(): Promise<void> {
      const { bytes, read } = await encode();
      const expected = ["é>", Buffer.concat(CHUNKS)];
      deepEqual(await read(Array.from(bytes, (byte) => Uint8Array.of(byte))), expected);
      for (let at = 1; at < bytes.length; at++)
        deepEqual(await read([bytes.subarray(0, at), bytes.subarray(at)]), expected);
    },
    async "refuses a message that is cut anywhere"(): Promise<void> {
      const { bytes, read } = await encode();
      ok(bytes.length > 50);
      for (let at = 1; at < bytes.length; at++) {
        const outcome = read([bytes.subarray(0, at)]);
        // A message may end in bytes that carry nothing, such as a line end or a checksum.
        if (at < bytes.length - 20) await failsWith(outcome);
        else
          await outcome.then(
            ([, data]) => deepEqual(data, Buffer.concat(CHUNKS)),
            () => failsWith(outcome),
          );
      }
    },
  };
  return Object.entries(checks).map(([name, run]) => ({ name: `streamed: ${name}`, run }));
}
