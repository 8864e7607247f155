import { asBuffer, parseBase64, type XmlElement } from "@indigojs/xml";
import { quoted, refused } from "../errors.ts";

/** The child of this name, if there is one. Two are refused, since readers might differ on which counts. */
export function optional(parent: XmlElement, localName: string, namespace?: string): XmlElement | undefined {
  const wanted = namespace ?? parent.namespace;
  let found: XmlElement | undefined;
  for (const child of parent.children) {
    if (typeof child === "string" || !child.is(localName, wanted)) continue;
    if (found) throw refused(`<${parent.localName}> has more than one <${localName}>`);
    found = child;
  }
  return found;
}

/** The one child of this name, by default in its parent's namespace. */
export function only(parent: XmlElement, localName: string, namespace?: string): XmlElement {
  const found = optional(parent, localName, namespace);
  if (found === undefined) throw refused(`<${parent.localName}> has no <${localName}>`);
  return found;
}

export function bytesOf(element: XmlElement): Buffer {
  try {
    return asBuffer(parseBase64(element.text));
  } catch {
    throw refused(`<${element.localName}> does not hold base64`);
  }
}

export function base64(bytes: Uint8Array): string {
  return asBuffer(bytes).toString("base64");
}

/** An `xs:dateTime` in milliseconds. One with no zone is in UTC. */
export function timeOf(text: string): number {
  const match = /^\s*(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{1,12})?)(Z|[+-]\d\d:\d\d)?\s*$/.exec(text);
  const time = match ? Date.parse(`${match[1]}${match[2] ?? "Z"}`) : Number.NaN;
  if (Number.isNaN(time)) throw refused(`${quoted(text)} is not a date and time`);
  return time;
}

export function timeText(time: number): string {
  // The last day that has a year of four digits stands in for "never".
  return new Date(Math.min(time, 253_402_214_400_000)).toISOString();
}

/** A whole number within bounds, or `undefined` when there is no element. */
export function numberOf(element: XmlElement | undefined, least: number, most: number): number | undefined {
  if (element === undefined) return undefined;
  const value = /^\s*\d{1,9}\s*$/.test(element.text) ? Number(element.text) : Number.NaN;
  if (value >= least && value <= most) return value;
  throw refused(`<${element.localName}> is ${quoted(element.text)}, and must be from ${least} to ${most}`);
}
