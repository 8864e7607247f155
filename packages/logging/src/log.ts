import { type MessageVersion, toError } from "@indigojs/core";
import { ConsoleLog } from "./console.ts";
import type { Entry, Recorder } from "./entry.ts";
import { LogFile } from "./file.ts";
import { maskFor } from "./mask.ts";
import { RecordFormat } from "./record.ts";
import { Renderer, type RenderSettings } from "./render.ts";
import { fileOf, type LoggingOptions } from "./settings.ts";

let origin = performance.timeOrigin;

function now(): number {
  const elapsed = performance.now();
  const wall = Date.now();
  // The precise clock stands still while a machine sleeps, and does not follow when the system's clock is set.
  // The second reading is for a process that was preempted between the other two.
  if (origin + elapsed > wall + 2 || (origin + elapsed < wall - 2 && origin + performance.now() < wall - 2))
    origin = wall + 0.5 - elapsed;
  return origin + elapsed;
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
    try {
      this.#console?.note(text);
    } catch (thrown) {
      this.#warn(thrown);
    }
  }

  /** @param version That of the stack's encoder, in which every message goes out. */
  recorder(version: MessageVersion): Recorder {
    const { send = true, receive = true, maxMessages = Infinity, mode, name } = this.#options;
    const [file, console, format] = [this.#file, this.#console, new RecordFormat(name)];
    const renderer = new Renderer(version, this.#render);
    const showsXml = file !== undefined || (console !== undefined && mode !== "line");
    return (direction, message, place, exchange) => {
      if (!(direction === "Send" ? send : receive) || this.#count > maxMessages) return;
      if (++this.#count > maxMessages) {
        process.emitWarning(`Logging has stopped after ${maxMessages} messages. Raise maxMessages to log more.`);
        return;
      }
      try {
        const time = now();
        const xml = showsXml ? renderer.render(message) : "";
        const entry: Entry = { place, direction, message, exchange, time, xml };
        file?.write(format.line(entry, file.nextSerial()));
        console?.write(entry);
      } catch (thrown) {
        this.#warn(thrown);
      }
    };
  }

  #warn(thrown: unknown): void {
    if (!this.#warned) process.emitWarning(`A message could not be logged: ${toError(thrown).message}`);
    this.#warned = true;
  }
}
