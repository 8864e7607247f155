import { DirectHeader } from "@indigojs/core";
import { XmlName, type XmlReader } from "@indigojs/xml";
import type { SequenceHeader } from "./packet.ts";
import { NAMESPACES } from "./vocabulary.ts";

/** The longest identifier of a sequence. */
export const LONGEST_IDENTIFIER = 2048;

export function isIdentifier(text: string | undefined): boolean {
  return !!text && text.length <= LONGEST_IDENTIFIER && !text.includes("\0");
}

// Only the usual form is read here. Anything else is left to the tree, which can say what is wrong with it.
function readSequence(reader: XmlReader): SequenceHeader | undefined {
  reader.next();
  const id = reader.moveToElement() && reader.localName === "Identifier" ? reader.readText().trim() : undefined;
  const raw = reader.moveToElement() && reader.localName === "MessageNumber" ? reader.readValue() : undefined;
  const number = typeof raw === "string" && /^\d{1,15}$/.test(raw) ? Number(raw) : raw;
  const plain = !reader.moveToElement();
  while (reader.moveToElement()) reader.skip();
  reader.next();
  const sound = plain && isIdentifier(id) && Number.isSafeInteger(number) && (number as number) >= 1;
  return sound ? { id: id as string, number: number as number, last: false } : undefined;
}

/** The `Sequence` header, by the namespace of each version. */
export const SEQUENCE_HEADERS: ReadonlyMap<string, DirectHeader<SequenceHeader>> = new Map(
  Object.values(NAMESPACES).map((namespace) => [
    namespace,
    new DirectHeader(new XmlName("Sequence", namespace), readSequence),
  ]),
);
