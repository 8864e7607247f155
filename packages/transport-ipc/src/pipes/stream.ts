import { Duplex } from "node:stream";
import { toError } from "@indigojs/core";
import { begin, hasFailed, reconsider } from "./completions.ts";
import { type Handle, lastError, win32 } from "./win32.ts";

const READ_SIZE = 32 * 1024;
const RETRY_MS = 10;
// The rest of a message that did not fit comes with the next read.
const BUFFER_OVERFLOW = 0x80000005;
const BROKEN_PIPE = 109;

type Done = (error?: Error | null) => void;

/**
 * One end of a pipe of messages, as a stream of bytes. Node's own pipes will not do: WCF's clients refuse a pipe of
 * bytes, and WCF ends its side with an empty message and then waits for the peer's.
 */
export class PipeStream extends Duplex {
  connecting = true;
  referenced = true;
  readonly #open: () => Handle | undefined;
  #handle: Handle | undefined;

  /** @param open Returns the handle, or nothing while the pipe is busy. */
  constructor(open: () => Handle | undefined) {
    super({ allowHalfOpen: false });
    this.#open = open;
  }

  ref(): this {
    return this.#keepAlive(true);
  }

  unref(): this {
    return this.#keepAlive(false);
  }

  override _construct(done: Done): void {
    try {
      this.#handle = this.#open();
    } catch (thrown) {
      done(toError(thrown));
      return;
    }
    if (this.#handle === undefined && !this.destroyed) {
      setTimeout(() => this._construct(done), RETRY_MS);
      return;
    }
    this.connecting = false;
    if (!this.destroyed) this.emit("connect");
    done();
  }

  override _read(): void {
    if (this.#handle === undefined) return;
    const error = begin(
      this,
      READ_SIZE,
      (overlapped, buffer) => win32().ReadFile(this.#handle, buffer, READ_SIZE, null, overlapped),
      ({ status, data }) => {
        const isData = (status === 0 || status === BUFFER_OVERFLOW) && data.length > 0;
        if (!this.destroyed) this.push(isData ? data : null);
      },
    );
    if (hasFailed(error)) this.push(null);
  }

  override _writev(pieces: { chunk: Buffer }[], done: Done): void {
    const data = pieces.length === 1 ? (pieces[0]?.chunk as Buffer) : Buffer.concat(pieces.map(({ chunk }) => chunk));
    if (data.length > 0) this.#send(data, done);
    else done();
  }

  override _final(done: Done): void {
    // The peer may have gone without waiting for this.
    this.#send(Buffer.alloc(0), () => done());
  }

  override _destroy(error: Error | null, done: Done): void {
    if (this.#handle !== undefined) win32().CloseHandle(this.#handle);
    this.#handle = undefined;
    done(error);
  }

  // A write that fits the pipe is done at once, so that the next still goes out when destroy() follows in this tick.
  #send(data: Buffer, done: Done): void {
    const error = begin(
      this,
      0,
      (overlapped) => win32().WriteFile(this.#handle, data, data.length, null, overlapped),
      ({ status }) => error !== 0 && done(status === 0 ? null : lastError("WriteFile", BROKEN_PIPE)),
    );
    if (error === 0 || hasFailed(error)) done(error === 0 ? null : lastError("WriteFile", error));
  }

  #keepAlive(referenced: boolean): this {
    this.referenced = referenced;
    reconsider();
    return this;
  }
}
