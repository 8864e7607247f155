import { pipeline, type Transform } from "node:stream";
import { asBuffer, LimitError } from "@indigojs/xml";
import { startTimer } from "../channel/deadline.ts";
import { AbortError, StateError, TimeoutError, toError } from "../errors.ts";
import { ByteCollector } from "./byte-collector.ts";

/** The producer's side of a {@link ByteStream}. */
export interface ByteSource {
  /** Called when there is room again, after `push` returned `false`. */
  resume?(): void;
  /** Called when the reader cancels. It is not called after the producer has ended the stream. */
  cancel?(reason: Error): void;
  /** How long the reader waits for the next byte. Default: no limit. */
  readonly stallMs?: number | undefined;
}

const HIGH_WATER = 128 * 1024;
// A chunk takes memory beyond its bytes, so many tiny ones fill it too.
const CHUNK_COST = 64;
const WORTH_JOINING = 16 * 1024;

/**
 * A stream of bytes from one producer to one reader, with back-pressure. If it fails or is cancelled, the reader gets
 * an error, so it is never silently truncated.
 */
export class ByteStream implements AsyncIterable<Uint8Array> {
  /** When the reader last took bytes, by `performance.now()`. */
  readAt: number = performance.now();
  /** How many bytes the reader has taken. */
  bytesRead = 0;
  /** Resolves when the producer has finished. Some bytes may still be unread. */
  readonly settled: Promise<void>;
  readonly #source: ByteSource;
  #chunks: Buffer[] = [];
  #weight = 0;
  #paused = false;
  #ended = false;
  #begun = false;
  #cancelled = false;
  #failure: Error | undefined;
  #wake: (() => void) | undefined;
  #settle!: () => void;

  constructor(source: ByteSource = {}) {
    this.#source = source;
    this.settled = new Promise((resolve) => {
      this.#settle = resolve;
    });
  }

  /**
   * Creates a stream that reads slightly ahead from an iterable. `cancel` should stop an iterable that is waiting for a
   * chunk.
   */
  static from(chunks: AsyncIterable<Uint8Array>, cancel?: (reason: Error) => void): ByteStream {
    let resume: (() => void) | undefined;
    const stream = new ByteStream({
      resume: () => resume?.(),
      cancel(reason) {
        resume?.();
        cancel?.(reason);
      },
    });
    const pump = async (): Promise<void> => {
      for await (const chunk of chunks) {
        if (!stream.push(chunk))
          await new Promise<void>((resolve) => {
            resume = resolve;
          });
        if (stream.#ended) return;
      }
    };
    pump().then(
      () => stream.end(),
      (thrown) => stream.end(toError(thrown)),
    );
    return stream;
  }

  /** The error with which the producer ended the stream. Cancellation does not count as a failure. */
  get failure(): Error | undefined {
    return this.#cancelled ? undefined : this.#failure;
  }

  /** Whether iteration has started. */
  get begun(): boolean {
    return this.#begun;
  }

  /** Adds bytes, which must not be modified afterwards. If it returns `false`, the producer must wait for `resume`. */
  push(chunk: Uint8Array): boolean {
    if (this.#ended || chunk.length === 0) return true;
    this.#chunks.push(asBuffer(chunk));
    this.#weight += chunk.length + CHUNK_COST;
    this.#paused ||= this.#weight >= HIGH_WATER;
    this.#wake?.();
    return !this.#paused;
  }

  /** Ends the stream. The reader gets the remaining bytes, and then the end or the error. */
  end(error?: Error): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#failure = error;
    this.#wake?.();
    this.#settle();
  }

  /** Stops the producer, unless it has finished. Reading then fails with the reason. */
  cancel(reason: Error = new AbortError("The stream was cancelled before its end.")): void {
    if (this.#ended) return;
    this.#chunks = [];
    this.#cancelled = true;
    this.end(reason);
    this.#source.cancel?.(reason);
  }

  /** Resolves with the next chunk, or with `undefined` at the end. */
  async read(stallMs: number = this.#source.stallMs ?? Infinity): Promise<Buffer | undefined> {
    while (this.#chunks.length === 0) {
      if (this.#failure) throw this.#failure;
      if (this.#ended) return undefined;

      if (!(await this.#wait(stallMs)))
        this.cancel(
          new TimeoutError(`The stream received no data for ${stallMs} ms. Raise the binding's sendTimeoutMs.`),
        );
    }
    const first = this.#chunks[0] as Buffer;
    const taken = this.#chunks.splice(0, first.length < WORTH_JOINING ? this.#chunks.length : 1);
    const bytes = taken.length === 1 ? first : Buffer.concat(taken);
    this.#weight -= bytes.length + taken.length * CHUNK_COST;
    this.bytesRead += bytes.length;
    this.readAt = performance.now();
    if (this.#paused && this.#weight < HIGH_WATER / 2 && !this.#ended) {
      this.#paused = false;
      this.#source.resume?.();
    }
    return bytes;
  }

  /** Puts bytes back, to be read first. */
  unshift(bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.#chunks.unshift(bytes);
    this.bytesRead -= bytes.length;
    this.#weight += bytes.length + CHUNK_COST;
  }

  /** Reads the rest of the stream, up to `maxMessageSize` bytes. */
  async readAll(maxMessageSize: number): Promise<Buffer> {
    const all = new ByteCollector();
    for (let chunk = await this.read(); chunk; chunk = await this.read()) {
      if (all.size + chunk.length > maxMessageSize)
        throw new LimitError("The message's size in bytes", "maxMessageSize", maxMessageSize);
      all.add(chunk);
    }
    return all.bytes;
  }

  /** Waits up to `patienceMs` for the first bytes, and throws if the stream fails before they arrive. */
  async peek(patienceMs: number): Promise<void> {
    if (this.#chunks.length === 0 && !this.#ended) await this.#wait(patienceMs);
    if (this.#chunks.length === 0 && this.#failure) throw this.#failure;
  }

  [Symbol.asyncIterator](): AsyncIterator<Uint8Array> {
    if (this.#begun) throw new StateError("A stream can be read only once.");
    this.#begun = true;
    return {
      next: () => this.read().then((value) => (value ? { done: false, value } : { done: true, value })),
      return: async () => {
        this.cancel();
        return { done: true, value: undefined };
      },
    };
  }

  /** Resolves to `false` on timeout. */
  #wait(timeoutMs: number): Promise<boolean> {
    const earlier = this.#wake;
    return new Promise((resolve) => {
      const timer = startTimer(timeoutMs, () => resolve(false));
      this.#wake = () => {
        this.#wake = undefined;
        clearTimeout(timer);
        earlier?.();
        resolve(true);
      };
    });
  }
}

/** Pipes chunks through a Node transform, such as `createGunzip()`. `explain` converts the transform's own errors. */
export async function* through(
  chunks: AsyncIterable<Uint8Array>,
  transform: Transform,
  explain: (cause: Error) => Error = (cause) => cause,
): AsyncGenerator<Uint8Array> {
  try {
    yield* pipeline(chunks, transform, () => undefined);
  } catch (thrown) {
    const error: NodeJS.ErrnoException = toError(thrown);
    throw /^(Z_|ERR__ERROR_)/.test(error.code ?? "") ? explain(error) : error;
  }
}
