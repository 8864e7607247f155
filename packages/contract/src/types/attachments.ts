// SOAP Messages with Attachments, as the WS-I Attachments Profile 1.0 describes them.
import { randomUUID } from "node:crypto";
import { ConfigurationError } from "@indigojs/core";
import { contentIds } from "@indigojs/core/mime";
import type { QName, XmlAttachment, XmlReader, XmlWriter } from "@indigojs/xml";
import { mismatch, SerializationError } from "../errors.ts";
import type { ReadContext } from "./references.ts";
import { Type } from "./type.ts";

/** Binary data that is sent as a MIME part, outside the envelope. */
export interface Attachment {
  contentType: string;
  data: Uint8Array;
}

/** Sends an attachment, and returns its id. */
export function attach(writer: XmlWriter, value: unknown, idPrefix = ""): string {
  const { contentType, data } = (value ?? {}) as Partial<Attachment>;
  if (typeof contentType !== "string" || !(data instanceof Uint8Array))
    throw mismatch("an attachment: { contentType, data }, with a Uint8Array as data", value);
  const id = `${idPrefix}${randomUUID()}@indigojs`;
  try {
    writer.attach({ id, contentType, data });
  } catch (cause) {
    throw new SerializationError(`cannot be sent. ${(cause as Error).message.replace(/\.$/, "")}`, "", { cause });
  }
  return id;
}

export function attachmentValue({ contentType, data }: XmlAttachment): Attachment {
  return { contentType, data };
}

/** An element whose text points to an attachment. */
export class SwaRefType extends Type<Attachment, Attachment> {
  readonly kind = "swaRef";
  readonly name: QName = { localName: "swaRef", namespace: "http://ws-i.org/profiles/basic/1.1/xsd" };

  writeContent(writer: XmlWriter, value: Attachment): void {
    writer.text(`cid:${attach(writer, value)}`);
  }

  readContent(reader: XmlReader, context: ReadContext): Attachment {
    return attachmentValue(context.attachment(contentIds(reader.readText())));
  }
}

/** A part of a message that a WSDL binds with `mime:content`. It has no element. */
export class MimePartType extends Type<Attachment, Attachment> {
  readonly kind = "mimePart";
  readonly name: QName = { localName: "attachment", namespace: "http://schemas.xmlsoap.org/wsdl/mime/" };

  writeContent(): never {
    throw misplaced();
  }

  readContent(): never {
    throw misplaced();
  }
}

function misplaced(): Error {
  return new ConfigurationError(
    "t.mimePart must be a parameter, a result or a message's body member. Inside a type, use t.swaRef.",
  );
}
