import type { DialogStore, SetAsideMessage } from "@indigojs/reliable-session";
import { type Command, type Flags, numberFlag, type Terminal, UsageError } from "../command.ts";
import { SOURCE_OPTIONS } from "../sources.ts";
import { openStore } from "../store.ts";
import { table } from "../table.ts";

/** All that is set aside, without the messages themselves, which may be large. */
async function listSetAside(store: DialogStore): Promise<Omit<SetAsideMessage, "text">[]> {
  const all: Omit<SetAsideMessage, "text">[] = [];
  for (;;) {
    const page = await store.listSetAside({ after: all.at(-1)?.key });
    if (page.length === 0) return all;
    all.push(...page.map(({ text: _text, ...rest }) => rest));
  }
}

async function report(store: DialogStore, flags: Flags, terminal: Terminal): Promise<string> {
  const key = (name: string) =>
    numberFlag(flags, name, (value) => Number.isSafeInteger(value) && value > 0, "the key of a set-aside message");
  const [show, discard, again] = [key("show"), key("discard"), key("resend")];
  const missing = new UsageError(
    `No set-aside message has the key ${show ?? discard ?? again}. Run the command without options to see the keys.`,
  );
  if ([show, discard, again].filter(Boolean).length > 1)
    throw new UsageError("Give only one of --show, --discard and --resend.");
  const chosen = show ?? again;
  if (chosen !== undefined) {
    const [message] = await store.listSetAside({ after: chosen - 1, limit: 1 });
    if (message?.key !== chosen) throw missing;
    if (again !== undefined) {
      await (await import("../resend.ts")).resend(message, flags, terminal);
      await store.discard(again);
      return `Resent ${again}.\n`;
    }
    return `${flags.json ? JSON.stringify(message, null, 2) : message.text}\n`;
  }
  if (discard !== undefined) {
    if (await store.discard(discard)) return `Discarded ${discard}.\n`;
    throw missing;
  }
  const [open, setAside] = [await store.list(), await listSetAside(store)];
  if (flags.json) {
    const dialogs = open.map((dialog) => ({
      ...dialog,
      state: dialog.state === undefined ? null : JSON.parse(dialog.state),
    }));
    return `${JSON.stringify({ dialogs, setAside }, null, 2)}\n`;
  }
  return [
    table(
      "Open dialogs",
      ["ID", "SIDE", "ADDRESS", "IN USE", "TO HANDLE", "TO DELIVER", "CHANGED"],
      open.map((each) => [
        each.id,
        each.side,
        each.address,
        each.inUse ? "yes" : "no",
        each.incoming,
        each.outgoing,
        each.updatedAt.toISOString(),
      ]),
    ),
    table(
      "Set-aside messages",
      ["KEY", "DIALOG", "SIDE", "MESSAGE", "SINCE", "REASON"],
      setAside.map((each) => [
        each.key,
        each.id,
        each.side,
        `${each.box} ${each.number}`,
        each.at.toISOString(),
        each.reason,
      ]),
    ),
  ].join("\n");
}

export const dialogs: Command = {
  usage: "dialogs <store> [--json] [--show KEY] [--discard KEY] [--resend KEY [--to SOURCE]]",
  summary: "List the open dialogs and the set-aside messages in a SQLite file or at a postgres:// address",
  arity: [1, 1],
  options: {
    json: { help: "Print JSON, with each dialog's state" },
    show: { value: "KEY", help: "Print one set-aside message" },
    discard: { value: "KEY", help: "Permanently delete one set-aside message" },
    schema: { value: "NAME", help: "The PostgreSQL schema (default: indigo)" },
    resend: { value: "KEY", help: "Send one set-aside message to its service as a new call, and then remove it" },
    to: { value: "SOURCE", help: "The service's metadata, as for call (default: where a client's message was going)" },
    endpoint: { value: "NAME", help: "The endpoint to resend to" },
    address: { value: "URL", help: "Override the address of that endpoint" },
    ...SOURCE_OPTIONS,
  },
  examples: ["dialogs dialogs.db", "dialogs postgres://orders@db1/orders --show 3"],

  async run([location], flags, terminal) {
    const store = await openStore(location as string, flags);
    try {
      terminal.out(await report(store, flags, terminal));
    } finally {
      await store.close();
    }
  },
};
