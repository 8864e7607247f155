// Values as JSON: long and decimal as strings, bytes as base64, dates in their exact form, XML as text.

import { Message } from "@indigojs/core";
import { asBuffer, formatDouble, XmlElement } from "@indigojs/xml";
import { StreamType } from "../types/binary.ts";
import { dateTimeText } from "../types/date-time.ts";
import { sharedValues } from "../types/references.ts";

const stepTo = (key: string): string => (/^[^.[]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`);

/**
 * The JSON of a value as a read gives it. An object that has an identity, or holds itself, is written once, and is
 * `{ $ref: path }` after that. Written out each time, ten objects that refer to each other take megabytes.
 */
export function plainJson(root: unknown, ofStream: (stream: object) => unknown): unknown {
  const written = new Map<unknown, string>();
  let references = 0;
  const convert = (value: unknown, path: string): unknown => {
    if (typeof value === "bigint") return `${value}`;
    if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0) ? value : formatDouble(value);
    if (typeof value !== "object" || value === null) return value ?? null;
    if (value instanceof Date) return dateTimeText(value);
    if (value instanceof Uint8Array) return asBuffer(value).toString("base64");
    if (value instanceof XmlElement) return `${value}`;
    if (value instanceof Message) return value.body.elements().map(String);
    if (Symbol.asyncIterator in value) return convert(ofStream(value), path);
    if (written.has(value)) {
      references++;
      return { $ref: written.get(value) };
    }
    written.set(value, path);
    const before = references;
    const isMap = value instanceof Map;
    const json =
      Array.isArray(value) || (isMap && [...value.keys()].some((key) => typeof key === "object"))
        ? Array.from(value as Iterable<unknown>, (item, index) => convert(item, `${path}[${index}]`))
        : Object.fromEntries(
            (isMap ? [...value] : Object.entries(value)).flatMap(([key, item]) =>
              item === undefined ? [] : [[`${key}`, convert(item, path + stepTo(`${key}`))]],
            ),
          );
    if (references === before && !sharedValues.has(value)) written.delete(value);
    return json;
  };
  return convert(root, "$");
}

/** Converts a received value to JSON without validating it. Any streams in it are read to the end. */
export async function jsonOfReceived(value: unknown): Promise<unknown> {
  const streams = new Map<object, unknown>();
  const json = plainJson(value, (stream) => void streams.set(stream, undefined));
  if (streams.size === 0) return json;
  for (const stream of streams.keys()) streams.set(stream, await new StreamType().buffer(stream));
  return plainJson(value, (stream) => streams.get(stream));
}
