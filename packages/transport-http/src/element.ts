import {
  defineOptions,
  type OptionsDefinition,
  option,
  type PolicyImporter,
  type TransportElement,
} from "@indigojs/core";
import { httpClientOptions } from "@indigojs/core/plugins";
import { importedTransportSecurity } from "@indigojs/core/security";
import { claimHttps, httpSecurity, proxyLogins } from "@indigojs/http-server";
import { HttpChannelFactory } from "./factory.ts";
import { HttpChannelListener } from "./listener.ts";
import { type HttpTransportOptions, SCHEMES } from "./settings.ts";

const TRANSPORT_URI = "http://schemas.xmlsoap.org/soap/http";

/** Validates the options of {@link httpTransport}. Presets that accept the same options reuse its rules. */
export const httpTransportOptions: OptionsDefinition<HttpTransportOptions> = defineOptions({
  ...httpClientOptions.rules,
  compression: option.oneOf("gzip"),
  receiveTimeoutMs: option.positive,
  maxPendingRequests: option.positive,
  streamed: option.flag,
  maxStreamSize: option.positive,
  mount: option.hook,
  preambleTimeoutMs: option.positive,
  keepAliveTimeoutMs: option.positive,
});

/**
 * Returns a request-reply transport over HTTP or HTTPS, depending on the address. Listeners can share a port.
 *
 * @example
 * ```ts
 * customBinding(textEncoder(), httpTransport({ proxy: "http://proxy:3128", cookies: true }));
 * ```
 */
export function httpTransport(options: HttpTransportOptions = {}): TransportElement {
  httpTransportOptions.check("httpTransport()", options);
  proxyLogins("httpTransport()", options);
  const security = httpSecurity("httpTransport()", options);
  return {
    kind: "transport",
    name: "httpTransport",
    module: "@indigojs/transport-http",
    options,
    schemes: security.schemes(SCHEMES),
    transportUri: TRANSPORT_URI,
    carriesAction: true,
    withOptions: (changes) => httpTransport({ ...options, ...changes }),
    streams: options.streamed,
    exportPolicy: security.exportPolicy,
    shapes: () => ["request-reply"],
    buildChannelFactory: (_shape, context) => new HttpChannelFactory(context, options),
    buildChannelListener: (_shape, uri, context) => new HttpChannelListener(uri, context, options),
  };
}

// Real WSDLs name HTTP by SOAP 1.2's binding too, and with or without a slash at the end.
const HTTP_URIS = /^http:\/\/(?:schemas\.xmlsoap\.org\/soap\/http|www\.w3\.org\/2003\/05\/soap\/bindings\/HTTP)\/?$/;

/** Recognises HTTP in a service's WSDL, with the security that other importers have found. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "transport",
    import(context) {
      if (!HTTP_URIS.test(context.transportUri)) return undefined;
      claimHttps(context);
      return httpTransport(importedTransportSecurity(context));
    },
  },
];
