import { DirectHeader } from "@indigojs/core";
import { detached, XmlName, type XmlReader } from "@indigojs/xml";
import type { SequenceHeader } from "./packet.ts";
import { NAMESPACES } from "./vocabulary.ts";

/** The longest identifier of a sequence. */
export const LONGEST_IDENTIFIER = 2048;

export function isIdentifier(text: string | undefined): boolean {
  return !!text && text.length <= LONGEST_IDENTIFIER && !text.includes("\0");
}

// A binary session gives the same string each time, so one comparison spares the checks.
let lastIdentifier: string | undefined;

function readIdentifier(reader: XmlReader): string | undefined {
  const text = reader.readText();
  if (text === lastIdentifier) return text;
  const id = text.trim();
  lastIdentifier = isIdentifier(id) ? detached(id) : undefined;
  return lastIdentifier;
}

// Only the usual form is read here. Anything else is left to the tree, which can say what is wrong with it.
function readSequence(reader: XmlReader): SequenceHeader | undefined {
  reader.next();
  const id = reader.moveToElement() && reader.localName === "Identifier" ? readIdentifier(reader) : undefined;
  const raw = reader.moveToElement() && reader.localName === "MessageNumber" ? reader.readValue() : undefined;
  const number = typeof raw === "string" && /^\d{1,15}$/.test(raw) ? Number(raw) : raw;
  const plain = !reader.moveToElement();
  while (reader.moveToElement()) reader.skip();
  reader.next();
  const sound = plain && id !== undefined && Number.isSafeInteger(number) && (number as number) >= 1;
  return sound ? { id, number: number as number, last: false } : undefined;
}

/** The `Sequence` header, by the namespace of each version. */
export const SEQUENCE_HEADERS: ReadonlyMap<string, DirectHeader<SequenceHeader>> = new Map(
  Object.values(NAMESPACES).map((namespace) => [
    namespace,
    new DirectHeader(new XmlName("Sequence", namespace), readSequence),
  ]),
);
