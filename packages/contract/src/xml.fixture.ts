import { TextXmlReader, TextXmlWriter } from "@indigojs/xml";
import { dataContract } from "./index.ts";

export const XSI = 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance"';
export const Z = 'xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/"';

export function write(type, value) {
  const writer = new TextXmlWriter();
  type.write(writer, value);
  return `${writer}`;
}

export const read = (type, text) => type.read(new TextXmlReader(text));
export const roundTrip = (type, value) => read(type, write(type, value));

/** A data contract in no namespace, which keeps the XML in tests short. */
export const record = (name, members, more = {}) => dataContract({ name, namespace: "", members, ...more });
