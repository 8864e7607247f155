import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { IndigoError, type Plugin, toError } from "@indigojs/core";

/** The input and output of a command. */
export interface Terminal {
  out(text: string): void;
  err(text: string): void;
  /** Reads all of standard input. */
  input(): Promise<string>;
  /** Resolves when the user asks a running command to stop. */
  interrupted(): Promise<void>;
}

/** An option: the name of its value, if it takes one, and what it does. */
interface Option {
  readonly value?: string;
  readonly short?: string;
  readonly multiple?: boolean;
  readonly help: string;
}

/** The options that were given. */
export type Flags = Readonly<Record<string, string | boolean | (string | boolean)[] | undefined>>;

export interface Command {
  readonly usage: string;
  readonly summary: string;
  /** The least and the most arguments. */
  readonly arity: readonly [number, number];
  readonly options: Readonly<Record<string, Option>>;
  readonly examples: readonly string[];
  /** It may resolve to an exit code. Default 0. */
  run(args: readonly string[], flags: Flags, terminal: Terminal): Promise<unknown>;
}

/** A command line that cannot be run. */
export class UsageError extends IndigoError {
  constructor(message: string, options?: ErrorOptions) {
    super("INVALID_USAGE", message, options);
  }
}

export const PLUGIN: Option = {
  value: "MODULE",
  multiple: true,
  help: "A file or package that exports a binding element's plugin; may be repeated",
};

export function textFlag(flags: Flags, name: string): string | undefined {
  const value = flags[name];
  return typeof value === "string" ? value : undefined;
}

/** The values of an option that may be repeated. */
export function listFlag(flags: Flags, name: string): string[] {
  return (flags[name] ?? []) as string[];
}

export function numberFlag(
  flags: Flags,
  name: string,
  valid: (value: number) => boolean,
  expected: string,
): number | undefined {
  const text = textFlag(flags, name);
  if (text === undefined) return undefined;
  if (text.trim() !== "" && valid(Number(text))) return Number(text);
  throw new UsageError(`--${name} must be ${expected}, not ${JSON.stringify(text)}.`);
}

/** Reads a file that the command line names. */
export async function readNamed(path: string, what: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (cause) {
    throw new UsageError(`${what} cannot be read: ${(cause as Error).message}`, { cause });
  }
}

/** Writes a file, and the folders that it needs. */
export async function save(path: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text);
  } catch (cause) {
    throw new UsageError(`${path} cannot be written: ${(cause as Error).message}`, { cause });
  }
}

export function portOf(flags: Flags): number | undefined {
  return numberFlag(
    flags,
    "port",
    (value) => Number.isInteger(value) && value >= 0 && value <= 65_535,
    "a port number",
  );
}

/** A positive number of `unit`, multiplied by `factor`. */
export function scaledFlag(flags: Flags, name: string, unit: string, factor: number): number | undefined {
  const value = numberFlag(flags, name, (n) => n > 0, `a number of ${unit} above 0`);
  return value && value * factor;
}

export function timeoutOf(flags: Flags): number | undefined {
  return scaledFlag(flags, "timeout", "seconds", 1000);
}

export function maxSizeOf(flags: Flags): number | undefined {
  return numberFlag(flags, "max-size", (value) => Number.isInteger(value) && value > 0, "a number of bytes above 0");
}

/** Loads JavaScript or TypeScript: a file, or a package as the current folder finds it. */
export async function importModule(name: string): Promise<Record<string, unknown>> {
  const { createJiti } = await import("jiti");
  try {
    const jiti = createJiti(resolve("indigo"), { fsCache: false, interopDefault: false });
    return await jiti.import<Record<string, unknown>>(existsSync(name) ? resolve(name) : name);
  } catch (cause) {
    throw new UsageError(`${name} could not be loaded: ${toError(cause).message.split("\nRequire stack")[0]}`, {
      cause,
    });
  }
}

export function pluginsOf(flags: Flags): Promise<Plugin[]> {
  return Promise.all(
    listFlag(flags, "plugin").map(async (name) => {
      const { plugin } = await importModule(name);
      if (plugin === undefined)
        throw new UsageError(`${name} exports no plugin. See "Plug-ins" in the manual's page on writing an element.`);
      return plugin as Plugin;
    }),
  );
}
