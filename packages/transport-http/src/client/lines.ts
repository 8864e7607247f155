import type { Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import { AbortError, CommunicationError } from "@indigojs/core";
import type { HttpConnection } from "@indigojs/core/security";
import type { Origin } from "./origin.ts";
import type { Pooled } from "./pools.ts";

/** Makes the origin of a line. It must hold one connection at most, and refuse one for which `inspect` has an error. */
type OriginMaker = (inspect: (socket: Socket) => Error | undefined) => Origin;

/** One connection at a time to a server, which one request has to itself for all the legs of its authentication. */
class Line {
  readonly origin: Origin;
  #connection: HttpConnection | undefined;
  #promised: Uint8Array | undefined;

  constructor(make: OriginMaker) {
    this.origin = make((socket) => this.#inspect(socket));
  }

  /** The present connection. Should it be replaced before the next leg, the new one must have the same certificate. */
  pin(): HttpConnection | undefined {
    this.#promised = this.#connection?.certificate;
    return this.#connection;
  }

  #inspect(socket: Socket): Error | undefined {
    const certificate: Buffer | undefined = (socket as TLSSocket).getPeerCertificate?.()?.raw;
    if (this.#promised && !certificate?.equals(this.#promised))
      return new CommunicationError(
        "CONNECTION_FAILED",
        "The service's certificate changed during authentication. Try again.",
      );
    const connection = { certificate };
    this.#connection = connection;
    socket.once("close", () => {
      if (this.#connection === connection) this.#connection = undefined;
    });
    return undefined;
  }
}

/** The lines to one server. */
export class Lines implements Pooled {
  readonly #make: OriginMaker;
  readonly #max: number;
  readonly #all: Line[] = [];
  readonly #idle: Line[] = [];
  readonly #waiting = new Set<(line: Line) => void>();

  constructor(make: OriginMaker, max: number) {
    this.#make = make;
    this.#max = max;
  }

  get isSpent(): boolean {
    return this.#all.every(({ origin }) => origin.isSpent);
  }

  // A request needs its line again for the next leg.
  retire(): boolean {
    if (this.#idle.length < this.#all.length) return false;
    this.destroy(new AbortError("The connection was idle."));
    return true;
  }

  /** Gives a line, which must be given back. While it waits for one, `call.exchange.cancel()` ends the wait. */
  async take(call: { exchange?: { cancel(error: Error): void } | undefined }): Promise<Line> {
    const idle = this.#idle.pop();
    if (idle) return idle;
    if (this.#all.length < this.#max) {
      const line = new Line(this.#make);
      this.#all.push(line);
      return line;
    }
    return new Promise((resolve, reject) => {
      this.#waiting.add(resolve);
      call.exchange = { cancel: (error) => this.#waiting.delete(resolve) && reject(error) };
    });
  }

  give(line: Line): void {
    const [next] = this.#waiting;
    if (next && this.#waiting.delete(next)) next(line);
    else this.#idle.push(line);
  }

  /** Takes back a line whose connection must not be used again. */
  replace(line: Line): void {
    line.origin.destroy(new AbortError("The connection was given up."));
    const fresh = new Line(this.#make);
    this.#all[this.#all.indexOf(line)] = fresh;
    this.give(fresh);
  }

  destroy(reason: Error): void {
    for (const { origin } of this.#all) origin.destroy(reason);
  }
}
