import type { XmlReader } from "@indigojs/xml";
import { mismatch, SerializationError } from "../errors.ts";
import { SOAP_ENCODING_NAMESPACE } from "../types/namespaces.ts";

// A few bytes can stand for any number of missing items.
const MAX_GAP = 1024;
const MAX_RANK = 8;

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
  const sizes = dimensionsOf(reader);
  const indexIn = (attribute: string): number | undefined => {
    const text = reader.attribute(attribute, SOAP_ENCODING_NAMESPACE);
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

/** The sizes that the array on whose start tag the reader stands says that it has. */
export function dimensionsOf(reader: XmlReader): number[] {
  return numbersIn(reader.attribute("arrayType", SOAP_ENCODING_NAMESPACE)) ?? [];
}

/** The items of a rectangular array, with the last index changing fastest (SOAP 1.1, 5.4.2), and its sizes. */
export function flattened(rows: readonly unknown[], rank: number): { items: readonly unknown[]; sizes: number[] } {
  let items = rows;
  const sizes = [rows.length];
  while (sizes.length < rank) {
    const size = (items[0] as unknown[] | undefined)?.length ?? 0;
    const odd = items.findIndex((row) => !Array.isArray(row) || row.length !== size);
    if (odd >= 0) throw mismatch(`a rectangular array of ${rank} dimensions, with rows of one length`, items[odd]);
    sizes.push(size);
    items = items.flat();
  }
  return { items, sizes };
}

/** The reverse of {@link flattened}. `wrap` makes the value of each row. */
export function reshaped(
  items: unknown[],
  sizes: readonly number[],
  rank: number,
  wrap = (row: unknown[]): unknown => row,
): unknown[] {
  const countOf = (levels: number): number => sizes.slice(0, levels).reduce((product, size) => product * size, 1);
  if (items.length === 0 && !sizes[0]) return items;
  if (
    sizes.length !== rank ||
    rank > MAX_RANK ||
    countOf(rank) !== items.length ||
    sizes.some((_, level) => countOf(level) > items.length + MAX_GAP)
  )
    throw new SerializationError(
      `has ${items.length} items, which do not make ${rank} dimensions of [${sizes.slice(0, MAX_RANK)}]`,
    );
  let rows = items;
  for (let level = rank - 1; level > 0; level--) {
    const [cells, size] = [rows, sizes[level] as number];
    rows = Array.from({ length: countOf(level) }, (_, index) => wrap(cells.slice(index * size, (index + 1) * size)));
  }
  return rows;
}

/** The numbers in the last brackets of a text such as `xsd:int[2,3]`. */
function numbersIn(text: string | undefined): number[] | undefined {
  return text
    ?.match(/\[(\d+(?:,\d+)*)\]\s*$/)?.[1]
    ?.split(",")
    .map(Number);
}
