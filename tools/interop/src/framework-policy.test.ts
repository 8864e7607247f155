// Compares Indigo's policies with those that .NET Framework exports: INDIGO_CORPUS=<folder> npm run interop -- framework
// Microsoft's importers know a standard binding only by exactly these assertions.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { exportMetadata, importMetadata, XmlElement } from "indigojs";
import { expect, it } from "vitest";

const folder = process.env.INDIGO_CORPUS && join(process.env.INDIGO_CORPUS, "framework");
// Contracts alone, custom bindings, and bindings that need OleTx, WS-AT 2004 or context exchange.
const LEFT_OUT = /^c(?:ustom)?-|^must-(?:tcp|ws)$|-context$/;
// Importers pass over these, and WCF writes them in some bindings only.
const IGNORED = /^(?:MustSupportRef|Policy$)/;

function outline(element) {
  const inner = element.elements().flatMap(outline).sort();
  // Indigo signs every header that it sends, and lists only those of the contract.
  if (IGNORED.test(element.localName) || element.attribute("Name") === "ChannelInstance") return inner;
  const attributes = element.attributes.map(({ localName, value }) => `${localName}=${value}`).sort();
  return [`{${element.namespace}}${element.localName}[${attributes}](${inner.join(" ") || element.text.trim()})`];
}

function securityIn(wsdl) {
  const all = XmlElement.parse(wsdl).element("Policy")?.element("ExactlyOne").element("All").elements() ?? [];
  return all
    .filter(({ namespace }) => /securitypolicy/.test(namespace))
    .flatMap(outline)
    .sort();
}

if (!folder) it.skip("Framework's policies: set INDIGO_CORPUS to the folder that has them");
else {
  it.each(readdirSync(folder).filter((name) => !LEFT_OUT.test(name)))(
    "exports the security of %s as Framework does",
    async (name) => {
      const { contracts, endpoints } = await importMetadata(join(folder, name), { offline: true });
      const [own] = exportMetadata({ contracts, endpoints });
      expect(securityIn(own.text)).toEqual(securityIn(readFileSync(join(folder, name, "0.wsdl"), "utf8")));
    },
  );
}
