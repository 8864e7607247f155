import {
  type HeaderContent,
  Message,
  MessageHeader,
  type MessageVersion,
  messageVersion,
  NO_LIMITS,
  readEnvelope,
  writeEnvelope,
} from "@indigojs/core";
import { TextXmlReader, TextXmlWriter, XmlName } from "@indigojs/xml";

const STORED_VERSION = messageVersion("1.2", "1.0");
// Holds the headers that came outside a signature.
const UNSIGNED = new XmlName("Unsigned", "urn:indigo:stored");

/** A message as a store keeps it: a SOAP 1.2 envelope as text, without the headers that lower layers have acted on. */
export function toStored(message: Message): string {
  let kept = message;
  for (const { understood, localName, namespace } of message.headers) {
    if (!understood) continue;
    if (kept === message) kept = message.clone();
    kept.headers.remove(localName, namespace);
  }
  const unsigned = [...message.headers.unsigned];
  if (unsigned.length > 0) {
    if (kept === message) kept = message.clone();
    const content: HeaderContent = (writer, version) => {
      for (const header of unsigned) header.write(writer, version);
    };
    kept.headers.add(new MessageHeader(UNSIGNED, content));
  }
  const writer = new TextXmlWriter();
  writeEnvelope(writer, kept, STORED_VERSION);
  return writer.toString();
}

/** Parses a stored SOAP 1.2 envelope into a message of the given version. */
export function fromStored(text: string, version: MessageVersion): Message {
  const { headers, body } = readEnvelope(() => new TextXmlReader(text, NO_LIMITS), STORED_VERSION, NO_LIMITS);
  const message = new Message({ version, body });
  for (const { element } of headers.findAll(UNSIGNED.localName, UNSIGNED.namespace))
    for (const header of element.elements())
      headers.unsigned.add(MessageHeader.read(header.reader(NO_LIMITS), STORED_VERSION.soap));
  headers.remove(UNSIGNED.localName, UNSIGNED.namespace);
  message.headers = headers;
  message.size = text.length;
  return message;
}
