import { formatName, type QName, type XmlElement } from "@indigojs/xml";
import { invalid, type Located } from "../errors.ts";
import type { Loaded } from "../load/loader.ts";
import { documentationIn } from "../names.ts";
import { WSDL } from "../namespaces.ts";

/** A named part of a WSDL. */
export interface Definition extends Located {
  readonly name: QName;
  /** The address of its document. */
  readonly url: URL;
}

type Kind = "message" | "portType" | "binding" | "service";

/** The children of a WSDL element, with their document. */
export function childrenOf({ node, document }: Located, localName?: string, namespace?: string): Located[] {
  return node.elements(localName, namespace).map((child) => ({ node: child, document }));
}

export function nameAttribute(where: Located): string {
  const name = where.node.attribute("name")?.trim();
  if (name) return name;
  throw invalid(where, `<${where.node.localName}> needs a name.`);
}

export function wsdlDocumentation(node: XmlElement): string | undefined {
  return documentationIn(node.elements("documentation", WSDL));
}

/** The messages, port types, bindings and services of all WSDLs, by name. Of two with one name, the first counts. */
export class Definitions {
  readonly #byKind = new Map<string, Map<string, Definition>>();

  constructor(wsdls: readonly Loaded[]) {
    for (const kind of ["message", "portType", "binding", "service"]) {
      const named = new Map<string, Definition>();
      this.#byKind.set(kind, named);
      for (const wsdl of wsdls) {
        for (const where of childrenOf(wsdl, kind, WSDL)) {
          const name = { localName: nameAttribute(where), namespace: wsdl.namespace };
          if (!named.has(formatName(name)))
            named.set(formatName(name), { node: where.node, document: where.document, name, url: wsdl.url });
        }
      }
    }
  }

  all(kind: Kind): Definition[] {
    return [...(this.#byKind.get(kind)?.values() ?? [])];
  }

  /** The definition that an attribute refers to. */
  require(kind: Kind, where: Located, attribute: string): Definition {
    const text = where.node.attribute(attribute)?.trim();
    if (!text) throw invalid(where, `<${where.node.localName}> needs the attribute ${attribute}.`);
    const name = where.node.scope.resolve(text);
    const exact = name && this.#byKind.get(kind)?.get(formatName(name));
    if (exact) return exact;
    // WSDLs written by hand often get the prefix wrong, and other toolkits let that pass.
    const alike = this.all(kind).filter((other) => other.name.localName === text.slice(text.indexOf(":") + 1));
    if (alike.length === 1) return alike[0] as Definition;
    const full = name ? ` (${formatName(name)})` : "";
    throw invalid(
      where,
      `The ${kind} ${text}${full} is not defined. Check its name, and that the WSDL which defines it is imported.`,
    );
  }
}
