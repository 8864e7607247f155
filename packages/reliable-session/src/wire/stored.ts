import { Message, type MessageVersion, messageVersion, readEnvelope, writeEnvelope } from "@indigojs/core";
import { TextXmlReader, TextXmlWriter } from "@indigojs/xml";

const STORED_VERSION = messageVersion("1.2", "1.0");
// The encoder has applied its limits already.
const NO_LIMITS = {
  maxDepth: Infinity,
  maxAttributes: Infinity,
  maxHeaders: Infinity,
  maxElements: Infinity,
  maxTreeNodes: Infinity,
};

/** A message as a store keeps it: a SOAP 1.2 envelope as text, without the headers that lower layers have acted on. */
export function toStored(message: Message): string {
  let kept = message;
  for (const { understood, localName, namespace } of message.headers) {
    if (!understood) continue;
    if (kept === message) kept = message.clone();
    kept.headers.remove(localName, namespace);
  }
  const writer = new TextXmlWriter();
  writeEnvelope(writer, kept, STORED_VERSION);
  return writer.toString();
}

export function fromStored(text: string, version: MessageVersion): Message {
  const { headers, body } = readEnvelope(() => new TextXmlReader(text, NO_LIMITS), STORED_VERSION, NO_LIMITS);
  const message = new Message({ version, body });
  message.headers = headers;
  message.size = text.length;
  return message;
}
