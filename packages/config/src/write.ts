import type { Binding, EndpointIdentity, Plugin } from "@indigojs/core";
import type { ConfigData } from "@indigojs/core/plugins";
import { transportSecurityOf } from "./bindings.ts";
import { Registry } from "./registry.ts";
import { readWritten } from "./written.ts";

/** A client endpoint to write to a configuration file. The endpoints of a `ServiceDescription` have this shape. */
export interface EndpointToWrite {
  readonly name: string;
  readonly address: string | undefined;
  readonly binding: Binding;
  readonly contract: { readonly name: string };
  readonly identity?: EndpointIdentity | undefined;
}

type Tree = { readonly [name: string]: ConfigData[string] | Tree | readonly Tree[] };

// Text from a service's metadata must not be able to name a variable, and so have a secret sent to it.
const literal = (text: string): string => text.replace(/\$(?=\{)/g, "$$$$");

function xmlOf(name: string, tree: Tree, indent: string): string {
  const escaped = (text: string): string =>
    literal(text).replace(/[&<>"\p{Cc}]/gu, (char) => `&#${char.charCodeAt(0)};`);
  const entries = Object.entries(tree).filter(([, value]) => value !== undefined);
  const attributes = entries
    .map(([key, value]) => (typeof value === "object" ? "" : ` ${key}="${escaped(`${value}`)}"`))
    .join("");
  const children = entries.flatMap(([key, value]) =>
    typeof value === "object" ? [value].flat().map((child) => xmlOf(key, child, `${indent}  `)) : [],
  );
  return `${indent}<${name}${attributes}${children.length > 0 ? `>\n${children.join("")}${indent}</${name}>` : " />"}\n`;
}

function identityOf(identity: EndpointIdentity | undefined): Tree | undefined {
  const names = { dns: "dns", spn: "servicePrincipalName", upn: "userPrincipalName", certificate: "certificate" };
  const [[kind, value] = []] = Object.entries(identity ?? {});
  const name = names[kind as keyof typeof names];
  return name ? { [name]: { [kind === "certificate" ? "encodedValue" : "value"]: value } } : undefined;
}

export async function writeConfig(
  endpoints: readonly EndpointToWrite[],
  format: "xml" | "json" = "xml",
  plugins?: readonly Plugin[],
): Promise<{ text: string; warnings: string[] }> {
  const registry = await Registry.of(plugins);
  const writers = await registry.writers();
  const [bindings, clients, warnings]: [Tree[], Tree[], string[]] = [[], [], []];
  for (const { name: wanted, address, binding, contract, identity } of endpoints) {
    let name = wanted;
    for (let n = 2; clients.some((client) => client.name === name); n++) name = `${wanted}${n}`;
    const values = [...binding.elements.slice(0, -1), ...transportSecurityOf(binding), binding.transport];
    const parts = values.map((value) => writers.map((writer) => writer.write?.(value, binding)).find(Boolean));
    const tree: Tree = Object.assign({ name }, ...parts);
    const lacking = values[parts.indexOf(undefined)];
    const problem = lacking
      ? `${lacking.name}() cannot be written in a configuration file.`
      : await readWritten(xmlOf("binding", tree, ""), binding, address, registry);
    if (problem) {
      warnings.push(`${name} is left out of the configuration. ${problem}`);
      continue;
    }
    bindings.push(tree);
    clients.push({
      name,
      address,
      binding: "customBinding",
      bindingConfiguration: name,
      contract: contract.name,
      identity: identityOf(identity),
    });
  }
  if (format === "json") {
    const model = {
      $schema: "node_modules/@indigojs/config/schema.json",
      client: clients,
      bindings: { customBinding: bindings },
    };
    return {
      text: `${JSON.stringify(model, (_key, value) => (typeof value === "string" ? literal(value) : value), 2)}\n`,
      warnings,
    };
  }
  const model = { client: { endpoint: clients }, bindings: { customBinding: { binding: bindings } } };
  return {
    text: `<?xml version="1.0" encoding="utf-8"?>\n${xmlOf("configuration", { "system.serviceModel": model }, "")}`,
    warnings,
  };
}
