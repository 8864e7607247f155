import { basicHttp } from "@indigojs/bindings/basic-http";
import { netHttp } from "@indigojs/bindings/net-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { wsDualHttp } from "@indigojs/bindings/ws-dual-http";
import { wsHttp } from "@indigojs/bindings/ws-http";
import { ws2007Http } from "@indigojs/bindings/ws2007-http";
import type { Binding, PolicyImporter, TransportElement } from "@indigojs/core";
import { policyImporters as duplex } from "@indigojs/duplex";
import { policyImporters as binary } from "@indigojs/encoder-binary";
import { policyImporters as mtom } from "@indigojs/encoder-mtom";
import { policyImporters as text } from "@indigojs/encoder-text";
import { policyImporters as oneWay } from "@indigojs/one-way";
import { policyImporters as reliable } from "@indigojs/reliable-session";
import { spnego, policyImporters as windows } from "@indigojs/security-windows";
import { policyImporters as http, httpTransport } from "@indigojs/transport-http";
import { policyImporters as transportSecurity } from "@indigojs/transport-security";
import { policyImporters as tcp } from "@indigojs/transport-tcp";
import { policyImporters as webSocket, webSocketTransport } from "@indigojs/transport-websocket";
import type { XmlElement } from "@indigojs/xml";
import { WSDL } from "../namespaces.ts";

const DEFAULT_IMPORTERS: readonly PolicyImporter[] = [
  ...transportSecurity,
  ...windows,
  ...reliable,
  ...duplex,
  ...oneWay,
  ...binary,
  ...mtom,
  ...text,
  ...http,
  ...tcp,
  ...webSocket,
];

// These take a while to load, so they are loaded only for documents that have assertions of theirs.
const ON_DEMAND: readonly (readonly [RegExp, () => Promise<readonly PolicyImporter[]>])[] = [
  [/securitypolicy/, async () => [(await import("@indigojs/security")).securityPolicyImporter(spnego())]],
  [/\/ws-tx\/wsat\//, async () => (await import("@indigojs/transactions")).policyImporters],
  [/^http:\/\/schemas\.rabbitmq\.com\//, async () => (await import("@indigojs/transport-rabbitmq")).policyImporters],
  [/^urn:indigojs:protobuf:/, async () => (await import("@indigojs/encoder-protobuf")).policyImporters],
];

/** The importers of the elements that come with Indigo, as far as these WSDLs and policies can need them. */
export async function builtInImporters(roots: readonly XmlElement[]): Promise<PolicyImporter[]> {
  const namespaces = new Set<string>();
  const visit = (element: XmlElement): void => {
    namespaces.add(element.namespace);
    if (element.localName === "binding") namespaces.add(element.attribute("transport")?.trim() ?? "");
    if (!element.is("types", WSDL)) for (const child of element.children) if (typeof child !== "string") visit(child);
  };
  for (const root of roots) visit(root);
  const wanted = ON_DEMAND.filter(([pattern]) => [...namespaces].some((namespace) => pattern.test(namespace)));
  return [...DEFAULT_IMPORTERS, ...(await Promise.all(wanted.map(([, load]) => load()))).flat()];
}

/** The transports that take the proxy, headers and cookies with which their WSDL was fetched. */
export const HTTP_TRANSPORTS: Readonly<Record<string, (options: object) => TransportElement>> = {
  httpTransport,
  webSocketTransport,
};

/** A function that makes a well-known stack. */
export interface Preset {
  readonly name: string;
  readonly create: (options: never) => Binding;
  /** The options that it cannot do without. */
  readonly required: object;
  /** Whether it takes the option `reliable`. */
  readonly reliable: boolean;
}

const plain = { security: "none" };

export const PRESETS: readonly Preset[] = [
  { name: "basicHttp", create: basicHttp, required: {}, reliable: false },
  { name: "wsHttp", create: wsHttp, required: plain, reliable: true },
  { name: "ws2007Http", create: ws2007Http, required: plain, reliable: true },
  { name: "wsDualHttp", create: wsDualHttp, required: plain, reliable: true },
  { name: "netHttp", create: netHttp, required: {}, reliable: true },
  { name: "netTcp", create: netTcp, required: plain, reliable: true },
];
