import type { Command } from "../command.ts";
import { diffContracts } from "../diff/contracts.ts";
import { loadContracts } from "../modules.ts";
import { importOptions, SOURCE_OPTIONS } from "../sources.ts";

export const diff: Command = {
  usage: "diff <source> <new source> [--json]",
  summary: "Compare the wire formats of two contracts, and report changes that break existing clients",
  arity: [2, 2],
  options: { json: { help: "Print JSON" }, ...SOURCE_OPTIONS },
  examples: ["diff http://old/Shop.svc contract.ts", "diff v1/Shop.Contracts.dll v2/Shop.Contracts.dll --json"],

  async run([before = "", after = ""], flags, terminal) {
    const options = await importOptions(flags, terminal);
    const old = await loadContracts(before, flags, terminal, options);
    const differences = diffContracts(old, await loadContracts(after, flags, terminal, options));
    const breaks = differences.filter(({ breaking }) => breaking).length;
    const lines = differences.map(
      ({ path, message, breaking }) => `${breaking ? "breaks" : "safe  "}  ${path}: ${message}\n`,
    );
    const verdict =
      differences.length === 0
        ? "No differences."
        : `Differences: ${differences.length}. Of those, break old clients: ${breaks}.`;
    terminal.out(
      flags.json
        ? `${JSON.stringify({ breaking: breaks > 0, differences }, null, 2)}\n`
        : `${lines.join("")}${verdict}\n`,
    );
    return breaks > 0 ? 1 : 0;
  },
};
