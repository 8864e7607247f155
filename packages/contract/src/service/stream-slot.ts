import { type BodyType, ByteStream, MessageBody, StreamedBody, type StreamPath } from "@indigojs/core";
import { sameName, type XmlName } from "@indigojs/xml";
import { mismatch, SerializationError, within } from "../errors.ts";
import { claimSource, StreamType } from "../types/binary.ts";
import { DataContract } from "../types/data-contract.ts";
import type { Field } from "../types/field.ts";

type Parts = Record<string, unknown>;

const CHUNK = 48 * 1024;

/** The place of a message's stream, when it has one that can flow: the only one, and last. */
export class StreamSlot {
  readonly path: StreamPath;
  readonly #keys: readonly string[];

  private constructor(wrapper: XmlName | undefined, fields: readonly Field[]) {
    this.path = [...(wrapper ? [wrapper] : []), ...fields.map((field) => field.name)];
    this.#keys = fields.map((field) => field.key);
  }

  static of({
    wrapper,
    body,
    use,
  }: {
    readonly wrapper: XmlName | undefined;
    readonly body: readonly Field[];
    readonly use: string;
  }): StreamSlot | undefined {
    const [only] = body;
    const nested = !wrapper && body.length === 1 && only?.type instanceof DataContract ? only.type : undefined;
    const fields = nested?.fields ?? body;
    const last = fields.at(-1);
    const streams = fields.filter((field) => field.type instanceof StreamType);
    if (last === undefined || streams.length !== 1 || streams[0] !== last) return undefined;
    if (use !== "literal" || last.role !== "element" || last.traits.repeated || nested?.derived.length)
      return undefined;
    return new StreamSlot(wrapper, nested ? [only as Field, last] : [last]);
  }

  /** A body whose stream has begun to flow, or `undefined` when the parts hold none. */
  open(format: BodyType<Parts>, parts: Parts): StreamedBody | undefined {
    const source = this.#keys.reduce<unknown>((holder, key) => (holder as Parts | undefined)?.[key], parts);
    if (typeof source !== "object" || source === null) return undefined;
    if (!(source instanceof Uint8Array || Symbol.asyncIterator in source)) return undefined;
    claimSource(source);
    const { chunks, stop } = stoppable(source as AsyncIterable<unknown>);
    const stream = ByteStream.from(this.#copies(chunks), stop);
    return new StreamedBody(MessageBody.of(format, put(parts, this.#keys, stream)), stream);
  }

  /** Reads a received body into its parts, with the live stream among them. */
  read(format: BodyType<Parts>, { head, stream, path = [] }: StreamedBody): Parts {
    const same =
      path.length === this.path.length && this.path.every((name, index) => sameName(name, path[index] ?? name));
    if (!same) throw new SerializationError("has a stream where its contract has none");
    const parts = head.read(format);
    const given = this.#keys.reduce<unknown>((holder, key) => (holder as Parts | undefined)?.[key], parts);
    return given === null || given === undefined ? parts : put(parts, this.#keys, stream);
  }

  async *#copies(source: AsyncIterable<unknown> | Uint8Array): AsyncGenerator<Uint8Array> {
    for await (const chunk of source instanceof Uint8Array ? [source] : source) {
      if (!(chunk instanceof Uint8Array))
        throw within(this.#keys.at(-1) as string, mismatch("a stream of Uint8Array chunks", chunk));
      // A source may fill the same buffer again for its next chunk.
      for (let at = 0; at < chunk.length; at += CHUNK) yield Buffer.from(chunk.subarray(at, at + CHUNK));
    }
  }
}

// Leaving a loop stops a source only once it has given its next chunk. Streams can be stopped at once.
function stoppable(source: AsyncIterable<unknown>): { chunks: AsyncIterable<unknown>; stop(reason: Error): void } {
  if (source instanceof ByteStream) return { chunks: source, stop: (reason) => source.cancel(reason) };
  if (!(source instanceof ReadableStream))
    return { chunks: source, stop: () => (source as { destroy?(): void }).destroy?.() };
  const reader = source.getReader();
  const stop = (reason?: Error): void => void reader.cancel(reason).catch(() => undefined);
  async function* chunks(): AsyncGenerator<unknown> {
    try {
      for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
    } finally {
      stop();
    }
  }
  return { chunks: chunks(), stop };
}

function put(holder: Parts, [key = "", ...rest]: readonly string[], stream: ByteStream): Parts {
  return { ...holder, [key]: rest.length > 0 ? put(holder[key] as Parts, rest, stream) : stream };
}
