import { messageVersion } from "@indigojs/core";
import { fromStored, type SetAsideMessage } from "@indigojs/reliable-session";
import { sameName } from "@indigojs/xml";
import { passiveCallbacks } from "./callbacks.ts";
import { type Flags, type Terminal, textFlag, UsageError } from "./command.ts";
import { settingsFor } from "./secrets.ts";
import { importOptions, load } from "./sources.ts";

/** Makes the call that a set-aside message stands for, in a new dialog. It resolves when the service has the call. */
export async function resend(
  { side, box, address, text }: SetAsideMessage,
  flags: Flags,
  terminal: Terminal,
): Promise<void> {
  if ((side === "service") !== (box === "in"))
    throw new UsageError(
      "This is a reply or a callback, and only its own dialog could carry it to its client. Use --show and --discard.",
    );
  const source = textFlag(flags, "to") ?? (side === "client" ? address : undefined);
  if (source === undefined) throw new UsageError("Give the address of the service, or its WSDL, with --to.");
  const message = fromStored(text, messageVersion("1.2", "1.0"));
  const options = await importOptions(flags, terminal);
  const description = await load([source], flags, terminal, options);
  const operation = description.contracts
    .flatMap(({ operations }) => operations)
    .find(({ action }) => action === message.headers.action);
  if (operation === undefined)
    throw new UsageError(`No operation of ${source} has the action ${JSON.stringify(message.headers.action)}.`);
  const choice = {
    endpoint: textFlag(flags, "endpoint"),
    address: textFlag(flags, "address"),
    operation: operation.key,
  };
  const { contract, binding } = description.endpoint(choice);
  const { credentials, http } = await settingsFor(binding, options, terminal);
  const declared = operation.request.headerNames;
  const headers = [...message.headers].filter((header) => !declared.some((name) => sameName(name, header)));
  const client = description.createClient({ ...choice, credentials, http, callbacks: passiveCallbacks(contract) });
  try {
    await client[operation.key]?.(operation.request.fromMessage(message), { headers });
    await client.$close();
  } finally {
    client.$abort();
  }
}
