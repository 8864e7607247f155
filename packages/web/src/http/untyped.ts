// The body of an operation that takes or gives a Message: XML as it is, and anything else as WCF's <Binary>.
import { MessageBody } from "@indigojs/core";
import { asBuffer, parseBase64, XmlElement } from "@indigojs/xml";
import { Content, formatOf } from "./content.ts";
import { readXml, xmlOf } from "./payload.ts";

export function untypedBody(content: Content): MessageBody {
  if (content.size === 0) return MessageBody.empty;
  if (formatOf(content.type) === "xml") return MessageBody.xml(readXml(content, XmlElement.read));
  return MessageBody.xml(new XmlElement("Binary", "", { children: [asBuffer(content.bytes).toString("base64")] }));
}

export function untypedContent(body: MessageBody): Content {
  const elements = body.elements();
  const [first] = elements;
  if (first === undefined) return new Content();
  if (first.localName === "Binary" && first.namespace === "")
    return new Content(parseBase64(first.text), "application/octet-stream");
  return xmlOf((writer) => {
    for (const element of elements) element.write(writer);
  });
}
