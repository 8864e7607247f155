import { parseContentType, StreamedBody } from "@indigojs/core";
import {
  ByteStream,
  binaryEncoder,
  type EncoderElement,
  IndigoError,
  type Message,
  mtomEncoder,
  protobufEncoder,
  textEncoder,
} from "indigojs";
import { joinParts, piecesOf, splitParts, type Target } from "../target.ts";
import { FORMATS, messages } from "./messages.ts";

const LIMIT = 1 << 20;
const READING = {
  paths: [...FORMATS.values()].flatMap(({ streamPath }) => (streamPath ? [streamPath] : [])),
  maxMessageSize: LIMIT,
  maxStreamSize: LIMIT,
};

// Does what a service, a router and a log would do with a message.
function use(message: Message, element: EncoderElement): void {
  const uses = [
    () => FORMATS.get(message.headers.action)?.fromMessage(message),
    () => [...message.headers].map((header) => header.element),
    () => element.createEncoder().encode(message),
    () => message.toString(),
  ];
  for (const each of uses) {
    try {
      each();
    } catch (thrown) {
      if (!(thrown instanceof IndigoError)) throw thrown;
    }
  }
}

/** An input's first byte chooses the element, and whether it reads one message, a session's or a streamed one. */
async function targetOf(textual: number, ...elements: EncoderElement[]): Promise<Target> {
  const all = await messages();
  const seeds = elements.flatMap((element, index) =>
    (element.streams ? [0, 1, 2] : [0, 1]).flatMap((mode) =>
      all.map((message) => {
        const encoder = element.createEncoder({ session: mode === 1 });
        const encoded = Array.from({ length: mode === 1 ? 2 : 1 }, () => encoder.encode(message));
        const parts = encoded.flatMap(({ bytes, contentType }) => [Buffer.from(contentType), bytes]);
        return Buffer.concat([Buffer.of(index * 3 + mode), joinParts(parts)]);
      }),
    ),
  );
  return {
    seeds,
    textual,
    async run(input) {
      const choice = (input[0] ?? 0) % (3 * elements.length);
      const element = elements[Math.floor(choice / 3)] as EncoderElement;
      const encoder = element.createEncoder({ session: choice % 3 === 1, maxMessageSize: LIMIT });
      for (const parts = splitParts(input.subarray(1)); parts.length > 1; ) {
        const [header, bytes] = parts.splice(0, 2) as [Buffer, Buffer];
        const type = parseContentType(header.toString("latin1"));
        if (!encoder.accepts(type)) return;
        if (choice % 3 !== 2 || !element.streams) use(encoder.decode(bytes, type), element);
        else {
          const pieces = async function* () {
            yield* piecesOf(bytes);
          };
          const message = (await encoder.decodeStreamed?.(ByteStream.from(pieces()), type, READING)) as Message;
          if (message.body instanceof StreamedBody) await message.body.stream.readAll(LIMIT);
          else use(message, element);
        }
      }
    },
  };
}

export const text = (): Promise<Target> =>
  targetOf(7, textEncoder(), textEncoder({ soap: "1.1", addressing: "2004/08" }));
export const binary = (): Promise<Target> => targetOf(0, binaryEncoder());
export const mime = (): Promise<Target> => targetOf(3, mtomEncoder());
export const protobuf = (): Promise<Target> => targetOf(1, protobufEncoder());
