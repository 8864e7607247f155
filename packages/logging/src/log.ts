import { type MessageVersion, toError } from "@indigojs/core";
import { ConsoleLog } from "./console.ts";
import type { Entry, Recorder } from "./entry.ts";
import { LogFile, recordOf } from "./file.ts";
import { maskFor } from "./mask.ts";
import { type RenderSettings, renderMessage } from "./render.ts";
import { fileOf, type LoggingOptions } from "./settings.ts";

// The precise clock stands still while a machine sleeps, and is not set right afterwards.
function now(): number {
  const precise = performance.timeOrigin + performance.now();
  const wall = Date.now();
  return Math.abs(precise - wall) < 2 ? precise : wall;
}

/** The outputs of one `logging()`. */
export class Log {
  readonly #options: LoggingOptions;
  readonly #render: RenderSettings;
  readonly #console: ConsoleLog | undefined;
  readonly #file: LogFile | undefined;
  #count = 0;
  #warned = false;

  constructor(options: LoggingOptions) {
    const file = fileOf(options);
    const { mode = "message", maxMessageSize = 262_144 } = options;
    this.#options = options;
    this.#render = { mask: maskFor(options.mask), maxMessageSize, body: mode === "message" };
    this.#console = (options.console ?? file === undefined) ? new ConsoleLog(options) : undefined;
    this.#file = file && LogFile.at(file);
  }

  note(text: string): void {
    this.#guarded(() => this.#console?.note(text));
  }

  /** @param version That of the stack's encoder, in which every message goes out. */
  recorder(version: MessageVersion): Recorder {
    const { send = true, receive = true, maxMessages = Infinity, name } = this.#options;
    return (direction, message, place) => {
      if (!(direction === "Send" ? send : receive) || this.#count > maxMessages) return;
      if (++this.#count > maxMessages) {
        process.emitWarning(`Logging has stopped after ${maxMessages} messages. Raise maxMessages to log more.`);
        return;
      }
      let xml: string | undefined;
      const entry: Entry = {
        ...place,
        direction,
        message,
        time: now(),
        xml: () => (xml ??= renderMessage(message, version, this.#render)),
      };
      this.#guarded(() => this.#file?.write(recordOf(entry, name)));
      this.#guarded(() => this.#console?.write(entry));
    };
  }

  #guarded(write: () => void): void {
    try {
      write();
    } catch (thrown) {
      if (!this.#warned) process.emitWarning(`A message could not be logged: ${toError(thrown).message}`);
      this.#warned = true;
    }
  }
}
