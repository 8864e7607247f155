import { jsonOfReceived, type OperationDescription, valueOfJson } from "@indigojs/contract";
import { FaultError, IndigoError, Message } from "@indigojs/core";
import { isTlsAddress } from "@indigojs/core/security";
import type { ImportOptions } from "@indigojs/metadata";
import type { Behavior } from "@indigojs/service-model";
import { passiveCallbacks } from "../callbacks.ts";
import { type Command, listFlag, readNamed, type Terminal, textFlag, timeoutOf, UsageError } from "../command.ts";
import { readJson } from "../json.ts";
import { asksForBasic, IDENTITY_OPTION, identityOf, settingsFor } from "../secrets.ts";
import { soapHeaderOf } from "../soap-headers.ts";
import { SOURCE_OPTIONS } from "../sources.ts";
import { loadWithStandIn, portsOf, STAND_IN_OPTIONS } from "../stand-in.ts";

async function inputOf(argument: string | undefined, terminal: Terminal): Promise<unknown> {
  if (argument === undefined) return undefined;
  if (argument === "-") return readJson(await terminal.input());
  return readJson(argument.startsWith("@") ? await readNamed(argument.slice(1), "The input") : argument);
}

/** The input as a value. It is written once here, so that a mistake in it is told from a call that fails. */
function checked({ key, request }: OperationDescription, json: unknown, unchecked: boolean): unknown {
  try {
    const input = valueOfJson(request, json !== undefined ? json : request.kind === "untyped" ? [] : {});
    request.toMessage(input, false, unchecked).toString();
    return input;
  } catch (cause) {
    if (!(cause instanceof IndigoError)) throw cause;
    throw new UsageError(
      `The input does not fit ${key}: ${cause.message} For a sample, run indigo describe --json.${unchecked ? "" : " To send what the schema forbids, pass --unchecked."}`,
      {
        cause,
      },
    );
  }
}

export const call: Command = {
  usage: "call <source> <Operation> ['<json>' | @FILE | -]",
  summary: "Call an operation, and print its result as JSON",
  arity: [2, 3],
  options: {
    endpoint: { value: "NAME", help: "The endpoint to use (default: the first that is supported)" },
    address: { value: "URL", help: "The address to call, instead of the one in the WSDL" },
    ...IDENTITY_OPTION,
    ...STAND_IN_OPTIONS,
    "soap-header": {
      value: "XML | @FILE | NAME=JSON",
      multiple: true,
      help: "A SOAP header that the operation does not declare; may be repeated",
    },
    strict: { help: "Reject a reply that deviates from the WSDL" },
    unchecked: { help: "Send an input that the schema forbids" },
    verbose: { short: "v", help: "Show the endpoint and the messages on standard error" },
    ...SOURCE_OPTIONS,
  },
  examples: [
    `call http://localhost:8080/calc Add '{"n1": 1, "n2": 2}'`,
    "call service.wsdl GetOrder @order.json --address https://test.example.com/orders",
  ],

  async run([source = "", name = "", argument], flags, terminal) {
    const json = await inputOf(argument, terminal);
    const { description, options, standIn } = await loadWithStandIn([source], flags, terminal);
    const hasOperation = (port: string) =>
      description.endpoints.some(
        (each) => each.name === port && each.contract?.operations.some(({ key }) => key === name),
      );
    const endpoint =
      textFlag(flags, "endpoint") ?? (standIn && (portsOf(standIn).find(hasOperation) ?? standIn.ports[0]));
    if (
      standIn &&
      !standIn.ports.includes(endpoint as string) &&
      description.endpoints.some((each) => each.name === endpoint)
    )
      throw new UsageError(`The address of ${endpoint} does not suit --binding and --security.`);
    const choice = { endpoint, address: textFlag(flags, "address"), operation: name };
    const { contract, binding, address, name: endpointName } = description.endpoint(choice);
    const operation = contract.operations.find(({ key }) => key === name) as OperationDescription;
    const input = checked(operation, json, flags.unchecked === true);
    const headers = await Promise.all(
      listFlag(flags, "soap-header").map((text) => soapHeaderOf(text, description, binding.messageVersion.soap)),
    );
    const show = (arrow: string) => (message: Message) => {
      const shown = new Message({ version: binding.messageVersion, body: message.body });
      shown.headers = message.headers;
      terminal.err(`${arrow} ${message.headers.action ?? ""}\n${shown}\n`);
    };
    const verbose: Behavior = { inspectOutgoing: show(">"), inspectIncoming: show("<") };
    if (flags.verbose) terminal.err(`* ${endpointName} at ${choice.address ?? address} (${binding})\n`);
    const callbacks = passiveCallbacks(contract, async (key, value) => {
      terminal.err(`callback ${key} ${JSON.stringify(await jsonOfReceived(value))}\n`);
    });

    const { credentials, http, basic } = await settingsFor(binding, options, terminal);
    const attempt = async (http: ImportOptions["http"]): Promise<void> => {
      const client = description.createClient({
        ...choice,
        credentials,
        http,
        identity: identityOf(flags),
        strict: flags.strict === true,
        unchecked: flags.unchecked === true,
        onDeviation: ({ message }) => terminal.err(`warning: ${message}\n`),
        behaviors: flags.verbose ? [verbose] : [],
        callbacks,
      });
      try {
        const result = await client[name]?.(input, { timeoutMs: timeoutOf(flags), headers });
        if (result instanceof Message && result.fault) throw new FaultError(result.fault);
        terminal.out(`${JSON.stringify(await jsonOfReceived(result), null, 2)}\n`);
      } finally {
        await client.$close({ timeoutMs: 5000 }).catch((error: Error) => terminal.err(`warning: ${error.message}\n`));
      }
    };
    // In plain text, a password goes only to a server that has asked for it.
    const isSecure = isTlsAddress(choice.address ?? address);
    await attempt((isSecure && basic) || http).catch((error) =>
      basic && !isSecure && asksForBasic(error) ? attempt(basic) : Promise.reject(error),
    );
  },
};
