import { defineOptions, type Message, MessageHeader, option } from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { Field } from "../types/field.ts";
import { type MemberSpec, readRoot, writeRoot } from "../types/type.ts";

/** The options of {@link soapHeader}. */
export interface SoapHeaderDefinition<Out = unknown, In = Out> {
  readonly name: string;
  readonly namespace: string;
  readonly type: MemberSpec<Out, In>;
  readonly mustUnderstand?: boolean | undefined;
}

/** A typed SOAP header that can be added to any message. */
export interface SoapHeader<Out = unknown, In = Out> {
  /** Validates a value, and creates a header that contains it. */
  of(value: In): MessageHeader;
  /**
   * Returns the header's value in a message, if present, and marks the header as understood. WCF does not sign
   * undeclared headers, so with message security one from WCF throws unless you set `unsigned`.
   */
  from(message: Message, options?: { readonly unsigned?: boolean | undefined }): Out | undefined;
}

const OPTIONS = defineOptions<SoapHeaderDefinition>({
  name: option.text,
  namespace: option.any,
  type: option.any,
  mustUnderstand: option.flag,
});

/**
 * Defines a SOAP header that is not part of a contract.
 *
 * @example
 * ```ts
 * const Tenant = soapHeader({ name: "Tenant", namespace: "urn:shop", type: TenantInfo });
 * await client.Place(order, { headers: [Tenant.of({ Id: 7 })] });
 * Tenant.from(context.message); // in the operation
 * ```
 */
export function soapHeader<Out, In>(definition: SoapHeaderDefinition<Out, In>): SoapHeader<Out, In> {
  OPTIONS.check("soapHeader()", definition);
  const { name, namespace, type, mustUnderstand } = definition;
  // A field checks the type, and marks a sensitive header for logs.
  const { name: element } = new Field(name, type, namespace);
  return {
    of(value) {
      const [built] = XmlElement.build((writer) => writeRoot(writer, element, type, value));
      return new MessageHeader(built as XmlElement, { mustUnderstand });
    },
    from({ headers }, { unsigned = false } = {}) {
      const isSigned = headers.findAll(element.localName, element.namespace).length > 0;
      const header = (unsigned && !isSigned ? headers.unsigned : headers).find(element.localName, element.namespace);
      if (!header) return undefined;
      const value = readRoot(header.element.reader(), element, type) as Out;
      header.understood = true;
      return value;
    },
  };
}
