import { ConfigurationError, type Plugin, type TransportElement } from "@indigojs/core";
import { type DocumentSignatures, type HttpClientOptions, loaded } from "@indigojs/core/plugins";
import type { XmlElement } from "@indigojs/xml";
import { DSIG, WSDL } from "./namespaces.ts";

/** The plug-ins, with the deferred ones whose assertions or transports these WSDLs and policies have. */
export function pluginsFor(roots: readonly XmlElement[], plugins: readonly Plugin[]): Promise<Plugin[]> {
  const found = new Set<string>();
  const visit = (element: XmlElement): void => {
    found.add(element.namespace);
    if (element.localName === "binding") found.add(element.attribute("transport")?.trim() ?? "");
    if (!element.is("types", WSDL)) for (const child of element.children) if (typeof child !== "string") visit(child);
  };
  for (const root of roots) visit(root);
  return loaded(plugins, ({ namespaces }) => [...found].some((namespace) => namespaces?.test(namespace)));
}

export async function signaturesIn(plugins: readonly Plugin[]): Promise<DocumentSignatures> {
  const all = await loaded(plugins, ({ namespaces }) => namespaces?.test(DSIG) === true);
  return all.find(({ signatures }) => signatures)?.signatures ?? lacking("signs metadata", "@indigojs/security");
}

/** The transport that a plug-in has for an address. */
export function transportAt(
  { protocol }: URL,
  plugins: readonly Plugin[],
): ((options?: HttpClientOptions) => TransportElement) | undefined {
  return plugins.find(({ transport }) => transport?.().schemes.includes(protocol.slice(0, -1)))?.transport;
}

export function lacking(ability: string, module: string): never {
  throw new ConfigurationError(`No plug-in ${ability}. Pass that of ${module} in the option plugins.`);
}
