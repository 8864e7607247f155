// What a port type and its SOAP binding say of each operation, before any type is looked at.
import type { SoapVersion } from "@indigojs/core";
import type { XmlElement } from "@indigojs/xml";
import { invalid, type Located, MetadataError } from "../errors.ts";
import { WSDL, WSDL_SOAP } from "../namespaces.ts";
import { childrenOf, type Definition, type Definitions, nameAttribute } from "./definitions.ts";

/** A request or a reply. */
export interface BoundMessage {
  /** The name of its `wsdl:message`. */
  readonly name: string;
  readonly body: readonly Located[];
  readonly headers: readonly Located[];
  /** Parts that the binding sends as MIME attachments. */
  readonly attachments: readonly Located[];
  readonly encoded: boolean;
  /** The namespace of an RPC's wrapper. */
  readonly namespace: string;
  readonly action: string | undefined;
}

export interface BoundFault {
  readonly name: string | undefined;
  readonly part: Located;
  readonly action: string | undefined;
}

export interface BoundOperation {
  readonly where: Located;
  readonly name: string;
  /** The service sends the request. */
  readonly callback: boolean;
  readonly rpc: boolean;
  readonly request: BoundMessage;
  readonly reply: BoundMessage | undefined;
  readonly faults: readonly BoundFault[];
}

/** A binding's `soap:binding`, and its version. A binding that is not SOAP has none. */
export function soapBindingOf(binding: Located): { where: Located; soap: SoapVersion } | undefined {
  for (const soap of ["1.1", "1.2"] as const) {
    const [where] = childrenOf(binding, "binding", WSDL_SOAP[soap]);
    if (where) return { where, soap };
  }
  return undefined;
}

/** The SOAP extensions of an element. Those of a MIME binding lie two levels down. */
function extensions(node: XmlElement | undefined, localName: string): XmlElement[] {
  const holders = [node, ...(node?.element("multipartRelated")?.elements("part") ?? [])];
  return holders.flatMap((holder) => holder?.elements(localName) ?? []);
}

const declaredAction = (node: XmlElement): string | undefined =>
  node.attributes.find(({ localName, namespace }) => localName === "Action" && namespace !== "")?.value.trim();

/** Reads a port type's operations. With no binding, they are taken as document/literal. Broken ones are left out. */
export function boundOperations(
  definitions: Definitions,
  portType: Definition,
  binding: Definition | undefined,
  addressed: boolean,
  onBroken?: (name: string, cause: MetadataError) => void,
): BoundOperation[] {
  const defaultStyle = binding && soapBindingOf(binding)?.where.node.attribute("style");
  const bindings = new Map<string, XmlElement[]>();
  for (const node of binding?.node.elements("operation", WSDL) ?? []) {
    const name = node.attribute("name")?.trim() ?? "";
    bindings.set(name, [...(bindings.get(name) ?? []), node]);
  }
  const { localName: contract, namespace } = portType.name;
  const partsOf = (where: Located): Located[] =>
    childrenOf(definitions.require("message", where, "message"), "part", WSDL);

  const read = (where: Located, name: string): BoundOperation => {
    const [first, second] = childrenOf(where, undefined, WSDL).filter(({ node }) =>
      /^(?:in|out)put$/.test(node.localName),
    );
    if (!first) throw invalid(where, `The operation ${name} has no input and no output.`);
    const callback = first.node.localName === "output";
    // Overloads are told apart by the names of their messages, or else by their order.
    const candidates = bindings.get(name) ?? [];
    const exact = candidates.findIndex(
      (node) => node.element(first.node.localName)?.attribute("name") === first.node.attribute("name"),
    );
    const [bound] = candidates.splice(Math.max(exact, 0), 1);
    const soapOperation = bound?.elements("operation").find((node) => node.namespace !== WSDL);

    const message = (abstract: Located, suffix: string): BoundMessage => {
      const concrete = bound?.element(abstract.node.localName, WSDL);
      const [body] = extensions(concrete, "body");
      const parts = partsOf(abstract);
      const headers = extensions(concrete, "header").flatMap((node) => {
        const header = { node, document: binding?.document ?? "" };
        const wanted = node.attribute("part")?.trim();
        const part = partsOf(header).find((each) => wanted === undefined || nameAttribute(each) === wanted);
        if (part) return [part];
        throw invalid(header, `The header's message has no part named ${wanted}.`);
      });
      const attached = extensions(concrete, "content").map((node) => node.attribute("part"));
      const listed =
        body?.attribute("parts")?.match(/\S+/g) ??
        (body?.attribute("parts") === undefined ? undefined : ([] as string[]));
      const inBody = (part: Located): boolean =>
        listed?.includes(nameAttribute(part)) ??
        !(headers.some(({ node }) => node === part.node) || attached.includes(nameAttribute(part)));
      // WS-Addressing 1.0 Metadata, section 4.4.4.
      const slash = namespace.startsWith("urn:") ? ":" : "/";
      const byPattern = [namespace.replace(/\/$/, ""), contract, abstract.node.attribute("name") ?? name + suffix].join(
        slash,
      );
      const soapAction = abstract === first ? soapOperation?.attribute("soapAction")?.trim() : undefined;
      const declared = declaredAction(abstract.node);
      const plainAction = abstract === first ? (soapAction ?? declared ?? "") : declared;
      return {
        name: definitions.require("message", abstract, "message").name.localName,
        body: parts.filter(inBody),
        headers,
        attachments: parts.filter((part) => attached.includes(nameAttribute(part))),
        encoded: body?.attribute("use") === "encoded",
        namespace: body?.attribute("namespace")?.trim() ?? namespace,
        action: addressed || !binding ? (declared ?? (soapAction || byPattern)) : plainAction,
      };
    };

    const request = message(first, second ? (callback ? "Solicit" : "Request") : "");
    const typed = !binding && request.body.some(({ node }) => node.attribute("type") !== undefined);
    return {
      where,
      name,
      callback,
      rpc: typed || (soapOperation?.attribute("style") ?? defaultStyle) === "rpc",
      request,
      reply: second && message(second, "Response"),
      faults: (second ? childrenOf(where, "fault", WSDL) : []).flatMap((fault) =>
        partsOf(fault)
          .slice(0, 1)
          .map((part) => ({ name: fault.node.attribute("name")?.trim(), part, action: declaredAction(fault.node) })),
      ),
    };
  };
  return childrenOf(portType, "operation", WSDL).flatMap((where) => {
    const name = nameAttribute(where);
    try {
      return read(where, name);
    } catch (thrown) {
      if (!(thrown instanceof MetadataError)) throw thrown;
      onBroken?.(name, thrown);
      return [];
    }
  });
}

/** Text that is equal for two bindings exactly when one contract serves both. */
export function layoutKey(operations: readonly BoundOperation[]): string {
  const parts = (list: readonly Located[]) => list.map(({ node }) => [node.line, node.attribute("name")]);
  const layout = (message: BoundMessage | undefined, rpc: boolean) =>
    message && [
      parts(message.body),
      parts(message.headers),
      parts(message.attachments),
      message.encoded,
      rpc && message.namespace,
    ];
  return JSON.stringify(
    operations.map(({ rpc, request, reply }) => [request.action, layout(request, rpc), layout(reply, rpc)]),
  );
}
