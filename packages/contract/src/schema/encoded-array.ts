import type { XmlReader } from "@indigojs/xml";
import { SerializationError } from "../errors.ts";

const ENCODING = "http://schemas.xmlsoap.org/soap/encoding/";
// A few bytes can stand for any number of missing items.
const MAX_GAP = 1024;

/**
 * Reads the items of an array in SOAP encoding, up to its end tag. Their names mean nothing. One that is partly
 * transmitted or sparse (SOAP 1.1, 5.4.2) has `null` in place of each item that is left out.
 */
export function readEncodedItems(
  reader: XmlReader,
  items: unknown[],
  nullable: boolean,
  context: { weight: number },
  readItem: () => unknown,
): void {
  const sizes = numbersIn(reader.attribute("arrayType", ENCODING)) ?? [];
  const indexIn = (attribute: string): number | undefined => {
    const text = reader.attribute(attribute, ENCODING);
    const place = numbersIn(text);
    if (text !== undefined && (!place || (place.length > 1 && place.length !== sizes.length)))
      throw new SerializationError(
        `has the ${attribute} ${JSON.stringify(text.slice(0, 40))}, which does not suit its array`,
      );
    return place?.reduce((index, part, rank) => index * (sizes[rank] ?? 0) + part, 0);
  };
  const filled = new Set<number>();
  let next = indexIn("offset") ?? 0;
  let isPartial = next > 0;
  const growTo = (length: number): void => {
    if (length > items.length && length - filled.size > MAX_GAP)
      throw new SerializationError(`leaves out more than ${MAX_GAP} items`);
    for (; items.length < length; context.weight++) items.push(null);
  };
  for (reader.next(); reader.moveToElement(); next++) {
    const position = indexIn("position");
    isPartial ||= position !== undefined;
    next = position ?? next;
    if (filled.has(next)) throw new SerializationError("occurs twice");
    growTo(next);
    items[next] = readItem();
    filled.add(next);
  }
  if (isPartial && sizes.length > 0) growTo(sizes.reduce((product, size) => product * size));
  if (!nullable && filled.size < items.length)
    throw new SerializationError("is missing from a sparse array. Mark the items .nullable() if some may be");
}

/** The numbers in the last brackets of a text such as `xsd:int[2,3]`. */
function numbersIn(text: string | undefined): number[] | undefined {
  return text
    ?.match(/\[(\d+(?:,\d+)*)\]\s*$/)?.[1]
    ?.split(",")
    .map(Number);
}
