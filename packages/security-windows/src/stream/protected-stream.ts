import { Duplex } from "node:stream";
import { ProtocolError, toError } from "@indigojs/core";
import type { SecurityContext } from "@indigojs/spnego";

// MS-NNS 2.2.2 allows a frame of 64,560 bytes, with its signature. .NET writes a little more, and reads up to 64 KiB.
const MAX_WRITTEN = 64_000;
const MAX_READ = 65_536;

/** Signs or seals all that passes, in frames with a length in front. It owns its context and the stream below. */
export class ProtectedStream extends Duplex {
  readonly #inner: Duplex;
  readonly #context: SecurityContext;
  // Chunks are joined only once the frame that they belong to is whole.
  #chunks: Buffer[] = [];
  #held = 0;
  #needed = 4;

  constructor(inner: Duplex, context: SecurityContext) {
    super({ allowHalfOpen: false });
    this.#inner = inner;
    this.#context = context;
    inner.on("data", (chunk: Buffer) => this.#receive(chunk));
    inner.on("end", () => this.push(null));
    inner.on("error", (error) => this.destroy(error));
    // After an end in good order, what has arrived is still to be read.
    inner.on("close", () => inner.readableEnded || this.destroy());
  }

  override _read(): void {
    this.#inner.resume();
  }

  override _writev(pieces: { chunk: Buffer }[], done: (error?: Error | null) => void): void {
    const data = pieces.length === 1 ? (pieces[0]?.chunk as Buffer) : Buffer.concat(pieces.map(({ chunk }) => chunk));
    const frames: Buffer[] = [];
    try {
      for (let offset = 0; offset < data.length; offset += MAX_WRITTEN) {
        const token = this.#context.wrap(data.subarray(offset, offset + MAX_WRITTEN));
        const head = Buffer.allocUnsafe(4);
        head.writeUInt32LE(token.length);
        frames.push(head, token);
      }
    } catch (thrown) {
      done(toError(thrown));
      return;
    }
    // To wait for the socket only when it is full lets a write that is followed by destroy() still go out.
    if (!this.#inner.writable || this.#inner.write(Buffer.concat(frames))) done();
    else {
      const resume = (): void => {
        this.#inner.off("drain", resume).off("close", resume);
        done();
      };
      this.#inner.on("drain", resume).on("close", resume);
    }
  }

  override _final(done: () => void): void {
    this.#inner.end(() => done());
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#inner.destroy();
    this.#context.dispose();
    done(error);
  }

  #receive(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#held += chunk.length;
    if (this.#held < this.#needed) return;
    let bytes = this.#chunks.length === 1 ? chunk : Buffer.concat(this.#chunks);
    try {
      while (!this.destroyed) {
        this.#needed = 4 + (bytes.length >= 4 ? bytes.readUInt32LE() : 0);
        if (this.#needed > 4 + MAX_READ)
          throw new ProtocolError(
            `The peer sent a protected frame of ${this.#needed - 4} bytes; ${MAX_READ} are allowed.`,
          );
        if (bytes.length < this.#needed) break;
        const data = this.#context.unwrap(bytes.subarray(4, this.#needed));
        bytes = bytes.subarray(this.#needed);
        if (data.length > 0 && !this.push(data)) this.#inner.pause();
      }
    } catch (thrown) {
      this.destroy(toError(thrown));
    }
    this.#chunks = bytes.length > 0 ? [bytes] : [];
    this.#held = bytes.length;
  }
}
