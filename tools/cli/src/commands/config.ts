import type { EndpointReport } from "@indigojs/config";
import { ConfigurationError, IndigoError } from "@indigojs/core";
import { type Command, PLUGIN, pluginsOf, UsageError } from "../command.ts";

function describe({ side, name, address, contract, elements, reason }: EndpointReport): string {
  const heading = [side, name, address || "(at its base address)"].filter(Boolean).join("  ");
  const lines = [`contract  ${contract ?? "each that the service has"}`];
  if (elements.length > 0) lines.push(`stack     ${elements.join(" > ")}`);
  if (reason) lines.push("NOT SUPPORTED", ...reason.split("\n").map((line) => `  ${line}`));
  return `${heading}\n${lines.map((line) => `  ${line}\n`).join("")}\n`;
}

export const HANDLED_ELSEWHERE = {
  value: "NAME",
  multiple: true,
  help: "An IIS access restriction, such as ipSecurity, that something else enforces",
} as const;

export const config: Command = {
  usage: "config check <file> [--json]",
  summary: "Show the binding of each endpoint in a configuration file, and every unsupported setting",
  arity: [2, 2],
  options: {
    json: { help: "Print { endpoints, warnings }" },
    strict: { help: "Exit with 3 when an endpoint is not supported, or the file cannot be hosted" },
    "handled-elsewhere": HANDLED_ELSEWHERE,
    plugin: PLUGIN,
  },
  examples: ["config check web.config", "config check indigo.json --json"],

  async run([verb, file], flags, terminal) {
    if (verb !== "check") throw new UsageError(`indigo config has no verb ${verb}.\nUsage: indigo ${config.usage}`);
    const { checkConfig } = await import("@indigojs/config");
    const handledElsewhere = flags["handled-elsewhere"] as string[] | undefined;
    const {
      endpoints,
      obstacles = [],
      warnings,
      mistakes,
    } = await checkConfig(file as string, { handledElsewhere, plugins: await pluginsOf(flags) });
    const unsupported = endpoints.filter(({ supported }) => !supported);
    if (flags.json) terminal.out(`${JSON.stringify({ endpoints, warnings }, null, 2)}\n`);
    else {
      const told = new Set([
        ...mistakes,
        ...obstacles,
        ...unsupported.flatMap(({ reason }) => reason?.split("\n") ?? []),
      ]);
      const rest = warnings.filter((warning) => !told.has(warning));
      const total =
        endpoints.length === 0
          ? "The file lists no endpoint. A service gets default ones at its base addresses."
          : `Endpoints supported: ${endpoints.length - unsupported.length} of ${endpoints.length}.`;
      terminal.out(
        `${endpoints.map(describe).join("")}${obstacles
          .filter((each) => !mistakes.includes(each))
          .map((each) => `CANNOT BE HOSTED: ${each}\n`)
          .join("")}${rest.map((warning) => `warning: ${warning}\n`).join("")}${total}\n`,
      );
    }
    if (mistakes.length > 0) throw new ConfigurationError(mistakes.join("\nerror: "));
    if (flags.strict && unsupported.length > 0)
      throw new IndigoError("NOT_SUPPORTED", `${file} has endpoints that are not supported.`);
    if (flags.strict && obstacles.length > 0) throw new IndigoError("NOT_SUPPORTED", `${file} cannot be hosted.`);
  },
};
