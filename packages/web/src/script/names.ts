// The dotted names under which a proxy script defines a contract and its types.
import { DATA_CONTRACT_NAMESPACE } from "@indigojs/contract";
import { decodeXmlName, type QName } from "@indigojs/xml";

/**
 * The name that WCF derives from a namespace and a local name, such as `tempuri.org.ICalculator`. It holds only
 * identifiers and dots, which matters because the debug build of ASP.NET Ajax passes it to `eval`.
 */
export function scriptName({ namespace, localName }: QName): string {
  const joined = [namespace, localName].filter(Boolean).map(decodeXmlName).join(".");
  // WCF parses the two together as a URI, so a host name, and a local name that follows it directly, become lower case.
  const url = URL.canParse(joined) ? new URL(joined) : undefined;
  const text = url?.href.startsWith(DATA_CONTRACT_NAMESPACE)
    ? url.href.slice(DATA_CONTRACT_NAMESPACE.length)
    : url
      ? url.hostname + url.pathname + url.search
      : joined;
  const identifiers = text
    .split(/[./:]/)
    .map((part) => part.replace(/[^\p{L}\p{Nd}\p{Mn}\p{Mc}\p{Pc}]/gu, "").replace(/^\p{Nd}/u, "_$&"));
  return identifiers.filter(Boolean).join(".") || "_";
}
