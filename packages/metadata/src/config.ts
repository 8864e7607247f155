import { Binding, documentProvider } from "@indigojs/core";
import type { ConfigSections, ConfiguredHost } from "@indigojs/core/plugins";
import type { Behavior } from "@indigojs/service-model";
import { listenerKey, Publisher, publishedEndpoints } from "./host/publisher.ts";

/**
 * Publishes as WCF does: MEX only at the endpoints that the file lists, and documents at the base address too.
 *
 * @param urls For each scheme that serves documents, where, from its base address.
 * @param http The binding of those places, if there are any.
 */
function publishing(
  urls: ReadonlyMap<string, string>,
  http: Binding | undefined,
  { baseAddresses, metadataEndpoints, hints, isPublic }: ConfiguredHost,
): Behavior {
  return {
    configureHost(host) {
      const endpoints = publishedEndpoints(host);
      const [first] = endpoints;
      if (first === undefined || urls.size + metadataEndpoints.length === 0) return;
      const publisher = new Publisher(endpoints, undefined, host.credentials, undefined);
      const service = publisher.mexService();
      const at = (address: string) =>
        host.endpoints.filter(({ listenAddress }) => listenerKey(listenAddress) === listenerKey(address));
      for (const { address, binding } of metadataEndpoints)
        host.addEndpoint({ address, binding, service, addressFilter: "any" });
      for (const [scheme, url] of urls) {
        const base = baseAddresses.find((address) => address.toLowerCase().startsWith(`${scheme}:`));
        const address = URL.canParse(url) ? url : base && (url ? `${base.replace(/\/$/, "")}/${url}` : base);
        if (http && address && isPublic(address) && at(address).length === 0)
          host.addEndpoint({ address, binding: http, service });
        const served = endpoints.filter(({ listenAddress }) => listenAddress.startsWith(`${scheme}:`));
        const help = hints[`${scheme}HelpPage`] !== false;
        for (const endpoint of [...served, ...(address ? at(address) : [])])
          if (isPublic(endpoint.listenAddress))
            endpoint.parameters.set(documentProvider, (request) => publisher.document(endpoint, request, help));
      }
    },
  };
}

/** `<serviceMetadata>`. */
export const sections: ConfigSections = {
  behaviors: {
    serviceMetadata: {
      shape: {
        httpGetEnabled: false,
        httpsGetEnabled: false,
        httpGetUrl: "",
        httpsGetUrl: "",
        externalMetadataLocation: "",
        httpGetBinding: "",
        httpsGetBinding: "",
        httpGetBindingConfiguration: "",
        httpsGetBindingConfiguration: "",
        policyVersion: ["Policy12", "Policy15", "Default"],
      },
      async read(reader, context) {
        const urls = new Map<string, string>();
        for (const scheme of ["http", "https"]) {
          const url = reader.text(`${scheme}GetUrl`) ?? "";
          if (reader.flag(`${scheme}GetEnabled`)) urls.set(scheme, url);
        }
        const http =
          urls.size > 0
            ? new Binding([await context.read("textMessageEncoding"), await context.read("httpTransport")], {
                name: "mex",
              })
            : undefined;
        return { hints: { metadata: true, documentUrls: urls }, behavior: (host) => publishing(urls, http, host) };
      },
    },
  },
};
