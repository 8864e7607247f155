import { IndigoError, type Message, toError } from "@indigojs/core";
import { isTlsAddress } from "@indigojs/core/security";
import type { ImportOptions, ServiceDescription } from "@indigojs/metadata";
import { compareReplies, type Difference } from "@indigojs/routing";
import { readExchanges } from "@indigojs/trace-viewer";
import { type Command, type Flags, listFlag, type Terminal, textFlag, timeoutOf, UsageError } from "../command.ts";
import { endpointAt } from "../fallback.ts";
import { loadContracts } from "../modules.ts";
import { callOf, type LoggedCall, MASK, messageIn } from "../replay/calls.ts";
import { Sessions } from "../replay/sessions.ts";
import { settingsFor } from "../secrets.ts";
import { importOptions, SOURCE_OPTIONS } from "../sources.ts";
import { STAND_IN_OPTIONS, standInFor } from "../stand-in.ts";

const MAX_LOG_SIZE = 1024 * 1024 * 1024;

/** What became of one call. */
interface Outcome {
  /** Its place among the calls, from 1. */
  readonly call: number;
  readonly operation: string;
  /** When the old service got it. */
  readonly time: string;
  readonly outcome: "same" | "different" | "not compared" | "failed";
  readonly differences: readonly Difference[];
  readonly error?: string | undefined;
}

/** The calls to make. What is left out is reported, by its reason. */
async function callsIn(
  paths: readonly string[],
  { contracts }: ServiceDescription,
  wanted: readonly string[],
  terminal: Terminal,
): Promise<LoggedCall[]> {
  const keys = new Set(contracts.flatMap(({ operations }) => operations.map(({ key }) => key)));
  const stray = wanted.find((name) => !keys.has(name));
  if (stray !== undefined)
    throw new UsageError(`There is no operation named ${stray}. There are: ${[...keys].slice(0, 30).join(", ")}.`);
  const { exchanges, notices } = await readExchanges(paths, MAX_LOG_SIZE);
  const calls: LoggedCall[] = [];
  const skipped = new Map<string, number>();
  for (const exchange of exchanges) {
    const call = callOf(exchange, contracts);
    if (wanted.length > 0 && !wanted.includes(call.operation?.key ?? "")) continue;
    if ("reason" in call) skipped.set(call.reason, (skipped.get(call.reason) ?? 0) + 1);
    else calls.push(call);
  }
  for (const notice of notices) terminal.err(`warning: ${notice}\n`);
  for (const [reason, count] of skipped)
    terminal.err(
      `warning: ${count === 1 ? "A request is" : `Each of ${count} requests is`} left out, since ${reason}.\n`,
    );
  if (calls.length === 0) throw new UsageError("The log has no request to replay.");
  return calls;
}

function judge(
  { exchange, operation }: LoggedCall,
  reply: Message | undefined,
  ignore: readonly string[],
): Pick<Outcome, "outcome" | "differences"> {
  const logged = exchange.reply === undefined ? undefined : messageIn(exchange.reply);
  if (!reply || typeof logged !== "object") return { outcome: "not compared", differences: [] };
  const differences = compareReplies(logged, reply, { operation, ignore }).filter(({ old }) => old !== MASK);
  return { outcome: differences.length > 0 ? "different" : "same", differences };
}

function asText({ call, operation, time, differences, error }: Outcome): string {
  const show = (value: unknown) =>
    value === undefined
      ? "absent"
      : JSON.stringify(typeof value === "string" && value.length > 200 ? `${value.slice(0, 200)}…` : value);
  const lines = differences.map((each) => `${each.path || "the reply"}: was ${show(each.old)}, is ${show(each.new)}`);
  return lines.length > 0 || error
    ? `${[`Call ${call}, ${operation}, logged at ${time}`, ...(error ? [error] : lines)].join("\n  ")}\n`
    : "";
}

function sessionsFor(
  calls: readonly LoggedCall[],
  description: ServiceDescription,
  address: string,
  options: ImportOptions,
  flags: Flags,
  terminal: Terminal,
): Sessions {
  const asked = new Map<string, ReturnType<typeof settingsFor>>();
  return new Sessions(calls, async ({ contract, operation, version }) => {
    const name = textFlag(flags, "endpoint");
    const standIn = await standInFor(flags);
    const own = description.endpoints.filter((each) => each.supported).filter((each) => each.contract === contract);
    const same = own.find(
      ({ binding }) =>
        binding.messageVersion.soap === version.soap &&
        binding.transport.schemes.includes(new URL(address).protocol.slice(0, -1)),
    );
    const choice = { endpoint: name ?? same?.name, operation: operation.key, address };
    const endpoint =
      !standIn && (name !== undefined || own.length > 0)
        ? description.endpoint(choice)
        : await endpointAt(contract, address, version, standIn?.choose);
    const settings = asked.get(endpoint.name) ?? settingsFor(endpoint.binding, options, terminal);
    asked.set(endpoint.name, settings);
    const { credentials, http, basic } = await settings;
    return { endpoint, options: { address, credentials, http: (isTlsAddress(address) && basic) || http } };
  });
}

export const replay: Command = {
  usage: "replay <log…> --contract <source> --address URL",
  summary: "Send the requests of a message log to a new service, and compare its replies with the logged ones",
  arity: [1, Infinity],
  options: {
    contract: { value: "SOURCE", help: "The contract: a module, C#, an assembly or a WSDL" },
    address: { value: "URL", help: "The new service. No other address is called" },
    operation: { value: "NAME", multiple: true, help: "Replay only this operation; may be repeated" },
    ignore: {
      value: "PATH",
      multiple: true,
      help: "A path that may differ, such as 'result.Created' or '**.Id'; may be repeated",
    },
    endpoint: { value: "NAME", help: "Use the binding of this endpoint of the --contract source" },
    ...STAND_IN_OPTIONS,
    "dry-run": { help: "Count the calls without making them" },
    json: { help: "Print JSON" },
    ...SOURCE_OPTIONS,
  },
  examples: [
    "replay messages.svclog --contract contract.ts --address http://new/Shop.svc --ignore 'result.Created'",
    "replay logs --contract Shop.dll --address http://new/Shop.svc --operation GetOrder --dry-run",
  ],

  async run(paths, flags, terminal) {
    const [source, address] = [textFlag(flags, "contract"), textFlag(flags, "address")];
    if (!source || !address)
      throw new UsageError("Name the contract with --contract, and the new service with --address.");
    if (!URL.canParse(address))
      throw new UsageError(`--address must be an address such as http://new/Shop.svc, not ${JSON.stringify(address)}.`);
    const options = await importOptions(flags, terminal);
    const description = await loadContracts(source, flags, terminal, options);
    const calls = await callsIn(paths, description, listFlag(flags, "operation"), terminal);
    const counts = new Map<string, number>();
    for (const { operation } of calls) counts.set(operation.key, (counts.get(operation.key) ?? 0) + 1);
    const plan = `${calls.length} call${calls.length === 1 ? "" : "s"} to ${address}: ${[...counts].map(([key, count]) => `${count} ${key}`).join(", ")}.\n`;
    if (flags["dry-run"]) return terminal.out(`Would make ${plan}`);
    terminal.err(`Making ${plan}`);

    const sessions = sessionsFor(calls, description, address, options, flags, terminal);
    const outcomes: Outcome[] = [];
    try {
      for (const call of calls) {
        const result = await sessions.send(call, timeoutOf(flags)).then(
          (reply) => judge(call, reply, listFlag(flags, "ignore")),
          (thrown) => {
            // What is wrong with the command line, or with the address, is wrong for every call.
            if (!(thrown instanceof IndigoError) || /^INVALID_(?:USAGE|CONFIGURATION)$|^METADATA_/.test(thrown.code))
              throw thrown;
            if (outcomes.length === 0 && thrown.code === "ENDPOINT_NOT_FOUND") throw thrown;
            return { outcome: "failed", differences: [], error: toError(thrown).message } as const;
          },
        );
        const outcome = {
          call: outcomes.length + 1,
          operation: call.operation.key,
          time: new Date(call.exchange.time).toISOString(),
          ...result,
        };
        outcomes.push(outcome);
        if (!flags.json) terminal.out(asText(outcome));
      }
    } finally {
      sessions.abort();
    }
    const count = (kind: Outcome["outcome"]) => outcomes.filter(({ outcome }) => outcome === kind).length;
    const [same, different, failed, notCompared] = [
      count("same"),
      count("different"),
      count("failed"),
      count("not compared"),
    ];
    const summary = `${same} the same, ${different} different, ${failed} failed, ${notCompared} with no reply to compare.\n`;
    terminal.out(
      flags.json ? `${JSON.stringify({ same, different, failed, notCompared, calls: outcomes }, null, 2)}\n` : summary,
    );
    return different > 0 ? 1 : failed > 0 ? 4 : 0;
  },
};
