// Calls into the system's libraries, through the optional package koffi.
import { CommunicationError, ConfigurationError, optionalModule } from "@indigojs/core";

/** A function of a library. */
export type Native = ((...args: unknown[]) => number) & { async(...args: unknown[]): void };

/** As much of koffi as is used, since its own types may not be installed. */
export interface Koffi {
  config(settings: object): void;
  load(file: string): { func(...declaration: unknown[]): Native };
  struct(members: object): unknown;
  array(type: unknown, length: number, hint?: string): unknown;
  pointer(type: unknown): unknown;
  inout(type: unknown): unknown;
  address(bytes: Uint8Array): bigint;
  decode<T>(pointer: unknown, type: unknown, length?: number): T;
  view(pointer: unknown, length: number): ArrayBuffer;
}

/** @param feature What needs it, for the error. */
export function loadKoffi(feature: string): Koffi {
  let koffi: Koffi;
  try {
    koffi = optionalModule("koffi", import.meta.url) as Koffi;
  } catch (cause) {
    throw new ConfigurationError(
      `${feature} needs the optional package koffi, which is not installed or cannot run here.`,
      { cause },
    );
  }
  try {
    // A DNS lookup inside a library needs more stack than koffi gives.
    koffi.config({ async_stack_size: 1024 * 1024 });
  } catch {
    // The program has used koffi already, and its settings stand.
  }
  return koffi;
}

const MAX_WAITING = 4096;

/** Makes calls that may wait for a server on another thread, one at a time, so that they cannot take all of Node's. */
export class Lane {
  readonly #server: string;
  #last: Promise<void> = Promise.resolve();
  #waiting = 0;

  /** @param server What the calls wait for, for the error. */
  constructor(server: string) {
    this.#server = server;
  }

  async call(native: Native, ...args: unknown[]): Promise<number> {
    if (this.#waiting >= MAX_WAITING)
      throw new CommunicationError(
        "SERVER_TOO_BUSY",
        `${MAX_WAITING} logins are waiting already. Check that ${this.#server} answers.`,
      );
    this.#waiting++;
    const run = (): Promise<number> =>
      new Promise((resolve, reject) => {
        native.async(...args, (error: unknown, status: number) => (error ? reject(error) : resolve(status)));
      });
    const result = this.#last.then(run);
    const leave = (): void => void this.#waiting--;
    this.#last = result.then(leave, leave);
    return result;
  }
}
