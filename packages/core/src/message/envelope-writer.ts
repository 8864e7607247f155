import { XmlName, type XmlWriter } from "@indigojs/xml";
import { anonymousUri, EndpointAddress } from "./address.ts";
import type { MessageHeaders } from "./headers.ts";
import type { Message } from "./message.ts";
import { ADDRESSING_NAMESPACES, type MessageVersion, SOAP_NAMESPACES } from "./version.ts";

function names<const N extends string>(
  namespace: string,
  prefix: string,
  localNames: readonly N[],
): Record<N, XmlName> {
  return Object.fromEntries(localNames.map((name) => [name, new XmlName(name, namespace, prefix)])) as Record<
    N,
    XmlName
  >;
}

const SOAP_NAMES = ["Envelope", "Header", "Body", "mustUnderstand"] as const;
const ADDRESSING_NAMES = ["Action", "MessageID", "RelatesTo", "ReplyTo", "FaultTo", "From", "To"] as const;
const SOAP = {
  "1.1": names(SOAP_NAMESPACES["1.1"], "s", SOAP_NAMES),
  "1.2": names(SOAP_NAMESPACES["1.2"], "s", SOAP_NAMES),
};
const ADDRESSING = {
  "1.0": names(ADDRESSING_NAMESPACES["1.0"], "a", ADDRESSING_NAMES),
  "2004/08": names(ADDRESSING_NAMESPACES["2004/08"], "a", ADDRESSING_NAMES),
};

/** Writes a message as a SOAP envelope, in its own version or another. */
export function writeEnvelope(writer: XmlWriter, message: Message, version: MessageVersion = message.version): void {
  const soap = SOAP[version.soap];
  const { headers } = message;
  const addressed = version.addressing !== "none";
  writer.startElement(soap.Envelope);
  if (addressed) writer.declare("a", ADDRESSING_NAMESPACES[version.addressing]);
  if (addressed || headers.size > 0) {
    writer.startElement(soap.Header);
    if (!headers.sealed) writeAddressing(writer, headers, version);
    for (const header of headers) header.write(writer, version);
    writer.endElement();
  }
  writer.startElement(soap.Body);
  message.body.write(writer, version);
  writer.endElement();
  writer.endElement();
}

function writeAddressing(writer: XmlWriter, headers: MessageHeaders, { soap, addressing }: MessageVersion): void {
  if (addressing === "none") return;
  const wsa = ADDRESSING[addressing];
  const { mustUnderstand } = SOAP[soap];
  const old = addressing === "2004/08";
  const simple = (name: XmlName, kind: "symbol" | "uniqueId", text: string | undefined): void => {
    if (text === undefined) return;
    writer.startElement(name);
    if (kind === "symbol") writer.attribute(mustUnderstand, "1");
    writer.lexical(kind, text);
    writer.endElement();
  };
  const reference = (name: XmlName, address: EndpointAddress | undefined): void => {
    if (address === undefined || (old && address.isNone)) return;
    writer.startElement(name);
    address.writeContent(writer, addressing);
    writer.endElement();
  };
  simple(wsa.Action, "symbol", headers.action);
  simple(wsa.MessageID, "uniqueId", headers.messageId);
  simple(wsa.RelatesTo, "uniqueId", headers.relatesTo);
  reference(wsa.ReplyTo, headers.replyTo);
  reference(wsa.FaultTo, headers.faultTo);
  reference(wsa.From, headers.from);
  // The 2004 version has no default for To.
  const anonymous = headers.to === undefined || headers.to === EndpointAddress.anonymous.uri;
  simple(wsa.To, "symbol", old && anonymous ? anonymousUri(addressing) : headers.to);
}
