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
import { tag, xmlDocument } from "./markup.ts";
import { type ExportedPortType, PortTypeWriter } from "./port-types.ts";
import { Schemas } from "./schemas.ts";

/** An endpoint to export. You can pass a host's `ServiceEndpoint`. */
export interface ExportEndpoint {
  readonly contract: ServiceContract;
  readonly binding: Binding;
  /** The endpoint's name. Default: the binding's name plus the contract's, such as `BasicHttpBinding_ICalculator`. */
  readonly name?: string | undefined;
  /** The endpoint's address. If it is omitted, the WSDL has a binding but no port. */
  readonly address?: string | undefined;
  /** The address to publish instead of `address`. */
  readonly publicAddress?: string | undefined;
  /** The identity that clients should expect the service to have. */
  readonly identity?: EndpointIdentity | undefined;
}

/** The endpoints, contracts and types to export. You can pass a `ServiceHost`. */
export interface ExportSource {
  readonly endpoints?: readonly ExportEndpoint[] | undefined;
  /** Contracts to export in addition to those of the endpoints. */
  readonly contracts?: readonly ServiceContract[] | undefined;
  /** Types to export in addition to those that the contracts use. */
  readonly types?: readonly Type[] | undefined;
}

/** The options of {@link exportMetadata}. */
export interface ExportOptions {
  /** The service's name. Default: the first contract's name without a leading `I`, followed by `Service`. */
  readonly name?: string | undefined;
  /** Puts the schemas inside the main WSDL, as `?singleWsdl` does. */
  readonly inline?: boolean | undefined;
  /**
   * Returns the location from which other documents import a document, or `undefined` to omit it. Default: the file
   * name.
   */
  readonly locate?: ((document: DocumentName) => string | undefined) | undefined;
}

/** Identifies one document of an export. */
export interface DocumentName {
  readonly kind: "wsdl" | "xsd";
  readonly namespace: string;
  /** The zero-based index among the documents of the same kind. The main WSDL is 0. */
  readonly index: number;
  readonly fileName: string;
}

/** An exported WSDL or schema. */
export interface ExportedDocument extends DocumentName {
  readonly text: string;
}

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
 * Generates WSDL, XSD and WS-Policy documents. Returns the main WSDL first, then one WSDL for each additional contract
 * namespace, then the schemas.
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

  const names = endpointNames(endpoints);
  const wsdls = wsdlNames.map((document) => {
    const { namespace, index } = document;
    const { prefixes, messages, portTypes: abstract } = writers.get(namespace) as PortTypeWriter;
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
    return { ...document, text: xmlDocument(tag("wsdl:definitions", attributes, children)) };
  });
  if (inline && wsdls.length === 1) return wsdls;
  const xsds = [...xsdNames.values()].map((document) => ({
    ...document,
    text: xmlDocument(schemas.of(document.namespace).markup(locateSchema)),
  }));
  return [...wsdls, ...xsds];
}
