import { type ServiceContract, SOAP_ENCODING_NAMESPACE, type Type } from "@indigojs/contract";
import {
  type Binding,
  ConfigurationError,
  defineOptions,
  type EndpointIdentity,
  isThenable,
  option,
} from "@indigojs/core";
import { isXmlName } from "@indigojs/xml";
import { claimName } from "../names.ts";
import { WSDL } from "../namespaces.ts";
import { shapeOf } from "../policy/presets.ts";
import { exportEndpoint } from "./bindings.ts";
import { tag } from "./markup.ts";
import { type ExportedPortType, PortTypeWriter } from "./port-types.ts";
import { Schemas } from "./schemas.ts";

/** An endpoint to describe. A host's `ServiceEndpoint` is one. */
export interface ExportEndpoint {
  readonly contract: ServiceContract;
  readonly binding: Binding;
  /** Default: the binding's name and the contract's, as `BasicHttpBinding_ICalculator`. */
  readonly name?: string | undefined;
  /** With none, the WSDL has the binding and no port. */
  readonly address?: string | undefined;
  /** Shown in place of `address`. */
  readonly publicAddress?: string | undefined;
  /** Whom clients are to expect there. */
  readonly identity?: EndpointIdentity | undefined;
}

/** What to describe. A `ServiceHost` will do. */
export interface ExportSource {
  readonly endpoints?: readonly ExportEndpoint[] | undefined;
  /** Contracts beside those of the endpoints. */
  readonly contracts?: readonly ServiceContract[] | undefined;
  /** Types beside those of the contracts. */
  readonly types?: readonly Type[] | undefined;
}

/** How metadata is exported. */
export interface ExportOptions {
  /** The name of the service. Default: the first contract's, without a leading I, and `Service`. */
  readonly name?: string | undefined;
  /** Puts the schemas inside the main WSDL, as `?singleWsdl` does. */
  readonly inline?: boolean | undefined;
  /** The location by which documents import one another, or `undefined` for none. Default: the file name. */
  readonly locate?: ((document: DocumentName) => string | undefined) | undefined;
}

/** Tells a document from the others of its export. */
export interface DocumentName {
  readonly kind: "wsdl" | "xsd";
  readonly namespace: string;
  /** Its number among those of its kind, from 0. The main WSDL is the first. */
  readonly index: number;
  readonly fileName: string;
}

/** A WSDL or a schema. */
export interface ExportedDocument extends DocumentName {
  readonly text: string;
}

const DECLARATION = '<?xml version="1.0" encoding="utf-8"?>\n';
const asXmlName = (name: string): string => (isXmlName(name) ? name : `_${name.replace(/[^\w.-]/g, "_")}`);

/** The name that a service has in its metadata. */
export function serviceName(contract: ServiceContract | undefined, given?: string): string {
  return asXmlName(given ?? `${contract?.name.replace(/^I(?=[A-Z][a-z])/, "").replace(/Service$/, "") ?? ""}Service`);
}

/** The names that endpoints have in their metadata. */
export function endpointNames(endpoints: readonly ExportEndpoint[]): string[] {
  const taken = new Set<string>();
  const usual = ({ binding, contract }: ExportEndpoint) =>
    `${binding.name.replace(/^./, (first) => first.toUpperCase()).replace(/(?:Binding)?$/, "Binding")}_${contract.name}`;
  return endpoints.map((endpoint) => claimName(taken, asXmlName(endpoint.name ?? usual(endpoint))));
}

const OPTIONS = defineOptions<ExportOptions>({ name: option.any, inline: option.flag, locate: option.hook });

/**
 * Writes WSDL, XSD and WS-Policy. The main WSDL comes first, then one for each further namespace of contracts,
 * then the schemas.
 *
 * @example
 * ```ts
 * for (const { fileName, text } of exportMetadata(host)) await writeFile(fileName, text);
 * ```
 */
export function exportMetadata(
  { endpoints = [], contracts: more = [], types = [] }: ExportSource,
  options: ExportOptions = {},
): ExportedDocument[] {
  OPTIONS.check("exportMetadata()", options);
  const contracts = [...new Set([...endpoints.map(({ contract }) => contract), ...more])];
  const { inline = false } = options;
  const locate = (document: DocumentName): string | undefined => {
    const location = options.locate ? options.locate(document) : document.fileName;
    if (!isThenable(location)) return location;
    Promise.resolve(location).catch(() => undefined);
    throw new ConfigurationError("exportMetadata() is synchronous, so its option locate must not return a promise.");
  };
  const name = serviceName(contracts[0], options.name);
  const schemas = new Schemas();
  const writers = new Map<string, PortTypeWriter>();
  const portTypes = new Map<ServiceContract, ExportedPortType>();
  for (const contract of contracts) {
    const writer = writers.get(contract.namespace) ?? new PortTypeWriter(contract.namespace, schemas);
    writers.set(contract.namespace, writer);
    portTypes.set(contract, writer.add(contract));
  }
  for (const type of types) schemas.use(type.resolved);
  schemas.finish();
  schemas.writers.delete(SOAP_ENCODING_NAMESPACE);

  const naming =
    (kind: DocumentName["kind"]) =>
    (namespace: string, index: number): DocumentName => ({
      kind,
      namespace,
      index,
      fileName: `${name}${index || ""}.${kind}`,
    });
  const wsdlNames = [...writers.keys()].map(naming("wsdl"));
  const xsdNames = new Map(
    [...schemas.writers.keys()].map(naming("xsd")).map((document) => [document.namespace, document]),
  );
  const locateSchema = (namespace: string): string | undefined => {
    const document = xsdNames.get(namespace);
    return document && locate(document);
  };

  const wsdls = wsdlNames.map((document) => {
    const { namespace, index } = document;
    const { prefixes, messages, portTypes: abstract } = writers.get(namespace) as PortTypeWriter;
    const names = endpointNames(endpoints);
    const described = (index === 0 ? endpoints : []).map(
      ({ contract, binding, address, identity, publicAddress = address }, place) => {
        const portType = portTypes.get(contract) as ExportedPortType;
        const endpoint = {
          name: names[place] as string,
          portType,
          binding,
          shape: shapeOf(contract, binding),
          address: publicAddress,
          identity,
        };
        return exportEndpoint(endpoint, prefixes, namespace);
      },
    );
    const imports = [...xsdNames.keys()].map((other) =>
      tag("xs:import", { namespace: other || undefined, schemaLocation: locateSchema(other) }),
    );
    const own =
      inline && index === 0
        ? [...schemas.writers.values()].map((schema) => schema.markup(() => undefined))
        : [
            imports.length > 0 &&
              tag("xs:schema", { targetNamespace: `${namespace.replace(/\/$/, "") || "urn:"}/Imports` }, imports),
          ];
    const ports = described.map(({ port }) => port).filter(Boolean);
    const children = [
      ...described.flatMap(({ policies }) => policies),
      ...(index === 0 ? wsdlNames.slice(1) : []).map((other) =>
        tag("wsdl:import", { namespace: other.namespace, location: locate(other) ?? "" }),
      ),
      tag("wsdl:types", {}, own),
      ...messages,
      ...abstract,
      ...described.map(({ binding }) => binding),
      ports.length > 0 && tag("wsdl:service", { name }, ports),
    ];
    const attributes = {
      "xmlns:wsdl": WSDL,
      ...prefixes.declarations(),
      name,
      targetNamespace: namespace || undefined,
    };
    return { ...document, text: `${DECLARATION}${tag("wsdl:definitions", attributes, children)}\n` };
  });
  if (inline && wsdls.length === 1) return wsdls;
  const xsds = [...xsdNames.values()].map((document) => ({
    ...document,
    text: `${DECLARATION}${schemas.of(document.namespace).markup(locateSchema)}\n`,
  }));
  return [...wsdls, ...xsds];
}
