import { hostname } from "node:os";
import {
  type Credentials,
  type DocumentRequest,
  type EndpointIdentity,
  Message,
  normalizePath,
  plainHttp,
  type ServedDocument,
} from "@indigojs/core";
import { messageProtection } from "@indigojs/core/security";
import { implement, type Service, type ServiceEndpoint, type ServiceHost } from "@indigojs/service-model";
import { XmlElement, XSD_NAMESPACE } from "@indigojs/xml";
import {
  type DocumentName,
  type ExportEndpoint,
  type ExportedDocument,
  exportMetadata,
  serviceName,
} from "../export/export.ts";
import { xmlDocument } from "../export/markup.ts";
import { MetadataExchange } from "../mex.ts";
import { MEX, WSDL } from "../namespaces.ts";
import { contractsHelp, discoDocument, helpPage } from "./help-page.ts";
import type { Originals } from "./originals.ts";

const EVERY_INTERFACE = new Set(["0.0.0.0", "[::]"]);
const MAX_CACHED = 16;

/** The address at which clients reach an endpoint. One that listens everywhere takes the host name that was asked for. */
function addressOf(endpoint: ServiceEndpoint, asked: URL | undefined): string {
  const url = new URL(endpoint.publicAddress ?? endpoint.address);
  if (EVERY_INTERFACE.has(url.hostname))
    url.hostname = asked && !EVERY_INTERFACE.has(asked.hostname) ? asked.hostname : hostname();
  return url.href;
}

/** Text that is equal for two addresses when the same listener would have them. */
export function listenerKey(address: string | URL): string {
  const { protocol, host, pathname } = new URL(address);
  return `${protocol}//${host}${normalizePath(pathname)}`;
}

/** The endpoints that a WSDL describes: all but those for MEX and REST. */
export function publishedEndpoints(host: ServiceHost): ServiceEndpoint[] {
  return host.endpoints.filter(({ contract, binding }) => contract !== MetadataExchange && !binding.get(plainHttp));
}

// WCF's own names for a service's documents.
const queryOf = ({ kind, index }: DocumentName): string =>
  kind === "xsd" ? `xsd=xsd${index}` : index === 0 ? "wsdl" : `wsdl=wsdl${index - 1}`;

/** Binary XML would carry indentation as text, which WCF's importer refuses. Text that was escaped has no raw line break. */
function unindented(document: ExportedDocument): ExportedDocument {
  return { ...document, text: document.text.replace(/>\n\s*</g, "><") };
}

/** Gives the metadata of a host's endpoints, as documents and by MEX. */
export class Publisher {
  readonly #endpoints: readonly ServiceEndpoint[];
  readonly #name: string;
  readonly #identities: readonly (EndpointIdentity | undefined)[];
  readonly #sign: ((root: XmlElement) => void) | undefined;
  readonly #originals: Originals | undefined;
  readonly #cache = new Map<string, ExportedDocument[]>();
  #contractsHelp: string | undefined;

  constructor(
    endpoints: readonly ServiceEndpoint[],
    name: string | undefined,
    credentials: Credentials,
    sign: ((root: XmlElement) => void) | undefined,
    originals?: Originals,
  ) {
    this.#identities = endpoints.map(({ binding, identity }) => {
      // A generated endpoint may have the certificate of the service that this one replaces.
      const named = identity && "certificate" in identity ? undefined : identity;
      return binding.get(messageProtection)?.identityOf(credentials, named) ?? named;
    });
    this.#sign = sign;
    this.#endpoints = endpoints;
    this.#name = serviceName(endpoints[0]?.contract, name);
    this.#originals = originals;
    // Contracts that no schema can hold fail now, and not at the first request.
    if (originals) originals.render(endpoints, () => undefined);
    else exportMetadata({ endpoints });
  }

  /** The document for a GET at an endpoint's address. */
  document(endpoint: ServiceEndpoint, { url }: DocumentRequest, withHelp: boolean): ServedDocument | undefined {
    // A WebSocket endpoint's documents are served over HTTP.
    const base = addressOf(endpoint, url).replace(/\?.*/, "").replace(/^ws/, "http");
    const query = url.search.slice(1).toLowerCase().replace(/=$/, "");
    if (query === "" && withHelp) {
      this.#contractsHelp ??= contractsHelp(this.#endpoints);
      const body = helpPage(this.#name, base, this.#described(url), this.#contractsHelp);
      return { contentType: "text/html; charset=utf-8", body };
    }
    if (query === "disco") return { contentType: "text/xml; charset=utf-8", body: discoDocument(base) };
    if (!/^(?:singlewsdl$|wsdl\b|xsd=)/.test(query)) return undefined;
    const wanted = query === "singlewsdl" ? "wsdl" : query;
    const found = this.#documents(url, base).find((document) => queryOf(document) === wanted);
    return found && { contentType: "text/xml; charset=utf-8", body: found.text };
  }

  /** The service of the MEX endpoints. */
  mexService(): Service {
    const answer = (request: unknown) => this.#exchange(request as Message);
    return implement(MetadataExchange, { Get: answer, GetMetadata: answer });
  }

  /** The reply to a MEX request, which may ask for one dialect or namespace. */
  #exchange(request: Message): Message {
    const { to } = request.headers;
    const [filter] = request.body.elements();
    const wanted = (name: string, value: string) => (filter?.element(name, MEX)?.text.trim() ?? value) === value;
    const sections = this.#documents(to !== undefined && URL.canParse(to) ? new URL(to) : undefined, undefined).flatMap(
      ({ kind, namespace, text }) => {
        const attributes = { Dialect: kind === "wsdl" ? WSDL : XSD_NAMESPACE, Identifier: namespace };
        if (!wanted("Dialect", attributes.Dialect) || !wanted("Identifier", namespace)) return [];
        return new XmlElement("MetadataSection", MEX, {
          prefix: "wsx",
          attributes,
          children: [XmlElement.parse(text)],
        });
      },
    );
    return new Message({ body: new XmlElement("Metadata", MEX, { prefix: "wsx", children: sections }) });
  }

  // A schema has no place for a signature.
  #signed(document: ExportedDocument): ExportedDocument {
    if (!this.#sign || document.kind !== "wsdl") return document;
    const root = XmlElement.parse(document.text);
    this.#sign(root);
    return { ...document, text: xmlDocument(root) };
  }

  #described(asked: URL | undefined): ExportEndpoint[] {
    return this.#endpoints.map((endpoint, index) => ({
      identity: this.#identities[index],
      name: endpoint.name,
      contract: endpoint.contract,
      binding: endpoint.binding,
      address: addressOf(endpoint, asked),
    }));
  }

  #documents(asked: URL | undefined, base: string | undefined): ExportedDocument[] {
    const endpoints = this.#described(asked);
    const key = JSON.stringify([base, endpoints.map(({ address }) => address)]);
    // Mono's svcutil loads an imported schema twice and then fails, so ?wsdl holds its schemas too.
    const inline = base !== undefined;
    const locate = (document: DocumentName) => base && `${base}?${queryOf(document)}`;
    const documents =
      this.#cache.get(key) ??
      (
        this.#originals?.render(endpoints, locate) ??
        exportMetadata({ endpoints }, { name: this.#name, inline, locate })
      ).map((each) => this.#signed(inline ? each : unindented(each)));
    if (!this.#cache.has(key) && this.#cache.size >= MAX_CACHED) this.#cache.clear();
    this.#cache.set(key, documents);
    return documents;
  }
}
