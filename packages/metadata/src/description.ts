import type { ElementMessage, ServiceContract, Type } from "@indigojs/contract";
import { Binding, ConfigurationError, definedOnly, defineOptions, type EndpointIdentity, option } from "@indigojs/core";
import { httpClientOptions } from "@indigojs/core/plugins";
import {
  type ClientControls,
  type ClientSettings,
  clientOptions,
  createClient,
  type InvokeOptions,
} from "@indigojs/service-model";
import { MetadataError } from "./errors.ts";
import type { FetchOptions } from "./load/network.ts";
import type { PresetCall } from "./policy/presets.ts";

interface EndpointBase {
  readonly name: string;
  /** The name of its port type. */
  readonly contractName: string;
  /** The address in the WSDL, or `undefined` for a binding that has no port. */
  readonly address: string | undefined;
  readonly identity: EndpointIdentity | undefined;
  /** Whether the WSDL was fetched over https but this address is unencrypted. */
  readonly downgraded: boolean;
}

/** An endpoint that Indigo can call and serve. */
export interface SupportedEndpoint extends EndpointBase {
  readonly supported: true;
  readonly contract: ServiceContract;
  readonly binding: Binding;
  /** The preset that created the binding, and its options. */
  readonly preset?: PresetCall | undefined;
  readonly reason: undefined;
}

/** An endpoint that requires a feature that Indigo does not support. */
export interface UnsupportedEndpoint extends EndpointBase {
  readonly supported: false;
  /** The contract, or `undefined` if the endpoint does not use SOAP. */
  readonly contract: ServiceContract | undefined;
  readonly binding: undefined;
  /** The unsupported feature, with the document and line where it appears. */
  readonly reason: string;
  /** The error that is thrown if you use the endpoint. It gives the same reason. */
  readonly error: MetadataError;
}

/** An endpoint declared in a WSDL. */
export type EndpointDescription = SupportedEndpoint | UnsupportedEndpoint;

/** Selects an endpoint. If neither `endpoint` nor `operation` is set, the first supported endpoint is used. */
export interface EndpointChoice {
  /** The endpoint's name. */
  readonly endpoint?: string | undefined;
  /** The name of an operation that the endpoint's contract must have. */
  readonly operation?: string | undefined;
  /** An address to use instead of the one in the WSDL. Its scheme must match the endpoint's binding. */
  readonly address?: string | undefined;
}

/** The options of {@link ServiceDescription.createClient}. */
export interface DynamicClientOptions extends EndpointChoice, Omit<ClientSettings, "address" | "binding"> {
  /** A binding to use, unchanged, instead of the one that the WSDL describes. */
  readonly binding?: Binding | undefined;
  /** The proxy, headers and cookies for calls. Default: those used to import the metadata. */
  readonly http?: FetchOptions["http"];
  /** A function for each callback operation. */
  readonly callbacks?: Readonly<Record<string, (input: never) => unknown>> | undefined;
}

/** A client whose operations are known only at run time. */
export type DynamicClient = ClientControls & {
  readonly [operation: string]: (input?: unknown, options?: InvokeOptions) => Promise<unknown>;
};

/** The contents of imported metadata. */
export interface DescriptionParts {
  readonly contracts: readonly ServiceContract[];
  readonly endpoints: readonly EndpointDescription[];
  /** All named types in the schemas, including those that no operation uses. */
  readonly types: readonly Type[];
  /** The global elements, if the metadata consists only of schemas. */
  readonly elements: readonly ElementMessage[];
  /** The parts of the metadata that were skipped, and why. */
  readonly warnings: readonly string[];
  /** The operations that could not be imported, each with its error. */
  readonly brokenOperations?: ReadonlyMap<string, MetadataError> | undefined;
  /** Finds the schemas' global elements with a given name, such as a header that no operation declares. */
  readonly elementsNamed?: ((localName: string) => ElementMessage[]) | undefined;
}

const CHOICE = defineOptions<EndpointChoice>({ endpoint: option.text, operation: option.text, address: option.text });
const CLIENT = defineOptions<DynamicClientOptions>({
  ...clientOptions.rules,
  ...CHOICE.rules,
  http: httpClientOptions,
});

/**
 * The contracts, types and endpoints returned by {@link importMetadata}. They work like those that you define in code.
 */
export class ServiceDescription implements DescriptionParts {
  readonly contracts: readonly ServiceContract[];
  readonly endpoints: readonly EndpointDescription[];
  readonly types: readonly Type[];
  readonly elements: readonly ElementMessage[];
  readonly warnings: readonly string[];
  readonly brokenOperations: DescriptionParts["brokenOperations"];
  readonly elementsNamed: DescriptionParts["elementsNamed"];
  readonly #options: FetchOptions;
  readonly #schemes: readonly string[];

  /** @param schemes The URI schemes of the sources. An endpoint with the same scheme is preferred. */
  constructor(parts: DescriptionParts, options: FetchOptions = {}, schemes: readonly string[] = []) {
    this.contracts = parts.contracts;
    this.endpoints = parts.endpoints;
    this.types = parts.types;
    this.elements = parts.elements;
    this.warnings = parts.warnings;
    this.brokenOperations = parts.brokenOperations;
    this.elementsNamed = parts.elementsNamed;
    this.#options = options;
    this.#schemes = schemes;
  }

  /** Returns a supported endpoint that matches the choice. If there is none, throws an error that explains why. */
  endpoint(choice: EndpointChoice = {}): SupportedEndpoint {
    CHOICE.checkSpelling("endpoint()", choice);
    return this.#choose(choice, false) as SupportedEndpoint;
  }

  /** @param anyPolicy The caller has a binding, so an endpoint whose policy is not supported will do too. */
  #choose(
    { endpoint: name, operation, address }: EndpointChoice,
    anyPolicy: boolean,
  ): EndpointDescription & { contract: ServiceContract } {
    const named = this.endpoints.filter((endpoint) => name === undefined || endpoint.name === name);
    if (named.length === 0) {
      const names = this.endpoints.map((endpoint) => endpoint.name).join(", ");
      throw new ConfigurationError(
        names ? `There is no endpoint named ${name}. There are: ${names}.` : "The metadata has no endpoint.",
      );
    }
    const fitting = named.filter(
      ({ contract }) => operation === undefined || contract?.operations.some(({ key }) => key === operation),
    );
    if (fitting.length === 0 && named.some(({ contract }) => contract))
      throw this.brokenOperations?.get(operation ?? "") ?? noOperation(operation ?? "", named);
    const usable = fitting
      .filter((endpoint) => endpoint.supported)
      .sort((a, b) => Number(!!a.binding.transport.unavailable) - Number(!!b.binding.transport.unavailable));
    const schemes = address === undefined ? this.#schemes : [address.replace(/:.*/s, "").toLowerCase()];
    const chosen =
      usable.find((endpoint) => schemes.includes(endpoint.address?.split(":")[0] ?? "")) ??
      usable.find(({ binding }) => binding.transport.schemes.some((scheme) => schemes.includes(scheme))) ??
      usable[0] ??
      fitting.find(({ contract }) => anyPolicy && contract);
    if (chosen) return chosen as EndpointDescription & { contract: ServiceContract };
    const [{ error }, ...others] = (fitting.length > 0 ? fitting : named) as [
      UnsupportedEndpoint,
      ...UnsupportedEndpoint[],
    ];
    throw new MetadataError(error.code, error, [error.problem, ...others.map(({ reason }) => reason)].join("\n"));
  }

  /**
   * Creates a client without generated code. It uses the same proxy, headers and credentials as the import.
   *
   * @example
   * ```ts
   * const description = await importMetadata("net.tcp://orders:808/calc");
   * await using client = description.createClient();
   * await client.Add({ n1: 1, n2: 2 });
   * ```
   */
  createClient(options: DynamicClientOptions = {}): DynamicClient {
    CLIENT.check("createClient()", options);
    if (options.binding && options.http)
      throw new ConfigurationError("createClient() was given a binding, so pass the options in http to that binding.");
    const endpoint = this.#choose(options, options.binding !== undefined);
    const { address = endpoint.address, credentials = this.#options.credentials, http = this.#options.http } = options;
    // A name that the user gives says whose certificate the WSDL's must be.
    const carried = endpoint.identity && "certificate" in endpoint.identity ? endpoint.identity : undefined;
    const identity = options.identity ? { ...carried, ...options.identity } : endpoint.identity;
    if (address === undefined || !URL.canParse(address)) {
      const has = address === undefined ? "no address" : `the address ${JSON.stringify(address)}, which is not valid`;
      throw new ConfigurationError(`The endpoint ${endpoint.name} has ${has}. Give one with the option address.`);
    }
    const { password, key, pfx, token, issuedToken } = credentials ?? {};
    const secrets = [password, key, pfx, token, issuedToken, ...Object.values(http?.headers ?? {})];
    if (
      endpoint.downgraded &&
      options.address === undefined &&
      (secrets.some(Boolean) || typeof http?.cookies === "object")
    ) {
      throw new ConfigurationError(
        `The WSDL came over https, but the endpoint ${endpoint.name} is at ${address}, where credentials would travel in plain text. ` +
          "Give the address to use with the option address.",
      );
    }
    const binding = options.binding ?? (http ? withHttpOptions(endpoint as SupportedEndpoint, http) : endpoint.binding);
    const { endpoint: _endpoint, operation: _operation, http: _http, ...settings } = options;
    return createClient(endpoint.contract, {
      ...settings,
      address,
      binding,
      credentials,
      identity,
    } as never) as DynamicClient;
  }
}

function noOperation(name: string, endpoints: readonly EndpointDescription[]): ConfigurationError {
  const keys = [...new Set(endpoints.flatMap(({ contract }) => contract?.operations.map(({ key }) => key) ?? []))];
  const near = keys.filter((key) => key.toLowerCase().includes(name.toLowerCase()));
  const list = (near.length > 0 ? near : keys).slice(0, 30).join(", ");
  return new ConfigurationError(
    `There is no operation named ${name}. ${near.length > 0 ? `Did you mean ${list}?` : `There are: ${list}.`}`,
  );
}

function withHttpOptions({ binding }: SupportedEndpoint, http: NonNullable<FetchOptions["http"]>): Binding {
  const transport = binding.transport.schemes.includes("https")
    ? binding.transport.withOptions?.(definedOnly(http))
    : undefined;
  return transport ? new Binding([...binding.elements.slice(0, -1), transport], { name: binding.name }) : binding;
}
