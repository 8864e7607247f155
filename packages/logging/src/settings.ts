import { ConfigurationError, defineOptions, type OptionsDefinition, option } from "@indigojs/core";

/**
 * A log file and its rotation.
 *
 * @example
 * ```ts
 * logging({ file: { path: "orders.svclog", maxSize: 16 * 1024 * 1024, maxFiles: 10 } });
 * ```
 */
export interface LogFileOptions {
  /** The file's path. Missing folders are created. */
  readonly path: string;
  /** The size in bytes at which the file is renamed to `path.1`, `path.1` to `path.2`, and so on. Default 64 MiB. */
  readonly maxSize?: number | undefined;
  /** How many files to keep, including the current one. Default 5. */
  readonly maxFiles?: number | undefined;
}

/** The options of `logging()` and `withLogging()`. */
export interface LoggingOptions {
  /**
   * How much of each message to log. `"message"`, the default, logs all of it. `"headers"` omits bodies, except faults.
   * `"line"` prints one line per message on the console, and acts as `"headers"` in a file.
   */
  readonly mode?: "message" | "headers" | "line" | undefined;
  /** Whether to log outgoing messages. Default true. */
  readonly send?: boolean | undefined;
  /** Whether to log incoming messages. Default true. */
  readonly receive?: boolean | undefined;
  /** Whether the console also shows each message's address, session, peer, caller and trace id. Default false. */
  readonly details?: boolean | undefined;
  /** Whether the console output has colour. Default: true on a terminal, unless `NO_COLOR` is set. */
  readonly color?: boolean | undefined;
  /** True to write to standard output, or the stream to write to. Default: true, unless `file` is set. */
  readonly console?: boolean | NodeJS.WritableStream | undefined;
  /** The file to write to, in the XML format that `indigo trace` reads. Several processes can share one file. */
  readonly file?: string | LogFileOptions | undefined;
  /** The name of this process in the log. Default: the name of the main script. */
  readonly name?: string | undefined;
  /**
   * Additional elements and attributes whose values are replaced by `***`, each as `name` or `{namespace}name`.
   * False turns masking off, even for passwords.
   */
  readonly mask?: readonly string[] | false | undefined;
  /** The number of characters at which a message is truncated. Default 262,144. */
  readonly maxMessageSize?: number | undefined;
  /** The number of messages after which logging stops, with a process warning. Default: no limit. */
  readonly maxMessages?: number | undefined;
}

export const loggingOptions: OptionsDefinition<LoggingOptions> = defineOptions({
  mode: option.oneOf("message", "headers", "line"),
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
  const { mask = [] } = options;
  if (mask !== false && !(Array.isArray(mask) && mask.every((name) => typeof name === "string")))
    throw new ConfigurationError('The mask of logging() is a list of names, such as ["CardNumber"], or false.');
  const file = fileOf(options);
  if (file === undefined) return;
  LOG_FILE_OPTIONS(file, "file", "logging()");
  if (typeof file?.path !== "string" || file.path === "")
    throw new ConfigurationError('The file of logging() is a path, such as "messages.svclog", or { path }.');
}
