import type { Command } from "../command.ts";
import { openStore } from "../store.ts";
import { table } from "../table.ts";

export const transactions: Command = {
  usage: "transactions <store> [--json]",
  summary: "List the transactions that are in doubt or still committing, in a SQLite file or at a postgres:// address",
  arity: [1, 1],
  options: {
    json: { help: "Print JSON" },
    schema: { value: "NAME", help: "The PostgreSQL schema (default: indigo)" },
  },
  examples: ["transactions transactions.db", "transactions postgres://bank@db1/accounts --json"],

  async run([location], flags, terminal) {
    const store = await openStore(location as string, flags);
    // The protocol's state holds the secrets with which participants vote.
    const records = (await store.transactionLog.list().finally(() => store.close())).map(
      ({ protocol: _protocol, ...record }) => record,
    );
    const section = (title: string, state: string): string =>
      table(
        title,
        ["ID", "KEY", "MANAGER", "SINCE", "WAITS FOR"],
        records
          .filter((each) => each.state === state)
          .map((each) => [each.id, each.key, each.manager, each.since.toISOString(), each.waitsFor]),
      );
    terminal.out(
      flags.json
        ? `${JSON.stringify(records, null, 2)}\n`
        : `${section("In doubt", "prepared")}\n${section("Committing", "committing")}`,
    );
  },
};
