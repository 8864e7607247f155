import { operation, type ServiceContract, serviceContract } from "@indigojs/contract";
import { Binding, Message, type Plugin, type TransportElement } from "@indigojs/core";
import { MEX } from "./namespaces.ts";
import { lacking } from "./plugins.ts";

const TRANSFER = "http://schemas.xmlsoap.org/ws/2004/09/transfer";

/** WCF's `IMetadataExchange`, and the `GetMetadata` of WS-MetadataExchange 1.1, which other stacks ask with. */
export const MetadataExchange: ServiceContract = serviceContract({
  name: "IMetadataExchange",
  namespace: "http://schemas.microsoft.com/2006/04/mex",
  operations: {
    Get: operation({
      input: Message,
      output: Message,
      action: `${TRANSFER}/Get`,
      replyAction: `${TRANSFER}/GetResponse`,
    }),
    GetMetadata: operation({
      input: Message,
      output: Message,
      action: `${MEX}/GetMetadata/Request`,
      replyAction: `${MEX}/GetMetadata/Response`,
    }),
  },
});

/** WCF's `mexHttpBinding` or `mexTcpBinding`, on a transport. */
export function mexBinding(transport: TransportElement, plugins: readonly Plugin[]): Binding {
  const [contentType, module] = transport.schemes.includes("https")
    ? ["application/soap+xml", "@indigojs/encoder-text"]
    : ["application/soap+msbin1", "@indigojs/encoder-binary"];
  const encoder = plugins
    .map((plugin) => plugin.encoder?.())
    .find((each) => each?.createEncoder().contentType.startsWith(contentType));
  return new Binding([encoder ?? lacking(`writes ${contentType}, which MEX needs here`, module), transport], {
    name: "mex",
  });
}

/** Where MEX lies, by convention, for a service at an address. */
export function mexAddress(address: string | URL): URL {
  const url = new URL(address);
  url.pathname = `${url.pathname.replace(/\/$/, "")}/mex`;
  url.search = "";
  return url;
}
