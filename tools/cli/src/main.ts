import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { parseArgs } from "node:util";
import { jsonOfReceived } from "@indigojs/contract";
import { FaultError, IndigoError, toError } from "@indigojs/core";
import { formatName } from "@indigojs/xml";
import { type Command, type Terminal, UsageError } from "./command.ts";

// Each is loaded when it is run, since loading is much of the time that a command takes.
const COMMANDS: ReadonlyMap<string, () => Promise<Command>> = new Map(
  Object.entries({
    generate: async () => (await import("./commands/generate.ts")).generate,
    describe: async () => (await import("./commands/describe.ts")).describe,
    call: async () => (await import("./commands/call.ts")).call,
    explore: async () => (await import("./commands/explore.ts")).explore,
    export: async () => (await import("./commands/export.ts")).exportCommand,
    mock: async () => (await import("./commands/mock.ts")).mock,
    gateway: async () => (await import("./commands/gateway.ts")).gateway,
    diff: async () => (await import("./commands/diff.ts")).diff,
    replay: async () => (await import("./commands/replay.ts")).replay,
    queues: async () => (await import("./commands/queues.ts")).queues,
    dialogs: async () => (await import("./commands/dialogs.ts")).dialogs,
    transactions: async () => (await import("./commands/transactions.ts")).transactions,
    config: async () => (await import("./commands/config.ts")).config,
    host: async () => (await import("./commands/host.ts")).host,
    trace: async () => (await import("./commands/trace.ts")).trace,
  }),
);

const SOURCES =
  "A source is a WSDL or XSD file, a folder of them, or an address such as http://, net.tcp:// or net.uds://:\nthat of the WSDL, of MEX, or of the service itself. It may also be C#: a .dll, an .exe, .cs files, a\nfolder, a project or a solution. For diff, replay and export it may be a module of contracts.";
const EXIT_CODES = `Exit codes:
  0  Done
  1  The service answered with a fault, or diff or replay has found a break
  2  The command line or the input is wrong
  3  The metadata could not be read, or its endpoint is not supported
  4  The call failed`;

function table(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}

const examples = (lines: readonly (string | undefined)[]): string =>
  `Examples:\n${lines.map((line) => `  indigo ${line}`).join("\n")}`;

async function help(command?: Command): Promise<string> {
  if (!command) {
    const all = await Promise.all([...COMMANDS].map(async ([name, load]) => [name, await load()] as const));
    const list = table(all.map(([name, { summary }]) => [name, summary]));
    const firsts = examples(all.map(([, each]) => each.examples[0]));
    return `Usage: indigo <command> [options]\n\nCommands:\n${list}\n\n${SOURCES}\n\n${firsts}\n\n${EXIT_CODES}\n\nRun indigo <command> --help for its options.\n`;
  }
  const options = table(
    Object.entries(command.options).map(([name, { short, value, help: what }]) => [
      `${short ? `-${short}, ` : "    "}--${name}${value ? ` ${value}` : ""}`,
      what,
    ]),
  );
  const sources = command.usage.includes("<source") ? `${SOURCES}\n\n` : "";
  return `Usage: indigo ${command.usage}\n\n${command.summary}.\n\n${sources}Options:\n${options}\n\n${examples(command.examples)}\n\n${EXIT_CODES}\n`;
}

async function dispatch([name, ...args]: readonly string[], terminal: Terminal): Promise<unknown> {
  if (name === undefined) throw new UsageError(`Name a command.\n\n${(await help()).trimEnd()}`);
  if (name === "--help" || name === "-h" || name === "help")
    return terminal.out(await help(await COMMANDS.get(args[0] ?? "")?.()));
  if (name === "--version")
    return terminal.out(`${JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")).version}\n`);
  const command = await COMMANDS.get(name)?.();
  if (!command)
    throw new UsageError(`There is no command named ${name}. There are: ${[...COMMANDS.keys()].join(", ")}.`);
  if (args.includes("--help") || args.includes("-h")) return terminal.out(await help(command));
  const usage = `\nUsage: indigo ${command.usage}\nRun indigo ${name} --help for its options.`;
  const options = Object.fromEntries(
    Object.entries(command.options).map(([key, { value, short, multiple = false }]) => [
      key,
      { type: value ? "string" : "boolean", multiple, ...(short && { short }) } as const,
    ]),
  );
  let parsed: ReturnType<typeof parseArgs>;
  try {
    parsed = parseArgs({ args: [...args], options, allowPositionals: true });
  } catch (cause) {
    throw new UsageError(toError(cause).message.replace(/\. To specify a positional.*/s, ".") + usage, { cause });
  }
  const [least, most] = command.arity;
  const { positionals, values } = parsed;
  if (positionals.length < least || positionals.length > most)
    throw new UsageError(`Too ${positionals.length < least ? "few" : "many"} arguments.${usage}`);
  return command.run(positionals, values, terminal);
}

async function faultText(error: FaultError): Promise<string> {
  const { code, subcodes, detail: raw } = error.fault;
  const codes = [code, ...subcodes].map((each) => (typeof each === "string" ? each : formatName(each))).join(" / ");
  const detail = error.type ? JSON.stringify(await jsonOfReceived(error.detail), null, 2) : raw.join("\n");
  return `fault (${codes}): ${error.message}\n${detail && `${detail}\n`}`;
}

function exitCode(error: Error): number {
  if (!(error instanceof IndigoError)) return 4;
  if (error.code.startsWith("METADATA_") || error.code === "NOT_SUPPORTED") return 3;
  return error.code === "INVALID_USAGE" || error.code === "INVALID_CONFIGURATION" ? 2 : 4;
}

// A service's text must not steer the terminal. The escapes are JSON's, so JSON keeps its meaning.
const printable = (output: string): string =>
  output.replace(/[^\P{Cc}\n\t]/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);

function processTerminal(): Terminal {
  // A reader such as `head` may close the pipe early.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 4));
  return {
    out: (output) => void process.stdout.write(output),
    err: (output) => void process.stderr.write(output),
    input: () => text(process.stdin),
    interrupted: () =>
      new Promise((resolve) => process.once("SIGINT", () => resolve()).once("SIGTERM", () => resolve())),
  };
}

/**
 * Runs the `indigo` command with the given arguments, and returns its exit code.
 *
 * @example
 * ```ts
 * process.exitCode = await main(["describe", "orders.wsdl"]);
 * ```
 */
export async function main(args: readonly string[], given: Terminal = processTerminal()): Promise<number> {
  const terminal: Terminal = {
    ...given,
    out: (output) => given.out(printable(output)),
    err: (output) => given.err(printable(output)),
  };
  try {
    const code = await dispatch(args, terminal);
    return typeof code === "number" ? code : 0;
  } catch (thrown) {
    const error = toError(thrown);
    terminal.err(
      error instanceof FaultError
        ? await faultText(error)
        : `error: ${error instanceof IndigoError ? error.message : error.stack}\n`,
    );
    return error instanceof FaultError ? 1 : exitCode(error);
  }
}
