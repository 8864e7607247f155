import { ConfigurationError, defineOptions, option } from "@indigojs/core";
import { type QName, type XmlElement, XSD_NAMESPACE } from "@indigojs/xml";
import type { Members } from "../types/field.ts";
import { Type } from "../types/type.ts";

/** A part of a complex type's content that has no element of its own. */
export abstract class ContentPart<Out, In> extends Type<Out, In> {
  get name(): QName {
    return { localName: this.kind, namespace: XSD_NAMESPACE };
  }

  writeContent(): never {
    throw this.#misplaced();
  }

  readContent(): never {
    throw this.#misplaced();
  }

  #misplaced(): Error {
    return new ConfigurationError(`t.${this.kind} has no element of its own. Make it a member of a complexType().`);
  }
}

/** The type of an `xs:choice` or an `xs:sequence`. */
export class GroupType<Out = unknown, In = Out> extends ContentPart<Out, In> {
  readonly kind: "choice" | "sequence";
  readonly members: Members;

  constructor(kind: "choice" | "sequence", members: Members) {
    super();
    this.kind = kind;
    this.members = members;
  }
}

/** The namespaces that a wildcard matches. If neither option is set, it matches all. */
export interface WildcardOptions {
  readonly only?: readonly string[] | undefined;
  readonly except?: readonly string[] | undefined;
}

const WILDCARD_OPTIONS = defineOptions<WildcardOptions>({ only: option.any, except: option.any });

/** The type of an `xs:any` wildcard. */
export class AnyElementType extends ContentPart<XmlElement, XmlElement> {
  readonly kind = "anyElement";
  readonly options: WildcardOptions;

  constructor(options: WildcardOptions = {}) {
    super();
    WILDCARD_OPTIONS.check("t.anyElement()", options);
    this.options = options;
  }

  accepts(namespace: string): boolean {
    const { only, except } = this.options;
    return (only?.includes(namespace) ?? true) && !except?.includes(namespace);
  }
}

/** `xs:anyAttribute`. */
export class AnyAttributeType extends ContentPart<Record<string, string>, Readonly<Record<string, string>>> {
  readonly kind = "anyAttribute";
}
