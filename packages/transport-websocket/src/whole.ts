import type { Duplex } from "node:stream";
import { Inlet, type MessageEncoder } from "@indigojs/core";
import type { HalfClosingSocket } from "./socket.ts";

// Of a frame from a client, with its mask.
const CONTROL_HEADER = 6;

/** What a {@link WholeReceiver} needs of its session. */
interface Taker {
  readonly isService: boolean;
  readonly decoder: MessageEncoder;
  take(bytes: Buffer): void;
  /** Returns a promise while the session has no room for another message. */
  space(): Promise<void> | undefined;
  fault(error: Error): void;
}

/** Receives whole messages, and stops reading while the session, or on a service the memory budget, has no room. */
export class WholeReceiver {
  readonly #socket: HalfClosingSocket;
  readonly #taker: Taker;
  readonly #inlet: Inlet | undefined;
  // `ws` gives all the messages of a chunk, paused or not. They wait here undecoded, as does whatever comes behind them.
  #line: (Buffer | (() => unknown))[] = [];
  #partial = 0;
  #blocked = false;
  #closed = false;

  constructor(socket: HalfClosingSocket, stream: Duplex, taker: Taker) {
    const inlet = taker.isService ? new Inlet(taker.fault) : undefined;
    this.#socket = socket;
    this.#taker = taker;
    this.#inlet = inlet;
    socket.on("message", (data) => {
      if (this.#closed) return;
      this.#partial = 0;
      this.#line.push(data as Buffer);
      this.#pump();
    });
    if (inlet === undefined) return;
    // `ws` does not say how much of a message it holds, so the bytes are counted on their way in.
    stream.prependListener("data", (chunk: Buffer) => {
      this.#partial += chunk.length;
    });
    stream.on("data", () => {
      if (this.#partial === 0 || this.#blocked || this.#closed || inlet.admits(this.#partial)) return;
      socket.pause();
      inlet.whenOpen(() => this.#goOn());
    });
    for (const control of ["ping", "pong"])
      socket.on(control, (data: Buffer) => {
        this.#partial = Math.max(0, this.#partial - CONTROL_HEADER - data.length);
      });
  }

  /** Runs something behind the messages that have come. */
  after(run: () => unknown): void {
    this.#line.push(run);
    this.#pump();
  }

  /** Drops what waits, for a session that has ended. */
  close(): void {
    this.#closed = true;
    this.#line = [];
    this.#inlet?.close();
  }

  #pump(): void {
    for (let next = this.#line[0]; next && !this.#blocked; next = this.#line[0]) {
      if (typeof next !== "function" && !this.#admits(next)) {
        this.#blocked = true;
        this.#socket.pause();
        return;
      }
      this.#line.shift();
      if (typeof next === "function") next();
      else this.#taker.take(next);
    }
  }

  #admits(bytes: Buffer): boolean {
    const inlet = this.#inlet;
    const space = this.#taker.space();
    if (space) {
      void space.then(() => this.#goOn());
    } else if (inlet?.admitsWhole(bytes, this.#taker.decoder) === false) inlet.whenOpen(() => this.#goOn());
    else {
      inlet?.done();
      return true;
    }
    return false;
  }

  #goOn(): void {
    this.#blocked = false;
    this.#pump();
    if (!this.#blocked) this.#socket.resume();
  }
}
