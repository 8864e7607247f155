import { defineOptions, option } from "@indigojs/core";
import { type NamespaceScope, valueToText, type XmlValue, type XmlWriter } from "@indigojs/xml";
import { mapEach, mismatch } from "../errors.ts";
import { SimpleType, wordsOf } from "../types/simple.ts";

/** The name of a simple type. */
export interface SimpleTypeName {
  readonly name: string;
  readonly namespace: string;
  readonly documentation?: string | undefined;
}

const NAME = defineOptions<SimpleTypeName>({ name: option.any, namespace: option.any, documentation: option.any });

/** The type of an `xs:list`. */
export class SimpleListType<Out = unknown, In = Out> extends SimpleType<Out[], readonly In[]> {
  override readonly kind = "simpleList";
  readonly item: SimpleType<Out, In>;
  readonly documentation: string | undefined;

  constructor(item: SimpleType<Out, In>, named: SimpleTypeName) {
    NAME.check("t.simpleList()", named);
    const { name, namespace, documentation } = named;
    super(name, namespace);
    this.item = item;
    this.documentation = documentation;
  }

  writeContent(writer: XmlWriter, value: readonly In[]): void {
    if (!Array.isArray(value)) throw mismatch("an array", value);
    const texts = mapEach(value, (item: In) => {
      const text = this.item.format(item, writer);
      if (/^$|[ \t\r\n]/.test(text)) throw mismatch("one word, with no white space", text);
      return text;
    });
    writer.text(texts.join(" "));
  }

  parse(raw: XmlValue, scope?: NamespaceScope): Out[] {
    return mapEach(wordsOf(raw), (text) => this.item.parse(text, scope));
  }
}

/** The type of an `xs:union`. Its value is a string, because the text does not identify the member type. */
export class UnionType extends SimpleType<string> {
  override readonly kind = "union";
  readonly members: readonly SimpleType[];
  readonly documentation: string | undefined;

  constructor(members: readonly SimpleType[], named: SimpleTypeName) {
    NAME.check("t.union()", named);
    const { name, namespace, documentation } = named;
    super(name, namespace);
    this.members = members;
    this.documentation = documentation;
  }

  writeContent(writer: XmlWriter, value: string): void {
    const takes = (member: SimpleType): boolean => {
      try {
        member.format(member.parse(value, writer.scope));
        return true;
      } catch {
        return false;
      }
    };
    if (typeof value !== "string" || !this.members.some(takes))
      throw mismatch(`the text of ${this.members.map(({ name }) => name.localName).join(" or ")}`, value);
    writer.text(value);
  }

  parse(raw: XmlValue): string {
    return valueToText(raw);
  }
}
