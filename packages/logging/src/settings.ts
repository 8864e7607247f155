import { ConfigurationError, defineOptions, type OptionsDefinition, option } from "@indigojs/core";

/** A log file, and when to begin another. */
export interface LogFileOptions {
  readonly path: string;
  /** The size in bytes at which it is renamed to `path.1`, and the older ones move up. Default 64 MiB. */
  readonly maxSize?: number | undefined;
  /** The files that are kept, the present one included. Default 5. */
  readonly maxFiles?: number | undefined;
}

/** The options of `logging()`. */
export interface LoggingOptions {
  /** How much of each message is shown: all of it (the default), its headers, or on the console one line. */
  readonly mode?: "message" | "headers" | "line" | undefined;
  /** False leaves out what is sent. */
  readonly send?: boolean | undefined;
  /** False leaves out what is received. */
  readonly receive?: boolean | undefined;
  /** On the console, adds the address, the session, the peer, the caller and the trace id to each heading. */
  readonly details?: boolean | undefined;
  /** By default, on when the console is a terminal and `NO_COLOR` is not set. */
  readonly color?: boolean | undefined;
  /** Whether to write to standard output, or another stream to write to. Default: true unless there is a `file`. */
  readonly console?: boolean | NodeJS.WritableStream | undefined;
  /** Writes `MessageTraceRecord` XML, which `indigo trace` shows. Processes may share a file. */
  readonly file?: string | LogFileOptions | undefined;
  /** What the log calls this party. Default: the name of the program. */
  readonly name?: string | undefined;
  /** More elements and attributes to mask, as `name` or `{namespace}name`. False masks nothing, not even passwords. */
  readonly mask?: readonly string[] | false | undefined;
  /** The characters of one message after which the rest is left out. Default 262,144. */
  readonly maxMessageSize?: number | undefined;
  /** The messages after which logging stops. By default there is no limit. */
  readonly maxMessages?: number | undefined;
}

export const loggingOptions: OptionsDefinition<LoggingOptions> = defineOptions({
  mode: option.any,
  send: option.flag,
  receive: option.flag,
  details: option.flag,
  color: option.flag,
  console: option.any,
  file: option.any,
  name: option.any,
  mask: option.any,
  maxMessageSize: option.positive,
  maxMessages: option.positive,
});

export function fileOf({ file }: LoggingOptions): LogFileOptions | undefined {
  return typeof file === "string" ? { path: file } : file;
}

const LOG_FILE_OPTIONS = defineOptions<LogFileOptions>({
  path: option.any,
  maxSize: option.positive,
  maxFiles: option.positive,
});

export function checkOptions(options: LoggingOptions): void {
  loggingOptions.check("logging()", options);
  const { mode = "message", mask = [] } = options;
  if (!["message", "headers", "line"].includes(mode))
    throw new ConfigurationError(`The mode of logging() is "message", "headers" or "line", not "${mode}".`);
  if (mask !== false && !(Array.isArray(mask) && mask.every((name) => typeof name === "string")))
    throw new ConfigurationError('The mask of logging() is a list of names, such as ["CardNumber"], or false.');
  const file = fileOf(options);
  if (file === undefined) return;
  LOG_FILE_OPTIONS(file, "file", "logging()");
  if (typeof file?.path !== "string" || file.path === "")
    throw new ConfigurationError('The file of logging() is a path, such as "messages.svclog", or { path }.');
}
