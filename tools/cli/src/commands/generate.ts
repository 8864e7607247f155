import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { generateCode } from "@indigojs/metadata";
import { type Command, load, SOURCE_OPTIONS, textFlag, UsageError } from "../command.ts";

/** Writes a file, and the folders that it needs. */
export async function save(path: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text);
  } catch (cause) {
    throw new UsageError(`${path} cannot be written: ${(cause as Error).message}`, { cause });
  }
}

export const generate: Command = {
  usage: "generate <source…> [--out FILE]",
  summary: "Write TypeScript contracts, types and endpoints from a WSDL or an XSD",
  arity: [1, Infinity],
  options: {
    out: { value: "FILE", short: "o", help: "The file to write (default: standard output)" },
    ...SOURCE_OPTIONS,
  },
  examples: [
    "generate http://localhost:8080/calc --out client.ts",
    "generate net.tcp://orders:808/orders --out orders.ts",
    "generate order.xsd --out order.ts",
  ],

  async run(sources, flags, terminal) {
    const out = textFlag(flags, "out");
    if (out && /\.(?:wsdl|xsd|xml)$/i.test(out))
      throw new UsageError(`--out names the TypeScript file to write, and ${out} would be overwritten.`);
    const description = await load(sources, flags, terminal);
    const code = generateCode(description);
    for (const { name, reason, downgraded, address } of description.endpoints) {
      if (reason) terminal.err(`warning: ${reason}\n`);
      else if (downgraded)
        terminal.err(`warning: The WSDL came over https, but ${name} is at ${address}. That address is left out.\n`);
    }
    if (!out) return terminal.out(code);
    await save(out, code);
    const names = description.contracts.map(({ name }) => name).join(", ");
    terminal.err(`Wrote ${out}${names && `, with ${names}`}.\n`);
  },
};
