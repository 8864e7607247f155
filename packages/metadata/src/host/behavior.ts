import {
  type Binding,
  type Credentials,
  credentialsOptions,
  defineOptions,
  documentProvider,
  option,
  type Plugin,
  type TransportElement,
} from "@indigojs/core";
import { flattened, pluginsOption } from "@indigojs/core/plugins";
import type { Behavior, ServiceEndpoint, ServiceHost } from "@indigojs/service-model";
import { withBuiltIn } from "../built-in-plugins.ts";
import { mexAddress, mexBinding } from "../mex.ts";
import { signaturesIn, transportAt } from "../plugins.ts";
import { Originals } from "./originals.ts";
import { listenerKey, Publisher, publishedEndpoints } from "./publisher.ts";

/** The options of {@link serviceMetadata}. */
export interface ServiceMetadataOptions {
  /** The service's name. Default: the first contract's name without a leading `I`, followed by `Service`. */
  readonly name?: string | undefined;
  /**
   * Existing WSDL files to serve instead of generated ones, such as those of a service that you are replacing. Their
   * addresses are replaced by the host's. The files that they import must be beside them.
   */
  readonly documents?: readonly string[] | undefined;
  /** Serves `?wsdl`, `?singleWsdl` and the help page at each HTTP endpoint. Default true. */
  readonly httpGet?: boolean | undefined;
  /** Set to `false` to disable the help page. */
  readonly helpPage?: boolean | undefined;
  /** Serves WS-MetadataExchange at `/mex` below each endpoint whose transport supports it. Default true. */
  readonly mex?: boolean | undefined;
  /** Signs each WSDL. Pass `true` to use the host's certificate, or pass another certificate. */
  readonly sign?: boolean | Pick<Credentials, "cert" | "key" | "pfx" | "passphrase"> | undefined;
  /**
   * The plug-ins of third-party elements. If `indigojs` is not installed, also list the encoder and transport for MEX.
   */
  readonly plugins?: readonly Plugin[] | undefined;
}

const OPTIONS = defineOptions<ServiceMetadataOptions>({
  name: option.any,
  documents: option.listOf(option.text),
  httpGet: option.flag,
  helpPage: option.flag,
  mex: option.flag,
  plugins: pluginsOption,
  sign: (sign, path, owner) => (typeof sign === "object" ? credentialsOptions : option.flag)(sign, path, owner),
});

/**
 * Returns a behaviour that publishes a host's metadata: its WSDL, a help page and MEX endpoints.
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
    async configureHost(host) {
      const endpoints = publishedEndpoints(host);
      if (endpoints.length === 0) return;
      const plugins = mex || sign ? flattened(await withBuiltIn(options.plugins)) : [];
      const signer = sign ? (await signaturesIn(plugins)).signer(sign === true ? host.credentials : sign) : undefined;
      const originals = options.documents && (await Originals.load(options.documents));
      const publisher = new Publisher(endpoints, name, host.credentials, signer, originals);
      if (mex) addExchanges(host, endpoints, publisher, plugins);
      for (const endpoint of httpGet ? endpoints : []) {
        endpoint.parameters.set(documentProvider, (request) => publisher.document(endpoint, request, helpPage));
      }
    },
  };
}

/** The transport of an endpoint's MEX. The endpoint's own keeps its limits, where it can carry a request and its reply. */
function carrierFor({ transport }: Binding, address: URL, plugins: readonly Plugin[]): TransportElement | undefined {
  const own = transport.forShape?.("request-reply") ?? transport;
  const isHttp = address.protocol.startsWith("http");
  if (isHttp && own.shapes([]).includes("request-reply")) return own;
  // A client cannot know a connection's upgrade before it has the metadata, so MEX has none there, as in WCF.
  const plain =
    (isHttp ? undefined : own.withOptions?.({ security: undefined, streamed: undefined })) ??
    transportAt(address, plugins)?.();
  return plain?.shapes([]).some((shape) => shape === "request-reply" || shape === "duplex-session") ? plain : undefined;
}

function addExchanges(
  host: ServiceHost,
  endpoints: readonly ServiceEndpoint[],
  publisher: Publisher,
  plugins: readonly Plugin[],
): void {
  const service = publisher.mexService();
  const taken = new Set(host.endpoints.map(({ listenAddress }) => listenerKey(listenAddress)));
  for (const endpoint of endpoints) {
    const address = mexAddress(endpoint.listenAddress.replace(/^ws/, "http"));
    const carrier = carrierFor(endpoint.binding, address, plugins);
    if (carrier === undefined || taken.size === taken.add(listenerKey(address)).size) continue;
    host
      .addEndpoint({ address, binding: mexBinding(carrier, plugins), service, addressFilter: "any" })
      .parameters.assign(endpoint.parameters);
  }
}
