// The documents of a service that has been replaced, served again with the addresses of its successor.

import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { ConfigurationError, DEFAULT_MAX_MESSAGE_SIZE } from "@indigojs/core";
import { XmlElement, XSD_NAMESPACE } from "@indigojs/xml";
import type { DocumentName, ExportEndpoint, ExportedDocument } from "../export/export.ts";
import { xmlDocument } from "../export/markup.ts";
import { readLocal, shownPath } from "../load/files.ts";
import { loadDocuments } from "../load/loader.ts";
import { WSDL, WSDL_SOAP } from "../namespaces.ts";

interface Original extends DocumentName {
  readonly url: URL;
  readonly root: XmlElement;
}

function setAttribute({ attributes }: XmlElement, localName: string, value: string | undefined): void {
  const index = attributes.findIndex((each) => each.localName === localName && each.namespace === "");
  if (index >= 0) attributes.splice(index, 1);
  if (value !== undefined) attributes.push({ prefix: "", localName, namespace: "", value });
}

/** The elements that name another document, each with its attribute. */
function referencesIn(root: XmlElement): (readonly [XmlElement, string])[] {
  const schemas = [root, ...root.elements("types", WSDL).flatMap((types) => types.elements())].filter((each) =>
    each.is("schema", XSD_NAMESPACE),
  );
  return [
    ...root.elements("import", WSDL).map((node) => [node, "location"] as const),
    ...schemas
      .flatMap((schema) => schema.elements().filter((node) => node.attribute("schemaLocation") !== undefined))
      .map((node) => [node, "schemaLocation"] as const),
  ];
}

const localPart = (text: string | undefined): string | undefined => text?.trim().replace(/^.*:/, "");

export class Originals {
  readonly #documents: readonly Original[];

  private constructor(documents: readonly Original[]) {
    this.#documents = documents;
  }

  /** Reads files or folders, and the files that they import. */
  static async load(paths: readonly string[]): Promise<Originals> {
    const remote = paths.find((path) => /^[a-z][\w+.-]+:\/\//i.test(path));
    if (remote)
      throw new ConfigurationError(
        `The documents of serviceMetadata() must be files, and ${remote} is an address. Save it first.`,
      );
    const { wsdls, schemas } = await loadDocuments(paths, { offline: true });
    const urls = new Map([...wsdls, ...schemas].map(({ url }) => [url.href, url]));
    // The loader drops what an import has no use for, so each is read again as it is.
    const files = await Promise.all(
      Array.from(urls.values(), async (url) => ({
        url,
        root: XmlElement.parse(await readLocal(fileURLToPath(url), DEFAULT_MAX_MESSAGE_SIZE)),
      })),
    );
    const hasService = ({ root }: (typeof files)[number]) => Number(root.element("service", WSDL) !== undefined);
    const named = (kind: DocumentName["kind"], rootName: string): Original[] =>
      files
        .filter(({ root }) => root.localName === rootName)
        .sort((a, b) => hasService(b) - hasService(a))
        .map((file, index) => ({
          ...file,
          kind,
          index,
          namespace: file.root.attribute("targetNamespace") ?? "",
          fileName: basename(fileURLToPath(file.url)),
        }));
    if (!files.some(hasService))
      throw new ConfigurationError("The documents of serviceMetadata() have no WSDL with a <service>.");
    return new Originals([...named("wsdl", "definitions"), ...named("xsd", "schema")]);
  }

  /** The documents, with their ports at these endpoints. A port that none serves is left out. */
  render(
    endpoints: readonly ExportEndpoint[],
    locate: (document: DocumentName) => string | undefined,
  ): ExportedDocument[] {
    let served = 0;
    const documents = this.#documents.map(({ root: original, url, ...name }) => {
      const root = original.clone();
      for (const [node, attribute] of referencesIn(root)) {
        const target = this.#targetOf(node, node.attribute(attribute) ?? "", url);
        if (target) setAttribute(node, attribute, locate(target) ?? (attribute === "location" ? "" : undefined));
      }
      for (const service of root.elements("service", WSDL)) {
        for (const port of service.elements("port", WSDL)) {
          const endpoint = this.#endpointOf(port, endpoints);
          if (endpoint) readdress(port, endpoint);
          else service.children.splice(service.children.indexOf(port), 1);
          served += Number(endpoint !== undefined);
        }
      }
      return { ...name, text: xmlDocument(root) };
    });
    if (served > 0) return documents;
    throw new ConfigurationError(
      "No port in the documents of serviceMetadata() has the contract and the kind of binding of one of the host's endpoints.",
    );
  }

  #targetOf(node: XmlElement, location: string, from: URL): Original | undefined {
    const others = this.#documents.filter(({ url }) => url !== from);
    const href = URL.canParse(location, from.href) ? new URL(location, from).href : undefined;
    const fileName = location.split(/[/\\]/).at(-1)?.toLowerCase();
    const kind = node.namespace === WSDL && !/xsd/i.test(location) ? "wsdl" : "xsd";
    const namespace =
      node.localName === "import"
        ? (node.attribute("namespace") ?? "")
        : this.#documents.find(({ url }) => url === from)?.namespace;
    const target =
      others.find(({ url }) => url.href === href) ??
      others.find((each) => each.fileName.toLowerCase() === fileName) ??
      others.find((each) => each.kind === kind && each.namespace === namespace);
    // A standard's schema may stay where it is. One of the old service's will be gone with that service.
    if (target || !location.includes("?")) return target;
    throw new ConfigurationError(
      `${shownPath(fileURLToPath(from))} imports ${location}, which is not among the documents. Save it beside that file.`,
    );
  }

  #endpointOf(port: XmlElement, endpoints: readonly ExportEndpoint[]): ExportEndpoint | undefined {
    const binding = this.#documents
      .flatMap(({ root }) => root.elements("binding", WSDL))
      .find((each) => each.attribute("name") === localPart(port.attribute("binding")));
    const family = (address: string | undefined) =>
      address
        ?.replace(/:.*/s, "")
        .toLowerCase()
        .replace(/^(?:https?|wss?)$/, "http");
    const old = port.element("address")?.attribute("location");
    const fitting = endpoints.filter(
      ({ contract, binding: { messageVersion }, address }) =>
        contract.name === localPart(binding?.attribute("type")) &&
        binding?.element("binding", WSDL_SOAP[messageVersion.soap]) !== undefined &&
        family(address) === family(old),
    );
    const ending = (address: string | undefined) => address?.replace(/\/$/, "").split("/").at(-1)?.toLowerCase();
    return (
      endpoints.find(({ name }) => name === port.attribute("name")) ??
      fitting.find(({ address }) => ending(address) === ending(old)) ??
      fitting[0]
    );
  }
}

function readdress(port: XmlElement, { address = "", identity }: ExportEndpoint): void {
  for (const node of port.elements("address")) setAttribute(node, "location", address);
  const reference = port.element("EndpointReference");
  reference?.element("Address")?.children.splice(0, Infinity, address);
  const claim = reference?.element("Identity")?.element();
  const holder = claim?.element("X509Data")?.element("X509Certificate") ?? claim;
  const own = (identity as Record<string, string> | undefined)?.[
    holder === claim ? (claim?.localName.toLowerCase() ?? "") : "certificate"
  ];
  if (own) holder?.children.splice(0, Infinity, own);
}
