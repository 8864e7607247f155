import { type ElementFormat, type ElementMessage, elementMessage, t, valueOfJson } from "@indigojs/contract";
import { IndigoError, MessageHeader } from "@indigojs/core";
import type { ServiceDescription } from "@indigojs/metadata";
import { TextXmlReader, XmlElement } from "@indigojs/xml";
import { readNamed, UsageError } from "./command.ts";
import { readJson } from "./json.ts";

/** The schemas' element of a name, or else their type of that name. With a namespace, text will do without either. */
function declared(
  { elementsNamed, types }: ServiceDescription,
  name: string,
  namespace: string | undefined,
): ElementMessage {
  const elements = elementsNamed?.(name) ?? [];
  const typed = types
    .filter((type) => type.name.localName === name)
    .map((type) => elementMessage({ name, namespace: type.name.namespace, type }));
  const [found, other] = (elements.length > 0 ? elements : typed).filter(
    ({ definition }) => (namespace ?? definition.namespace) === definition.namespace,
  );
  if (found && !other) return found;
  if (namespace !== undefined) return elementMessage({ name, namespace, type: t.string });
  throw new UsageError(
    `The schemas have ${found ? "several elements" : "no element"} named ${name}. Write {namespace}${name}=…, or give the header as XML.`,
  );
}

/** The header that one `--soap-header` stands for: XML, a file of XML, or `Name=JSON`. */
export async function soapHeaderOf(
  text: string,
  description: ServiceDescription,
  soap: "1.1" | "1.2",
): Promise<MessageHeader> {
  try {
    if (/^\s*[<@]/.test(text)) {
      const xml = text.startsWith("@") ? await readNamed(text.slice(1), "The header") : text;
      return MessageHeader.read(new TextXmlReader(xml), soap);
    }
    const [, namespace, name, json] = /^(?:\{([^}]*)\})?([^={}]+)=(.*)$/s.exec(text) ?? [];
    if (name === undefined || json === undefined) throw new UsageError("--soap-header takes XML, @FILE, or Name=JSON.");
    const message = declared(description, name, namespace);
    const format = message.format("") as ElementFormat;
    const isText = !/^(?:["[{]|null$)/.test(json) && "parse" in format.element.type;
    const value = valueOfJson(format, isText ? json : readJson(json));
    return new MessageHeader(XmlElement.build((writer) => message.write(writer, value))[0] as XmlElement);
  } catch (cause) {
    if (cause instanceof UsageError || !(cause instanceof IndigoError)) throw cause;
    throw new UsageError(`A --soap-header is not valid: ${cause.message}`, { cause });
  }
}
