import type { Binding, Shape } from "@indigojs/core";
import { Bindings, transportSecurityOf } from "./bindings.ts";
import { Diagnostics } from "./diagnostics.ts";
import { ConfigNode } from "./file/node.ts";
import { Reader } from "./file/reader.ts";
import { parseXml } from "./file/xml.ts";
import { LAYOUT } from "./layout.ts";
import type { Registry } from "./registry.ts";
import { Sections } from "./sections.ts";

/** All that a binding tells its peers of itself. */
function wireForm(binding: Binding, shape: Shape, address: string | undefined): string {
  const { messageVersion, elements, transport } = binding;
  const carrier = transport.forShape?.(shape) ?? transport;
  const policies = [...elements.slice(0, -1), carrier].map((element) =>
    element.exportPolicy?.({ messageVersion, shape, address }),
  );
  return JSON.stringify([
    messageVersion.soap,
    messageVersion.addressing,
    carrier.transportUri,
    `${policies}`,
    transportSecurityOf(binding).some(({ http }) => http?.tls),
  ]);
}

/** Reads a `<binding>` that has been written, and says how it fails to be the one that it was written from. */
export async function readWritten(
  xml: string,
  original: Binding,
  address: string | undefined,
  registry: Registry,
): Promise<string | undefined> {
  const model = new Reader(new ConfigNode("", { file: "", line: 0 }), LAYOUT);
  const bindings = new Bindings(model, new Sections(registry, {}), new Diagnostics());
  const { binding, obstacles } = await bindings.given("customBinding", parseXml(xml, ""));
  if (binding === undefined) return obstacles.join(" ").replace(/:\d+: /g, "");
  const shape = original.shapes[0] as Shape;
  const same =
    binding.shapes.includes(shape) && wireForm(binding, shape, address) === wireForm(original, shape, address);
  return same
    ? undefined
    : "Its policy has settings that a <customBinding> cannot express. Use the binding in the generated code.";
}
