// A protocol that adds a header to every message, and refuses a message that has another or none.
import { FaultError, inspectingProtocol, MessageHeader, type Plugin, type ProtocolElement } from "@indigojs/core";
import { XmlElement, XmlName } from "@indigojs/xml";

const NAMESPACE = "urn:example:tenant";

export function tenant(options: { readonly id: string }): ProtocolElement {
  return inspectingProtocol({
    name: "tenant",
    module: "./extensions/tenant.js",
    options,
    exportPolicy: () => [new XmlElement("Tenant", NAMESPACE, { attributes: { id: options.id } })],
    outgoing: ({ headers }) => void headers.add(new MessageHeader(new XmlName("Tenant", NAMESPACE), options.id)),
    incoming({ headers, fault }) {
      if (!fault && headers.find("Tenant", NAMESPACE)?.element.text !== options.id)
        throw new FaultError("The message is not for this tenant.");
    },
  });
}

export const plugin: Plugin = {
  name: "tenant",
  policyImporters: [
    {
      kind: "protocol",
      import(context) {
        const id = context.claim("Tenant", NAMESPACE)?.attribute("id");
        return id === undefined ? undefined : tenant({ id });
      },
    },
  ],
  sections: { elements: { tenant: { shape: { id: "" }, read: (reader) => tenant({ id: reader.text("id") ?? "" }) } } },
};
