import { type Credentials, credentialsOptions, defineOptions, documentProvider, option } from "@indigojs/core";
import type { Behavior, ServiceEndpoint, ServiceHost } from "@indigojs/service-model";
import { httpTransport } from "@indigojs/transport-http";
import { tcpTransport } from "@indigojs/transport-tcp";
import { MetadataExchange, mexAddress, mexBinding } from "../mex.ts";
import { Publisher, placeOf } from "./publisher.ts";

/** What a host publishes. */
export interface ServiceMetadataOptions {
  /** The name of the service. Default: the first contract's, without a leading I, and `Service`. */
  readonly name?: string | undefined;
  /** Serves `?wsdl`, `?singleWsdl` and the help page at each HTTP endpoint. Default true. */
  readonly httpGet?: boolean | undefined;
  /** False leaves the help page out. */
  readonly helpPage?: boolean | undefined;
  /** Serves MEX at `/mex` below each HTTP and net.tcp endpoint. Default true. */
  readonly mex?: boolean | undefined;
  /** Signs each WSDL, with the host's certificate or with this one. */
  readonly sign?: boolean | Pick<Credentials, "cert" | "key" | "pfx" | "passphrase"> | undefined;
}

const OPTIONS = defineOptions<ServiceMetadataOptions>({
  name: option.any,
  httpGet: option.flag,
  helpPage: option.flag,
  mex: option.flag,
  sign: (sign, path, owner) => (typeof sign === "object" ? credentialsOptions : option.flag)(sign, path, owner),
});

/**
 * Turns a host's metadata on.
 *
 * @example
 * ```ts
 * const host = new ServiceHost(calculator, { behaviors: [serviceMetadata()] });
 * ```
 */
export function serviceMetadata(options: ServiceMetadataOptions = {}): Behavior {
  OPTIONS.check("serviceMetadata()", options);
  const { name, httpGet = true, helpPage = true, mex = true, sign } = options;
  return {
    configureHost(host) {
      const endpoints = host.endpoints.filter(({ contract }) => contract !== MetadataExchange);
      if (endpoints.length === 0) return;
      const publisher = new Publisher(
        endpoints,
        name,
        host.credentials,
        sign === true ? host.credentials : sign || undefined,
      );
      if (mex) addExchanges(host, endpoints, publisher);
      for (const endpoint of httpGet ? endpoints : []) {
        endpoint.parameters.set(documentProvider, (request) => publisher.document(endpoint, request, helpPage));
      }
    },
  };
}

function addExchanges(host: ServiceHost, endpoints: readonly ServiceEndpoint[], publisher: Publisher): void {
  const service = publisher.mexService();
  const taken = new Set(host.endpoints.map(({ listenAddress }) => placeOf(listenAddress)));
  for (const endpoint of endpoints) {
    const address = mexAddress(endpoint.listenAddress.replace(/^ws/, "http"));
    if (!/^(?:https?|net\.tcp|soap\.tcp):$/.test(address.protocol) || taken.size === taken.add(placeOf(address)).size)
      continue;
    const { transport } = endpoint.binding;
    // The endpoint's own transport keeps its limits, where it can carry a request and its reply.
    const own = transport.forShape?.("request-reply") ?? transport;
    // A client cannot know a connection's upgrade before it has the metadata, so MEX over net.tcp has none, as in WCF.
    const plain =
      own.name === "tcpTransport" ? tcpTransport({ ...own.options, security: undefined, streamed: undefined }) : own;
    const carrier =
      address.protocol.startsWith("http") && !plain.shapes([]).includes("request-reply") ? httpTransport() : plain;
    host
      .addEndpoint({ address, binding: mexBinding(carrier), service, addressFilter: "any" })
      .parameters.assign(endpoint.parameters);
  }
}
