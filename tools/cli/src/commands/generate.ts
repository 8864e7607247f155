import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { generateCode, generateStub, type ServiceDescription, type ServiceStub } from "@indigojs/metadata";
import { type Command, type Flags, pluginsOf, save, type Terminal, textFlag, UsageError } from "../command.ts";
import { SOURCE_OPTIONS } from "../sources.ts";
import { loadWithStandIn, portsOf, STAND_IN_OPTIONS } from "../stand-in.ts";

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

/** Writes a stub beside the contracts for each class that implements some, and for each contract that none does. */
async function saveStubs(
  out: string,
  description: ServiceDescription,
  flags: Flags,
  terminal: Terminal,
): Promise<void> {
  const { contracts, services = [] } = description as ServiceDescription & { services?: readonly ServiceStub[] };
  const implemented = new Set(
    services
      .flatMap((service) => service.contracts)
      .flatMap(({ operations }) => operations.map(({ action }) => action)),
  );
  const others = contracts
    .filter((contract) => !services.some((service) => service.contracts.includes(contract)))
    .filter(({ operations }) => !operations.every(({ action }) => implemented.has(action)))
    .map((contract) => ({
      name: `${contract.name.replace(/^I(?=[A-Z][a-z])/, "").replace(/Service$/, "")}Service`,
      contracts: [contract],
    }));
  const from = `./${basename(out).replace(/\.([cm]?)ts$/, ".$1js")}`;
  const taken = new Set([basename(out).toLowerCase()]);
  for (const stub of [...services, ...others]) {
    const stem = stub.name.replace(/[^\p{L}\p{N}_-]/gu, "_");
    let name = `${stem}.ts`;
    for (let n = 2; taken.size === taken.add(name.toLowerCase()).size; n++) name = `${stem}${n}.ts`;
    const path = join(dirname(out), name);
    // Unlike generated code, a stub is edited by hand.
    const isNew = !existsSync(path);
    if (isNew)
      await save(path, generateStub(stub, { from, contracts, imports: flags.packages ? "packages" : "indigojs" }));
    terminal.err(isNew ? `Wrote ${path}.\n` : `${path} is there already, and is left as it is.\n`);
  }
}

export const generate: Command = {
  usage: "generate <source…> [--out FILE]",
  summary: "Write TypeScript contracts, types and endpoints from a WSDL, an XSD, C# or an assembly",
  arity: [1, Infinity],
  options: {
    out: { value: "FILE", short: "o", help: "The file to write (default: standard output)" },
    config: { value: "FILE", help: "Also write its endpoints as configuration: XML, or JSON if it ends in .json" },
    service: { help: "Also write a stub of each implementation, next to the --out file" },
    packages: { help: "Import the individual @indigojs packages instead of indigojs" },
    lenient: { help: "Accept replies that violate the schema, and generate looser result types" },
    "open-enums": { help: "Let enums accept values that are not in the schema" },
    ...STAND_IN_OPTIONS,
    ...SOURCE_OPTIONS,
  },
  examples: [
    "generate http://localhost:8080/calc --out client.ts",
    "generate net.tcp://orders:808/orders --out orders.ts",
    "generate service.wsdl --out client.ts --config app.config",
    "generate order.xsd --out order.ts",
    "generate Shop.csproj --out contract.ts --service",
  ],

  async run(sources, flags, terminal) {
    const out = textFlag(flags, "out");
    if (out && /\.(?:wsdl|xsd|xml|cs|csproj|slnx?|dll|exe)$/i.test(out))
      throw new UsageError(`--out names the TypeScript file to write, and ${out} would be overwritten.`);
    if (flags.service && !out)
      throw new UsageError("--service writes its files next to the --out file. Pass --out FILE.");
    const config = textFlag(flags, "config");
    // Unlike generated code, such a file is edited by hand.
    if (config && existsSync(config))
      throw new UsageError(`${config} is there already. Name a new file, and merge the two.`);
    const { description, standIn } = await loadWithStandIn(sources, flags, terminal);
    if (standIn) portsOf(standIn);
    const code = generateCode(description, {
      imports: flags.packages ? "packages" : "indigojs",
      lenient: flags.lenient === true,
      openEnums: flags["open-enums"] === true,
    });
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
    if (flags.service) await saveStubs(out, description, flags, terminal);
  },
};
