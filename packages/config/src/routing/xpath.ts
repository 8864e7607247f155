import { ADDRESSING_NAMESPACES, type Message, SOAP_NAMESPACES } from "@indigojs/core";
import { DOMParser, type Document } from "@xmldom/xmldom";
import xpath from "xpath";

const FUNCTIONS = "http://schemas.microsoft.com/serviceModel/2004/05/xpathfunctions";

// Those that WCF's filters know without a <namespaceTable>.
const PREFIXES = {
  s11: SOAP_NAMESPACES["1.1"],
  s12: SOAP_NAMESPACES["1.2"],
  wsa10: ADDRESSING_NAMESPACES["1.0"],
  wsaAugust2004: ADDRESSING_NAMESPACES["2004/08"],
  sm: FUNCTIONS,
  tempuri: "http://tempuri.org",
  ser: "http://schemas.microsoft.com/2003/10/Serialization",
};

// The library's own declarations leave out its parser.
const { parse } = xpath as unknown as { parse(text: string): { evaluateBoolean(options: object): boolean } };

const documents = new WeakMap<Message, Document>();

function documentOf(message: Message): Document {
  const document =
    documents.get(message) ?? new DOMParser({ onError() {} }).parseFromString(message.toString(), "text/xml");
  documents.set(message, document);
  return document;
}

/** Makes a test of a message's envelope. It throws for an expression that could not be evaluated. */
export function xpathFilter(
  expression: string,
  declared: Readonly<Record<string, string>>,
): (message: Message) => boolean {
  const namespaces: Record<string, string> = { ...PREFIXES, ...declared };
  for (const [, prefix = "", name, call] of expression
    .replace(/"[^"]*"|'[^']*'/g, "")
    .matchAll(/([a-z_][\w.-]*):([a-z_*][\w.-]*)(\s*\()?/gi)) {
    if (!Object.hasOwn(namespaces, prefix)) throw new Error(`The prefix ${prefix} is not in <namespaceTable>.`);
    if (call && (namespaces[prefix] !== FUNCTIONS || !/^(?:header|body)$/.test(name ?? "")))
      throw new Error(
        `${prefix}:${name}() is not supported. The only supported WCF functions are sm:header() and sm:body().`,
      );
  }
  const parsed = parse(expression);
  return (message) => {
    const node = documentOf(message);
    const part = (name: string) => () =>
      [...(node.documentElement?.childNodes ?? [])].filter(({ localName }) => localName === name);
    const functions = (name: string, namespace: string) =>
      namespace === FUNCTIONS ? part(name === "body" ? "Body" : "Header") : undefined;
    return parsed.evaluateBoolean({ node, namespaces, functions });
  };
}
