// The parts of a message that travel as attachments (WS-I Attachments Profile 1.0, section 3.8).
import { type XmlAttachment, XmlName, type XmlWriter } from "@indigojs/xml";
import { SerializationError, withinMember } from "../errors.ts";
import { attach, attachmentValue } from "../types/attachments.ts";
import type { Field } from "../types/field.ts";
import type { Reading, WriteContext } from "../types/references.ts";

type Parts = Record<string, unknown>;

const HREF = new XmlName("href");

export function writeMimeParts(writer: XmlWriter, fields: readonly Field[], parts: Parts, context: WriteContext): void {
  for (const field of fields) {
    const value = field.valueIn(parts);
    if (value === undefined && (field.optional || context.unchecked)) continue;
    try {
      const id = attach(writer, value, `${encodeURIComponent(field.name.localName)}=`);
      if (!context.encoded) continue;
      writer.startElement(field.name);
      writer.attribute(HREF, `cid:${id}`);
      writer.endElement();
    } catch (thrown) {
      throw withinMember(field, thrown);
    }
  }
}

/** Finds each part by the name in its id. Those that have none go by their order. */
export function readMimeParts(fields: readonly Field[], into: Parts, { attachments, departures }: Reading): void {
  const free = (): XmlAttachment[] => [...(attachments ?? [])].flatMap(([each, isTaken]) => (isTaken ? [] : each));
  const take = ({ key }: Field, found: XmlAttachment | undefined): boolean => {
    if (!found) return false;
    attachments?.set(found, true);
    into[key] = attachmentValue(found);
    return true;
  };
  const isNamed = (id: string, { name }: Field): boolean =>
    id.replace(/[=@].*/s, "") === encodeURIComponent(name.localName);
  const unnamed = fields.filter(
    (field) =>
      !take(
        field,
        free().find(({ id }) => isNamed(id, field)),
      ),
  );
  for (const field of unnamed) {
    if (take(field, free()[0]) || field.optional) continue;
    const problem = "is missing: no attachment was sent for it";
    if (!departures) throw new SerializationError(problem, field.key);
    departures.breach(problem, field.key);
  }
}
