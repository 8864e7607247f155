import { defineOptions, type Message, MessageHeader, option } from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { Field } from "../types/field.ts";
import { type MemberSpec, readRoot, writeRoot } from "../types/type.ts";

/** The definition of a header that no contract declares. */
export interface SoapHeaderDefinition<Out = unknown, In = Out> {
  readonly name: string;
  readonly namespace: string;
  readonly type: MemberSpec<Out, In>;
  readonly mustUnderstand?: boolean | undefined;
}

/** A typed header, for any message. */
export interface SoapHeader<Out = unknown, In = Out> {
  /** Checks a value, and makes the header that carries it. */
  of(value: In): MessageHeader;
  /**
   * Its value in a message, if it is there. The header then counts as understood. WCF does not sign such headers, so
   * under message security one from WCF is an error, unless `unsigned` allows it.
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
 * Defines a header that lies outside the contract.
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
