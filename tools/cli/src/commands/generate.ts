import { existsSync } from "node:fs";
import { generateCode, type ServiceDescription } from "@indigojs/metadata";
import {
  type Command,
  type Flags,
  load,
  pluginsOf,
  SOURCE_OPTIONS,
  save,
  type Terminal,
  textFlag,
  UsageError,
} from "../command.ts";

async function saveConfig(
  path: string,
  { endpoints }: ServiceDescription,
  flags: Flags,
  terminal: Terminal,
): Promise<void> {
  const { writeConfig } = await import("@indigojs/config");
  const usable = endpoints
    .filter((endpoint) => endpoint.supported)
    .map((endpoint) => ({ ...endpoint, address: endpoint.downgraded ? undefined : endpoint.address }));
  const { text, warnings } = await writeConfig(usable, /\.json$/i.test(path) ? "json" : "xml", await pluginsOf(flags));
  for (const warning of warnings) terminal.err(`warning: ${warning}\n`);
  await save(path, text);
  terminal.err(`Wrote ${path}.\n`);
}

export const generate: Command = {
  usage: "generate <source…> [--out FILE]",
  summary: "Write TypeScript contracts, types and endpoints from a WSDL or an XSD",
  arity: [1, Infinity],
  options: {
    out: { value: "FILE", short: "o", help: "The file to write (default: standard output)" },
    config: { value: "FILE", help: "Also write its endpoints as configuration: XML, or JSON if it ends in .json" },
    packages: { help: "Import the small packages that the code needs, and not indigojs" },
    ...SOURCE_OPTIONS,
  },
  examples: [
    "generate http://localhost:8080/calc --out client.ts",
    "generate net.tcp://orders:808/orders --out orders.ts",
    "generate service.wsdl --out client.ts --config app.config",
    "generate order.xsd --out order.ts",
  ],

  async run(sources, flags, terminal) {
    const out = textFlag(flags, "out");
    if (out && /\.(?:wsdl|xsd|xml)$/i.test(out))
      throw new UsageError(`--out names the TypeScript file to write, and ${out} would be overwritten.`);
    const config = textFlag(flags, "config");
    // Unlike generated code, such a file is edited by hand.
    if (config && existsSync(config))
      throw new UsageError(`${config} is there already. Name a new file, and merge the two.`);
    const description = await load(sources, flags, terminal);
    const code = generateCode(description, { imports: flags.packages ? "packages" : "indigojs" });
    for (const { name, reason, downgraded, address } of description.endpoints) {
      if (reason) terminal.err(`warning: ${reason}\n`);
      else if (downgraded)
        terminal.err(`warning: The WSDL came over https, but ${name} is at ${address}. That address is left out.\n`);
    }
    if (config) await saveConfig(config, description, flags, terminal);
    if (!out) return terminal.out(code);
    await save(out, code);
    const names = description.contracts.map(({ name }) => name).join(", ");
    terminal.err(`Wrote ${out}${names && `, with ${names}`}.\n`);
  },
};
